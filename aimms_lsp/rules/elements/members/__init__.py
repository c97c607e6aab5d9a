"""This package holds what is known of the members of sets, for the rules in the folder above."""
