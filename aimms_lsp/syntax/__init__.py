"""This is the error-tolerant incremental parser. It knows no rule."""
