"""Views that move with no server: one slider's values are recorded, and packed into a page of HTML."""
