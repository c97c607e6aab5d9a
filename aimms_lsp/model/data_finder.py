"""This module finds the tables, the lists and the sources of READs in a model's attributes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from sys import maxsize

from aimms_lsp.model.ams import OPAQUE, STRUCTURE, ValueSpan
from aimms_lsp.model.code_lists import values_in_code
from aimms_lsp.model.embedded import (
    CODE_VALUE,
    OWN_DATA,
    READ_SOURCE,
    READ_STRING,
    UNKNOWN_TARGET,
    has_lone_backslash,
)
from aimms_lsp.model.excerpts import NOTHING, ExcerptRole, LineExcerpt, Swap
from aimms_lsp.model.reads import SOURCE
from aimms_lsp.source.lines import Locator, shared_start
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import COMMENT, COMMENT_OR_QUOTED, QUOTED
from aimms_lsp.syntax.scanner import STATEMENT_START

# Each opens with a word, which makes for a fast search.
_SIGNS = (
    lazy(r"data\s*+(?:\{|table\b|![^\n]*+\s*+[{!])"),
    lazy(r"composite[ \t]++table"),
    lazy(r"from\s++file\b"),
    lazy(r"\{(?>(?:\s++|![^\n]*+)*)[-+'(\[0-9]"),
)
_KEYWORDS = lazy(
    rf"{OPAQUE}|(?P<brace>\{{)|(?<![\w:.])(?=[cdefCDEF])(?i:(?P<loop>(?:end)?for\b)"
    r"|(?P<table>(?:(?P<data>data)\s++|composite[ \t]++)table\b:?)(?=[ \t]*+[\n!])"
    r"|(?P<again>data\s++)?(?P<list>data)(?:\s++|![^\n]*+){0,99}\{"
    rf"|from\s++file\s*+(?P<source>{SOURCE}))",
    re.DOTALL,
)
_TABLE_END = lazy(rf"{COMMENT_OR_QUOTED}|(?P<end>;)|\n")
_NAME = r"[^\W\d](?:[\w.]++|::)*"
# A name, perhaps bound to a set; an integer; or an element. All else is an expression.
_ARGUMENT = r"\s*+(?:(?:::)?[^\W\d][\w:]*+(?:\s++in\s++[\w:]++)?|-?\d++|'[^'\n\\]*+')\s*+"
_ARGUMENTS = rf"(?:\({_ARGUMENT}(?>(?:,{_ARGUMENT})*)\)|\[{_ARGUMENT}(?>(?:,{_ARGUMENT})*)\])"
_ARGUMENT_NAME = lazy(rf"{QUOTED}|[(\[,]\s*+((?:::)?[^\W\d][\w:]*+)")
_LEFT_SIDE = lazy(
    rf"(?i)(?:^|;|\b(?:then|else|do)\b)[ \t]*+"
    rf"(?P<left>{_NAME} *+(?P<arguments>{_ARGUMENTS}(?:\.\w+)?)?\s*+[-+*/^:]=\$?\s*+)\Z",
    re.MULTILINE,
)
_ASSIGNED = lazy(r"[-+*/^:]=\$?\s*+\Z")
_GAP = lazy(rf"(?>(?:\s++|{COMMENT})*)")
_DIRECTIVE = lazy(r"![ \t]*(?:aimms-lsp|fmt):[^\n]*")
_ONE_VALUE = lazy(rf"\s*+(?:[-+]?[0-9]++|{QUOTED})\s*+")
_NOT_IN_STRING = lazy(r"[\s\"\\]+")
_LOOK_BACK = 500


def signs_of_data(lowered: str) -> Iterator[int]:
    """Where a text in lower case may have some."""
    return (found.start() for sign in _SIGNS for found in sign.finditer(lowered))


def table_margin(indentation: str, rows: list[str]) -> str:
    """Tab stops count from the attribute's own indentation."""
    step = "\t" if any(row.startswith(indentation + "\t") for row in rows) else "    "
    return shared_start(indentation + step, *filter(str.strip, rows))


