"""These rules are about the keys of a statement: their dimension, and those given twice."""
