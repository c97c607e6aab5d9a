"""This package tells what has changed between versions of a file, and while it is edited."""
