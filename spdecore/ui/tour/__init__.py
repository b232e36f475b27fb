"""The parts of the Guided tour page."""
