"""One equation a file: its parameters, their validity, and the covariance of the true solution."""
