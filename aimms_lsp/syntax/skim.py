"""Skimming passes over lines that cannot change the parser's state, and builds no nodes."""

from __future__ import annotations

from bisect import bisect_left

from aimms_lsp.source.lines import start_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import EOL, FLAWLESS_QUOTED, FLAWLESS_STRING, LINE_COMMENT, UNSIGNED
from aimms_lsp.syntax.tables import PLUS

SCALARS = "scalars"

_PLUS = lazy(PLUS)
_COMMENT_AHEAD = lazy(r"""(?:[^!'"#(\[/‘’‚“”„]++|\([\w, +-]*+\)){0,99}!""")
_COMMENT_LINES = lazy(rf"(?:[ \t]*+(?:{LINE_COMMENT})?{EOL})+")

_SLICE = rf"[ ]*+(?:{FLAWLESS_QUOTED}|[0-9]++)[ ]*+"
_TARGET = (
    rf"[A-Za-z_](?:[A-Za-z0-9_]++|::(?=[A-Za-z_])){{0,19}}(?:\({_SLICE}(?:,{_SLICE}){{0,31}}\))?"
)
_UNIT = r"[ ]?\[[^\[\];!\r\n]*+\]"
_SCALAR = (
    rf"(?:{_TARGET}|\([ ]*+{_TARGET}[ ]*+\){_UNIT})[ \t]*+:=[ \t]*+(?:[-+]?{UNSIGNED}"
    rf"(?:{_UNIT})?|{FLAWLESS_QUOTED}|{FLAWLESS_STRING})[ \t]*+;[ \t]*+"
)
_SCALAR_LINES = lazy(rf"(?:[ \t]*+(?:{_SCALAR})?(?:{LINE_COMMENT})?{EOL})+")


def skim_lines(text: str, at: int, stop: int, with_scalars: bool) -> int:
    """Passes over comments, and if so asked over lines with one flawless scalar assignment."""
    found = (_SCALAR_LINES if with_scalars else _COMMENT_LINES).match(text, at, stop)
    return found.end() if found else at


class RowSkimmer:
    """A row skimmer finds the lines of a chunk that may be more than a row, by their marks."""

    def __init__(self, text: str, at: int, stop: int) -> None:
        self._text, self._stop = text, stop
        chunk = text[at:stop]
        marks = [found for mark in (";", "=", "/*") for found in find_all(chunk, mark)]
        if "+" in chunk:
            marks += (found.start() for found in _PLUS.finditer(chunk))
        if "m" in chunk or "M" in chunk:
            lowered = chunk.encode("ascii", "replace").lower().decode()
            marks += (at for at in find_all(lowered, "compo") if lowered[at + 7 : at + 9] == "te")
        self._marks = sorted(map(at.__add__, marks))

    def covers(self, text: str, stop: int) -> bool:
        return text is self._text and stop == self._stop

    def skim(self, at: int) -> int:
        text, marks = self._text, self._marks
        for index in range(bisect_left(marks, at), len(marks)):
            line = start_of_line(text, marks[index], at)
            if not _COMMENT_AHEAD.match(text, line, marks[index]):
                return line
        return self._stop


def find_all(text: str, mark: str) -> list[int]:
    places = []
    # Looking for one character is many times faster than looking for two.
    at = text.find(mark) if mark[0] in text else -1
    while at >= 0:
        places.append(at)
        at = text.find(mark, at + 1)
    return places
