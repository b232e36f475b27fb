"""Gaussian schemes as laws on a grid, with their sampler and transforms."""
