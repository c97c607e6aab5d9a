"""This package says what a file means: its rows, the entry of each cell, and the outcome."""
