"""This module tells which number a word stands for."""

from aimms_lsp.source.patterns import lazy

_INFINITY = lazy(r"(?i)(?:(-)|\+)?(?:infinity|infinite|infty)")
_DIGITS = str.maketrans("OoIl", "0011")


def meant_number(text: str) -> str | None:
    """The number that a typo has spoilt, or that another program spells otherwise."""
    if infinity := _INFINITY.fullmatch(text):
        return (infinity[1] or "") + "INF"
    if text.endswith("-") and text[:-1].isdecimal():
        return "-" + text[:-1]
    mended = text.translate(_DIGITS)
    is_typo = mended != text and text.lstrip("+-")[:1].isdigit() and mended.lstrip("+-").isdigit()
    return mended if is_typo else None
