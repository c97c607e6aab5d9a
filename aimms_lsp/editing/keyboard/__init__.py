"""What keys do to a table. Unlike the formatter, this works on tables that are half typed."""
