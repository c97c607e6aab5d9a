"""This package makes every edit of ours, and passes each through one proof."""
