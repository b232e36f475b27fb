"""Estimators, the likelihood and the test: from a field back to its parameters."""
