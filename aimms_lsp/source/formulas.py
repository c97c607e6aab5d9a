"""This module keeps text as text in a spreadsheet, which runs a cell that starts like a formula."""

from __future__ import annotations

from aimms_lsp.source.patterns import lazy

# Where the separator is a semicolon or a tab, a cell may start within a field, quoted or not.
_CELL_START = r"(?<![^;\t\r\n])"
_FORMULA = r"""(?=(?:[^\S\t\r\n]|["'])*[-=+@＝＋－＠\t\r\n])"""
_UNGUARDED = lazy(_CELL_START + _FORMULA)
_GUARD = lazy(f"{_CELL_START}'{_FORMULA}")
_SIGNED_NUMBER = lazy(r"[-+](?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def inert(text: str) -> str:
    """With an apostrophe before each formula, also before one that has apostrophes already."""
    return text if text.isalnum() or _SIGNED_NUMBER.fullmatch(text) else _UNGUARDED.sub("'", text)


def original(text: str) -> str:
    """The inverse of `inert`."""
    return _GUARD.sub("", text)
