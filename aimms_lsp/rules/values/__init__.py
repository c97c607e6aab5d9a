"""Values held against the others of their column or list."""
