"""This package compares two versions of a file: which entries have moved, and which changed."""
