"""Statements from spreadsheets and from Python data."""
