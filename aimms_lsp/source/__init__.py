"""This package deals with bytes, text, lines and positions. It knows nothing of AIMMS syntax."""
