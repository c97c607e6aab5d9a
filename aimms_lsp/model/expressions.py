"""This module takes a piece of a model's code apart at its outermost level, without parsing it."""

from __future__ import annotations

import re

from aimms_lsp.model.ams import OPAQUE
from aimms_lsp.source.patterns import lazy

_NESTING = lazy(rf"(?s){OPAQUE}|[()\[\]{{}}]")


def outermost(code: str) -> str:
    """Gives the code with `_` for all within quotes and brackets, and blanks for its comments."""
    pieces, done, depth = [], 0, 0
    for found in _NESTING.finditer(code):
        mark, start = found[0], found.start()
        pieces.append("_" * (start - done) if depth else code[done:start])
        depth -= mark in ")]}" and depth > 0
        if depth or mark[0] in "!/":
            pieces.append(("_" if depth else " ") * len(mark))
        else:
            pieces.append(mark if len(mark) == 1 else mark[0] + "_" * (len(mark) - 2) + mark[-1])
        depth += mark in "([{"
        done = found.end()
    return "".join(pieces) + ("_" * (len(code) - done) if depth else code[done:])


def split_outermost(code: str, separator: str = ",") -> list[str]:
    """Splits the code where a pattern matches outside all quotes and brackets."""
    pieces, done = [], 0
    for found in re.finditer(separator, outermost(code), re.IGNORECASE):
        pieces.append(code[done : found.start()].strip())
        done = found.end()
    return [*pieces, code[done:].strip()]


def unwrapped(code: str, brackets: str = "()") -> str:
    """Gives the code without the brackets that enclose all of it."""
    code = code.strip()
    while code[:1] + code[-1:] == brackets and not outermost(code)[1:-1].strip("_"):
        code = code[1:-1].strip()
    return code
