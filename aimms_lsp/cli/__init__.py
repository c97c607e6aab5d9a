"""This is the command line. It never imports pygls or lsprotocol, which take most of a second."""
