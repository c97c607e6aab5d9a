"""These rules are about what the parser could not read."""
