"""This package writes statements from spreadsheets and from Python data."""
