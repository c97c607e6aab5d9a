"""This package says what keys do to a table, for a client that does not know that itself.

Unlike the formatter, it works on tables that are half typed.
"""
