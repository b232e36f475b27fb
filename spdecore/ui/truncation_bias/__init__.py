"""The parts of the Truncation bias page."""
