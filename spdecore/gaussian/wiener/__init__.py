"""One Wiener path: drawing it with the true solution that it drives, and driving any scheme with it."""
