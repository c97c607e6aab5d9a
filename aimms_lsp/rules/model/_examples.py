"""This module has the declarations that the pages of several rules assume."""

DEPOTS = """\
Set Depots { Index: d; }
Set Products { Index: p; }
Parameter Stock { IndexDomain: d; Range: nonnegative; }"""
