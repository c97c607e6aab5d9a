"""These rules are about where the entries of a table stand."""
