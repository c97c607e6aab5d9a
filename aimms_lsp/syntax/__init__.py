"""The error-tolerant incremental parser."""
