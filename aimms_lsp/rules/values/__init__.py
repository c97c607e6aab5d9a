"""These rules hold a value against the others of its column or list."""
