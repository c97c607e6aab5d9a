"""The keys of a statement: their dimension, and those given twice."""
