"""From a table that was read to a report on what the estimators find in it."""
