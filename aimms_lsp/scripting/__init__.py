"""This package is what a script gets: a data file as a mapping, and the errors of the API."""
