"""One domain a file. Each says what the classes are on a grid, and how they make a field."""
