"""This package reads an AIMMS model: what it declares, which files it reads, and its own data."""
