"""These rules report what only an earlier version of the text shows."""
