"""Holding someone else's samples to the true law: the test, the fingerprint and the diagnosis."""
