"""Two versions of a file compared: what has slipped, and what means something else."""
