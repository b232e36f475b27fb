"""Reactions and multiplicative noise, stepped on top of a Gaussian sample."""
