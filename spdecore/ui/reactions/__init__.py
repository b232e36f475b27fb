"""The parts of the Reactions page."""
