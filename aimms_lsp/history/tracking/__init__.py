"""This package follows the entries of tables through edits, to tell which have moved."""
