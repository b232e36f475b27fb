"""Sampling the damped wave equation, whose high modes never turn white."""
