"""One module a command: its docstring is the summary; it has `add_arguments` and `run`.

A command named like a keyword has a module with an underscore after its name.
"""
