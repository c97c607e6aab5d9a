"""This is the one speller: it writes a spreadsheet's cells as elements, numbers and strings."""
