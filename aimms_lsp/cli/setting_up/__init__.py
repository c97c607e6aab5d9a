"""`init` adds to a repository's attributes, configuration and hooks, and keeps what is there.

Each step gives the lines that say what it did. None needs git to be installed.
"""
