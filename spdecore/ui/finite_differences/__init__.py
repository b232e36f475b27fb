"""The parts of the Finite differences page."""
