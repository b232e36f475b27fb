"""What every other package stands on: models, schemes, grids, fields, errors, seeds and limits."""
