"""The parts of the Jump noise page."""
