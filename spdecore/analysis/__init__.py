"""Quadratic variations, their exact theory, and Monte Carlo studies."""