class DataFinder:
    """A finder gives the excerpt of each line of a text with LF line ends.

    With `data_only` it leaves out the lists that lack `data` or hold an expression.
    """

    def __init__(self, text: str, data_only: bool) -> None:
        self._text, self._data_only = text, data_only
        self._locator = Locator(text)
        self._excerpts = [NOTHING] * (text.count("\n") + 1)
        # For the lines that are taken in part: what is copied, as None, and what we put in.
        self._pieces: defaultdict[int, list[tuple[int, int, Swap | None]]] = defaultdict(list)
        self._roles: dict[int, tuple[ExcerptRole, str]] = {}
        # Where the last right side starts that has a comment before it.
        self._right_side = -1
        # The lines on which we close a table that ends above them.
        self.borrowed: list[int] = []

    def excerpts(self) -> list[LineExcerpt]:
        for line, pieces in self._pieces.items():
            role, margin = self._roles.get(line, (ExcerptRole.HEAD, ""))
            self._excerpts[line] = LineExcerpt(role, _swaps(pieces, margin), margin)
        return self._excerpts

    def between(self, start: int, end: int) -> None:
        """Text that holds no data, but perhaps a comment that speaks to us."""
        for found in _DIRECTIVE.finditer(self._text, start, end):
            self._copy(*found.span())

    def value(self, value: ValueSpan, name: str | None, is_set: bool = False) -> None:
        """A body, or an attribute of the declaration `name`."""
        text = self._text
        if text[value.start - 1] != "\n" and text[value.start] + text[value.end - 1] == "{}":
            # These are the attribute's own braces, unless they hold items.
            inner = text[value.start + 1 : value.end - 1]
            if not (name and (is_set or ":" in inner) and values_in_code(inner, False) is not None):
                value = value._replace(start=value.start + 1, end=value.end - 1)
        at, loops = value.start, 0
        if name is None and text[at - 1] == "\n":
            self._fill(at, value.end, NOTHING._replace(indentation=value.indentation))
        code = text[at : value.end]
        if "{" not in code and next(signs_of_data(code.lower()), None) is None:
            self.between(at, value.end)
            return
        floor = at
        while found := _KEYWORDS.search(text, at, value.end):
            at = found.end()
            if found["loop"]:
                loops += 1 if len(found[0]) == len("for") else -1
            elif found["table"]:
                at = floor = self._table(found, value, name, floor, loops > 0)
            elif found["list"] or found["brace"]:
                at = self._list(found, value, name, floor, loops > 0, is_set)
                floor = floor if found["brace"] and at == found.end() else at
            elif found["source"] and name is None and "*/" not in found["source"]:
                self._guard(found.start(), at)
                # The `;` keeps the parser from looking past all the blank lines below.
                is_fixable = has_lone_backslash(found["source"]) and not self._data_only
                around = (READ_STRING, ";") if is_fixable else (READ_SOURCE, "*/;")
                self._copy(found.start("source"), at, *around)
            elif _DIRECTIVE.match(found[0]):
                self._copy(*found.span())
            elif found[0][0] in "!/":
                if self._is_assigned(found.start(), floor):
                    self._right_side = self._gap(at, value.end)
                floor = at

    def _fill(self, start: int, end: int, excerpt: LineExcerpt) -> None:
        """The lines that lie wholly between two offsets."""
        first, last = (self._locator.position(at).line for at in (start - 1, end))
        self._excerpts[first + 1 : last] = [excerpt] * max(last - first - 1, 0)

    def _guard(self, start: int, end: int) -> None:
        """Lines that were looked at to decide what is data: no edit in them is a small one."""
        first, last = (self._locator.position(at).line for at in (max(start, 0), end))
        for line in range(first, last + 1):
            if self._excerpts[line].role is ExcerptRole.CODE:
                self._excerpts[line] = NOTHING

    def _put(self, at: int, text: str, shown: tuple[int, int] | None = None) -> None:
        line, column = self._locator.position(at)
        columns = shown and (shown[0] - at + column, shown[1] - at + column)
        self._pieces[line].append((column, column, Swap(column, column, text, columns)))

    def _copy(self, start: int, end: int, before: str = "", after: str = "") -> None:
        """The ends of a text, that is: its whole lines are left to the caller."""
        if before:
            self._put(start, before)
        (first, left), (last, right) = map(self._locator.position, (start, end))
        self._pieces[first].append((left, right if first == last else maxsize, None))
        if first < last:
            self._pieces[last].append((0, right, None))
        if after:
            self._put(end, after, (end - 1, end))

    def _copy_all(self, start: int, end: int) -> None:
        self._copy(start, end)
        self._fill(start + 1, end, LineExcerpt(ExcerptRole.HEAD, ()))

    def _left_side(self, start: int, floor: int, in_loop: bool) -> int | None:
        """Where it starts, if a data file could have it. A loop may bind its indices."""
        self._guard(start - _LOOK_BACK, start)
        if floor < start - _LOOK_BACK:
            floor = self._text.find("\n", start - _LOOK_BACK, start) + 1 or start
        left = _LEFT_SIDE.search(self._text[floor:start])
        if not left or (left["arguments"] and (in_loop or _repeats_a_name(left["arguments"]))):
            return None
        return floor + left.start("left")

    def _table(
        self, keywords: re.Match[str], value: ValueSpan, name: str | None, floor: int, in_loop: bool
    ) -> int:
        text, start = self._text, keywords.start()
        limit = value.end + text.startswith(";", value.end)
        end, closed = self._table_end(keywords.end(), limit)
        first_row = text.find("\n", keywords.end()) + 1
        rows = text[first_row:end].split("\n") if end > first_row > 0 else []
        margin = table_margin(value.indentation, rows)
        left = self._left_side(start, floor, in_loop) if keywords["data"] and not name else None
        if keywords["data"] and left is None:
            own = name + OWN_DATA if name else UNKNOWN_TARGET
            self._put(start, f"{own} := DATA TABLE", (start, keywords.end("data")))
        else:
            start = start if left is None else left
            before = text[start - self._locator.position(start).column : start]
            self._put(start, " " * (len(before) - len(before.lstrip()) - len(margin)))
            self._copy_all(start, keywords.end())
        self._guard(start, end if closed else value.end)
        self.between(keywords.end(), first_row)
        if rows:
            swaps = (Swap(0, len(margin)),)
            self._fill(
                first_row, end, LineExcerpt(ExcerptRole.ROW, swaps, margin, value.indentation)
            )
            line, column = self._locator.position(end)
            rest = text[end : text.find("\n", end)].lstrip()
            self._pieces[line].append((0, maxsize if rest[:1] in ("", "!") else column, None))
            self._roles[line] = ExcerptRole.ROW, margin
        if name and not closed:
            # An attribute needs no `;` of its own.
            after = text.find("\n", end) + 1
            self._put(at := max(value.end, after) if after else len(text), ";")
            self.borrowed.append(self._locator.position(at).line)
        return end

    def _table_end(self, at: int, limit: int) -> tuple[int, bool]:
        for mark in _TABLE_END.finditer(self._text, at, limit):
            if mark["end"]:
                return mark.end(), True
            if mark[0] == "\n" and STATEMENT_START.match(self._text, mark.end()):
                return mark.start(), False
        return at + len(self._text[at:limit].rstrip()), False

    def _list(
        self,
        opening: re.Match[str],
        value: ValueSpan,
        name: str | None,
        floor: int,
        in_loop: bool,
        is_set: bool,
    ) -> int:
        """It is data only if it is all of a right side, and its keys are constant."""
        text, start, inside = self._text, opening.start(), opening.end()
        if name:
            is_whole = self._gap(value.start, start) == start
        else:
            is_whole = self._is_assigned(start, floor)
        end = self._list_end(inside, value.end) if is_whole else inside
        following = self._gap(end, value.end) if end else value.end
        self._guard(start - _LOOK_BACK, following)
        if not (end and is_whole) or text[following : value.end][:1] not in ("", ";"):
            return inside
        items, has_data = text[inside : end - 1], bool(opening["list"])
        spans = values_in_code(items, has_data)
        is_code = spans or not has_data
        # Braces may also be mere brackets around one value.
        is_one_value = not (has_data or is_set) and _ONE_VALUE.fullmatch(items)
        if spans is None or is_one_value or (is_code and self._data_only):
            return end if has_data else inside
        left = None if name else self._left_side(start, floor, in_loop)
        first = opening.start("list") if has_data else start
        if left is None:
            own = name + OWN_DATA if name else UNKNOWN_TARGET
            self._put(first, f"{own} := ", opening.span("list") if has_data else opening.span())
        swaps = [(start, first, "")] if left is not None and start < first else []
        for low, high in spans:
            code = _NOT_IN_STRING.sub(" ", items[low:high])
            swaps.append((inside + low, inside + high, f'{CODE_VALUE}{code}>"'))
        self._copy_list(first if left is None else left, end, swaps)
        if not is_code:
            self._fill(inside + 1, end, LineExcerpt(ExcerptRole.ITEMS, (), "", value.indentation))
        return end

    def _is_assigned(self, at: int, floor: int) -> bool:
        """Whether a right side starts here."""
        floor = max(floor, at - _LOOK_BACK)
        return at == self._right_side or bool(_ASSIGNED.search(self._text, floor, at))

    def _copy_list(self, start: int, end: int, swaps: list[tuple[int, int, str]]) -> None:
        """Copies it all, but for some spans, for which it puts in other texts."""
        for low, high, text in [*swaps, (end, end, ";")]:
            self._copy(start, low)
            self._fill(start + 1, low, LineExcerpt(ExcerptRole.ITEMS, ()))
            line_end = self._text.find("\n", low, high)
            self._put(low, text, (low - (low == high), high if line_end < 0 else line_end))
            start = high

    def _gap(self, at: int, limit: int) -> int:
        """Where the next word starts."""
        gap = _GAP.match(self._text, at, limit)
        return gap.end() if gap else at

    def _list_end(self, at: int, limit: int) -> int | None:
        depth = 1
        for mark in STRUCTURE.finditer(self._text, at, limit):
            depth += (mark[0] == "{") - (mark[0] == "}")
            if depth == 0:
                return mark.end()
        return None


def _repeats_a_name(arguments: str) -> bool:
    """An index that stands twice takes one element of a key."""
    names = [name for name in _ARGUMENT_NAME.findall(arguments.lower()) if name]
    return len(set(names)) < len(names)


def _swaps(pieces: list[tuple[int, int, Swap | None]], margin: str) -> tuple[Swap, ...]:
    """What lies between the copied pieces gives way to what we put there."""
    swaps = [Swap(0, len(margin))] if margin else []
    done, text, shown = len(margin), "", None
    for start, end, put in sorted(pieces, key=lambda piece: piece[:2]):
        if put:
            text, shown = text + put.text, put.shown or shown
        elif end > done:
            if start > done or text:
                swaps.append(Swap(done, max(start, done), text, shown))
            done, text, shown = end, "", None
    return tuple(swaps if done == maxsize else [*swaps, Swap(done, maxsize, text, shown)])
