"""The noise itself: interpolated white noise, fractional motions, and Karhunen-Loève sums."""
