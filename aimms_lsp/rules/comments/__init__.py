"""The comments that speak to us."""
