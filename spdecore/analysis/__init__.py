"""Quadratic variations and their exact theory."""
