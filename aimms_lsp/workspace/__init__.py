"""This package holds what the command line and the server share: files, settings and analysis."""
