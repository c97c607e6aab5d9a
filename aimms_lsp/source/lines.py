"""This module owns line ends, and counting in AIMMS positions, code points and LSP units."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, compress, count, islice
from operator import ne
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy

TAB_SIZE = 8
BYTE_ORDER_MARK = "\ufeff"
_ASCII = bytes(range(128))
_BEYOND_LATIN = lazy(r"[^\x00-\u02ff]")
LINE_END = re.compile(r"\r\n?|\n")


class Position(NamedTuple):
    """A position is a line and a column in code points, both counted from 0."""

    line: int
    column: int


class LineEdit(NamedTuple):
    """A line edit replaces the lines from `start` up to `stop`. The new ones have no line ends."""

    start: int
    stop: int
    lines: list[str]

    def by_line(self) -> list[LineEdit]:
        """One edit for each line, if this one adds and removes none."""
        if self.stop - self.start != len(self.lines):
            return [self]
        return [LineEdit(at, at + 1, [line]) for at, line in enumerate(self.lines, self.start)]


class Locator:
    """A locator gives positions in a text with LF line ends, counting on from the last offset."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._counted = self._line = 0

    def position(self, offset: int) -> Position:
        text, counted, self._counted = self._text, self._counted, offset
        if offset > counted:
            self._line += text.count("\n", counted, offset)
        else:
            self._line -= text.count("\n", offset, counted)
        return tuple.__new__(Position, (self._line, offset - text.rfind("\n", 0, offset) - 1))


def to_lf(text: str) -> str:
    if "\r" not in text:
        return text
    text = text.replace("\r\n", "\n")
    return text.replace("\r", "\n") if "\r" in text else text


def split_lines(text: str) -> list[str]:
    """Unlike `str.splitlines`, splits at LF, CRLF and CR only, and keeps a last empty line."""
    return to_lf(text).split("\n")


def count_line_ends(text: str) -> int:
    count = text.count("\n")
    return count + text.count("\r") - text.count("\r\n") if "\r" in text else count


def line_starts(text: str) -> list[int]:
    lines = text.splitlines(keepends=True)
    ends = count_line_ends(text)
    # `splitlines` is fast, but also splits at form feeds and the like.
    if len(lines) != ends + (text[-1:] not in "\r\n"):
        return [0, *(end.end() for end in LINE_END.finditer(text))]
    return list(accumulate(map(len, lines[:ends]), initial=0))


def offset_of_line(text: str, line: int) -> int:
    return next(islice(LINE_END.finditer(text), line - 1, None)).end() if line else 0


def start_of_line(text: str, offset: int, floor: int = 0) -> int:
    """The start of the line that holds `offset`, but no earlier than `floor`."""
    start = max(text.rfind("\n", floor, offset) + 1, floor)
    return max(text.rfind("\r", start, offset) + 1, start)


def end_of_line(text: str, offset: int) -> tuple[int, int]:
    """Where the line that holds `offset` ends, without and with its line end."""
    end = LINE_END.search(text, offset)
    return end.span() if end else (len(text), len(text))


def usual_line_end(text: str) -> str:
    first = LINE_END.search(text)
    return first[0] if first else "\n"


def whole_line_chunks(text: str, size: int) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = end_of_line(text, start + size)[1]
        yield text[start:end]
        start = end


def advance(position: int, text: str) -> int:
    """The AIMMS position after `text`, which starts at `position`."""
    if "\t" not in text:
        return position + len(text)
    into_stop = position % TAB_SIZE
    return position - into_stop + len((" " * into_stop + text).expandtabs(TAB_SIZE))


def shared_start(*texts: str) -> str:
    """The longest text that all of these start with."""
    low, high = min(texts), max(texts)
    return low[: next(compress(count(), map(ne, low, high)), len(low))]


def beyond_ascii(text: str) -> str:
    """Only those characters. This is several times quicker than one search with a pattern."""
    if text.isascii():
        return ""
    data = text.encode("utf-8", "surrogatepass")
    return data.translate(None, _ASCII).decode("utf-8", "surrogatepass")


def has_odd_widths(text: str) -> bool:
    """Whether some character does not take exactly one cell on screen."""
    return not text.isascii() and any(
        screen_width(c) != 1 for c in set(_BEYOND_LATIN.findall(beyond_ascii(text)))
    )


def screen_width(text: str) -> int:
    """In the cells of a fixed-width font: none for a combining mark, two for a wide character."""
    if text.isascii():
        return len(text)
    from unicodedata import category, east_asian_width

    return sum(
        0 if category(c) in ("Mn", "Me", "Cf") else 1 + (east_asian_width(c) in "WF") for c in text
    )


def column_at(line: str, position: int) -> int:
    """The index of the first character that starts at or after an AIMMS position."""
    if "\t" not in line:
        return min(position, len(line))
    reached = 0
    for column, character in enumerate(line):
        if reached >= position:
            return column
        reached = advance(reached, character)
    return len(line)


def to_units(line: str, column: int, encoding: str) -> int:
    """A code point column in the units of an LSP position encoding."""
    if encoding == "utf-32" or line.isascii():
        return column
    if encoding == "utf-8":
        return len(line[:column].encode("utf-8", "surrogatepass"))
    return len(line[:column].encode("utf-16-le", "surrogatepass")) // 2


def from_units(line: str, units: int, encoding: str) -> int:
    """The inverse of `to_units`. Clamps to the line, and to the start of a split character."""
    if encoding == "utf-32" or line.isascii():
        return min(units, len(line))
    for column, character in enumerate(line):
        units -= to_units(character, 1, encoding)
        if units < 0:
            return column
    return len(line)


def edited_lines(lines: list[str], span: range, edits: Iterable[LineEdit]) -> list[str]:
    """What ordered edits, all within a span of these lines, make of that span."""
    new, done = [], span.start
    for start, stop, replacement in edits:
        new += lines[done:start] + replacement
        done = stop
    return new + lines[done : span.stop]


def apply_line_edits(text: str, edits: Iterable[LineEdit]) -> str:
    """Applies ordered edits. Each line keeps its own line end; added lines get the usual one."""
    usual = usual_line_end(text)
    lines = split_lines(text)
    ends = LINE_END.findall(text) if "\r" in text else ["\n"] * (len(lines) - 1)
    ends.append(usual)
    new_lines: list[str] = []
    new_ends: list[str] = []
    done = 0
    for start, stop, replacement in edits:
        new_lines += lines[done:start] + replacement
        new_ends += ends[done : min(stop, start + len(replacement))]
        new_ends += [usual] * (len(new_lines) - len(new_ends))
        done = stop
    new_lines += lines[done:]
    new_ends += ends[done:]
    new_ends[-1:] = [""]
    return "".join(map(str.__add__, new_lines, new_ends))
