"""Where the entries of a table stand."""
