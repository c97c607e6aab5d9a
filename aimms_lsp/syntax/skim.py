"""Fast paths that pass over lines which cannot change the parser's state, building no nodes."""

import re
from bisect import bisect_left
from functools import cache

from aimms_lsp.source.lines import start_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.calendar import WEEKDAY
from aimms_lsp.syntax.phrases import MORE_DIGITS
from aimms_lsp.syntax.state import Mode
from aimms_lsp.syntax.tables import PLUS

PAIRS = "pairs"
MEMBERS = "members"
SCALARS = "scalars"

_PLUS = lazy(PLUS)
_COMPOSITE = lazy(r"(?i)composite")
_EOL = r"(?:\r\n?|\n)"
_COMMENT_LINES = lazy(rf"(?:[ \t]*+(?:![^\r\n]*+)?{_EOL})+")

_SLICE = rf"(?:{words.FLAWLESS_QUOTED}|[0-9]++)"
_SCALAR = (
    rf"[A-Za-z_][A-Za-z0-9_]*+(?:\({_SLICE}(?:,[ ]?{_SLICE}){{0,31}}\))?[ \t]*+:=[ \t]*+"
    rf"(?:[-+]?{words.UNSIGNED}|{words.FLAWLESS_QUOTED}|{words.FLAWLESS_STRING})[ \t]*+;[ \t]*+"
)
_SCALAR_LINES = lazy(rf"(?:[ \t]*+(?:{_SCALAR})?(?:![^\r\n]*+)?{_EOL})+")

# A bare word is left to the plain parser if a calendar element may go on after its comma.
_WORD = (
    rf"(?:[0-9]++(?![\w+-])|(?!(?=[A-Za-z]{{3,10}},){WEEKDAY},)"
    r"[A-Za-z0-9_+-]++(?!,[ ]*+(?:[0-9]{4}|[0-9]{0,3}\Z)))"
)
_ELEMENT = rf"(?:{_WORD}|{words.FLAWLESS_QUOTED})"
SIMPLE_TUPLE = rf"\([ \t]*+{_ELEMENT}(?:[ \t]*+,[ \t]*+{_ELEMENT}){{0,31}}[ \t]*+\)"
_KEY = rf"(?:{_ELEMENT}|{SIMPLE_TUPLE})"
_VALUE = (
    rf"(?:(?>[-+]?{words.UNSIGNED})(?!{MORE_DIGITS})|(?=[A-Za-z])(?!(?i:undf)|(?i:na|inf|zero),[0-9]){_WORD}"
    rf"|{words.FLAWLESS_QUOTED}|{words.FLAWLESS_STRING})"
)
# `8:30` may be a time of day.
_COLON = r"(?!(?<=[0-9]):[0-9]{2}(?![0-9.]))[ \t]*+:[ \t]*+"
_ITEMS = {PAIRS: _KEY + _COLON + _VALUE, MEMBERS: _KEY}


@cache
def _items_pattern(kind: str, mode: Mode) -> re.Pattern[str]:
    item = _ITEMS[kind]
    line_ends = rf"(?:[ \t]*+(?:![^\r\n]*+)?{_EOL})*"
    if mode is Mode.ITEM:
        return re.compile(rf"(?:[ \t]*+{item}[ \t]*+,{line_ends})+")
    return re.compile(rf"(?:[ \t]*+,[ \t]*+{item}{line_ends}(?=[ \t]*+,))+")


def skim_items(text: str, at: int, stop: int, mode: Mode) -> tuple[int, str]:
    """Passes over flawless items of one kind, each with its comma."""
    for kind in (PAIRS, MEMBERS):
        if found := _items_pattern(kind, mode).match(text, at, stop):
            end = found.end()
            return end + (text[end - 1 : end + 1] == "\r\n"), kind
    return at, ""


# Takes apart what has been skimmed; a comment matches with no key.
_SKIMMED_ITEM = lazy(
    r"""[\s,]*+(?:![^\r\n]*+|([\w+-]++|'[^']*+'|\((?:'[^']*+'|[^')]++)*\))"""
    r"""(?:[ \t]*+:[ \t]*+([\w.+-]++|'[^']*+'|"[^"]*+"))?|\Z)"""
)


def item_texts(text: str) -> tuple[list[str], list[str]]:
    """The keys and the values in a simple run."""
    found = [pair for pair in _SKIMMED_ITEM.findall(text) if pair[0]]
    return [key for key, _ in found], [value for _, value in found]


def item_spans(text: str) -> list[tuple[int, int]]:
    return [(found.start(1), found.end()) for found in _SKIMMED_ITEM.finditer(text) if found[1]]


def skim_comments(text: str, at: int, stop: int) -> int:
    found = _COMMENT_LINES.match(text, at, stop)
    return found.end() if found else at


def skim_scalars(text: str, at: int, stop: int) -> int:
    """Passes over comments, and over lines with one flawless scalar assignment."""
    found = _SCALAR_LINES.match(text, at, stop)
    return found.end() if found else at


class RowSkimmer:
    """Finds the lines of a chunk that may be more than a row, by the marks that they need."""

    def __init__(self, text: str, at: int, stop: int) -> None:
        self._text, self._stop = text, stop
        chunk = text[at:stop]
        marks = [found for mark in (";", "=", "/*") for found in _find_all(chunk, mark)]
        if "+" in chunk:
            marks += (found.start() for found in _PLUS.finditer(chunk))
        if not chunk.isascii():
            marks += (found.start() for found in _COMPOSITE.finditer(chunk))
        elif "m" in chunk or "M" in chunk:
            marks += _find_all(chunk.lower(), "composite")
        self._marks = sorted(at + mark for mark in marks)

    def covers(self, text: str, stop: int) -> bool:
        return text is self._text and stop == self._stop

    def skim(self, at: int) -> int:
        index = bisect_left(self._marks, at)
        if index == len(self._marks):
            return self._stop
        return start_of_line(self._text, self._marks[index], at)


def _find_all(text: str, mark: str) -> list[int]:
    places = []
    # Looking for one character is many times faster than looking for two.
    at = text.find(mark) if mark[0] in text else -1
    while at >= 0:
        places.append(at)
        at = text.find(mark, at + 1)
    return places
