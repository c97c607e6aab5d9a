"""This package merges two versions of a data file by entry: start at `whole_file.py`."""
