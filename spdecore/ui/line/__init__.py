"""The parts of the Line page."""
