"""These rules are about the comments that speak to us."""
