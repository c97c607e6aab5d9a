"""Each module is a command. Its docstring is the summary, and it has `add_arguments` and `run`.

A command named like a keyword has a module with an underscore after its name.
"""
