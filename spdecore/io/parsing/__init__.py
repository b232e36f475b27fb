"""From the bytes of a file to a table, in whatever way it was saved. `loading` is the way in."""
