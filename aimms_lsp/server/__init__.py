"""This is the language server, the only package that knows LSP."""
