"""This package holds the rules that compare elements with the members of their sets."""
