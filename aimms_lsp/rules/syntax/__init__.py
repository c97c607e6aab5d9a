"""What the parser could not read."""
