"""These rules hold data against the declarations of its model."""
