"""A table as a grid, and every edit that we make, each through one proof."""
