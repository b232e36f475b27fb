"""What every other package stands on: errors, limits, grids, fields, seeds and `simulate`."""
