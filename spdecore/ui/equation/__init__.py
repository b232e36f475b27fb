"""The page Your equation."""
