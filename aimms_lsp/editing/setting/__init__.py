"""This package is the one way to set or remove entries by key: see `entry_edits.set_entries`."""
