"""Bytes, text, lines and positions."""
