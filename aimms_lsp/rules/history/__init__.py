"""What only an earlier version of the text shows."""
