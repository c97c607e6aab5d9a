"""Data held against the declarations of its model."""
