"""Follows the entries of tables through edits, to tell which have changed column."""
