"""This module takes the usual steps of the parser quickly: heads, short lists and headers.

Each function gives None for anything unusual, which the plain parser then reads.
"""

from __future__ import annotations

from functools import lru_cache

from aimms_lsp.source.lines import TAB_SIZE, end_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.calendar import is_timeslot
from aimms_lsp.syntax.cells import LINE_END, chain_end, joined, read_cells
from aimms_lsp.syntax.headers import read_composite_header, read_table_header
from aimms_lsp.syntax.lexicon import EOL, FLAWLESS_QUOTED, LINE_COMMENT
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    Cell,
    Head,
    Header,
    Parsed,
    Reference,
    Token,
)
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.scanner import Scanner
from aimms_lsp.syntax.separated import separator_in
from aimms_lsp.syntax.skim_lists import skim_items
from aimms_lsp.syntax.state import TOP, Mode, State, Step
from aimms_lsp.syntax.statements import COMPOSITE, LIST, TABLE
from aimms_lsp.syntax.tables import CONTINUATION

# A longer list is cut into bodies, so that an edit or a hover need not read all of it.
MAX_WHOLE_LIST = 16 * 1024

_REST = rf"[ \t]*+(?:{LINE_COMMENT})?(?:{EOL}|\Z)"
_NAME = r"[A-Za-z_][A-Za-z0-9_]*+(?:::[A-Za-z_][A-Za-z0-9_]*+){0,9}"
_ARGUMENT = rf"({_NAME})|({FLAWLESS_QUOTED}|[0-9]++)"
_ANY_ARGUMENT = rf"[ ]*+(?:{_NAME}|{FLAWLESS_QUOTED}|[0-9]++)[ ]*+"
LEFT_SIDE = (
    rf"(?P<override>\([ ]*+)?(?P<name>{_NAME})"
    rf"(?:[ \t]*+\((?P<arguments>{_ANY_ARGUMENT}(?:,{_ANY_ARGUMENT}){{0,31}})\))?"
    r"(?P<suffix>(?:\.[A-Za-z]++)?)(?(override)[ ]*+\)[ ]*+\[(?P<unit>[^\[\];!\r\n]*+)\])[ \t]*+:="
)
_HEAD = lazy(
    rf"[ \t]*+(?P<all>{LEFT_SIDE}[ \t\r\n]*+(?i:data\b[ \t\r\n]*+)?(?:(?P<list>\{{)|(?i:table))"
    rf"|(?i:composite[ \t]++table))(?(list)|[ \t]*+:?{_REST})"
)
_ARGUMENTS = lazy(_ARGUMENT)
_LIST_END = lazy(rf"\}}[ \t\r\n]*+;{_REST}")
_HAS_CODE = lazy(rf"\s*+(?:{LINE_COMMENT}\s*+)*[^\s!]")
_ROW_START = lazy(
    rf"[ ]*+(?:(?:[\w+-]++(?<![ ]\+)(?<!^\+)[ ]|{FLAWLESS_QUOTED}|\([\w, +-]*+\))[ ]++"
    rf"([\w.*+-]++)(?=[ \r\n])|(?:{LINE_COMMENT})?[\r\n])"
)
_CLOSES = Step(TOP, closes=True)
_OPENS = {kind: Step(State(Mode.HEADER, kind == COMPOSITE)) for kind in (TABLE, COMPOSITE)}
_new = tuple.__new__


def skim_head(text: str, at: int, stop: int, whole_lists: bool) -> Run | None:
    """The head of a table, or all of a short and flawless list."""
    found = _HEAD.match(text, at, stop)
    if not found:
        return None
    end, kind = found.end(), LIST if found["list"] else TABLE if found["name"] else COMPOSITE
    items = ("", 0, 0)
    if kind == LIST:
        limit = min(stop, end + MAX_WHOLE_LIST)
        brace = text.find(";", end, limit) if whole_lists else -1
        close, simple = skim_items(text, end, brace, Mode.ANY_ITEM) if brace >= 0 else (end, "")
        if not (simple and (rest := _LIST_END.match(text, close, stop))):
            return None
        simple = simple if _HAS_CODE.match(text, end, close) else ""
        items, end = (simple, end - at, close - at), rest.end()
    target = None
    if name := found["name"]:
        start = found.start("name") - at
        arguments = _arguments(found["arguments"] or "", found.start("arguments") - at)
        unit = (found["unit"] or "").strip()
        token = _new(Token, ("name", name, start, start + len(name)))
        target = _new(Reference, (token, arguments, found["suffix"], unit))
    head = _new(Head, (kind, target, ":=", found.start("all") - at, found.end("all") - at))
    return Run.skimmed(text[at:end], _OPENS.get(kind, _CLOSES), head, items)


@lru_cache(maxsize=1024)
def _arguments(text: str, offset: int) -> tuple[Token, ...]:
    return tuple(
        Token("index" if each[1] else ELEMENT, each[0], offset + each.start(), offset + each.end())
        for each in _ARGUMENTS.finditer(text)
    )


def skim_header(text: str, at: int, stop: int, state: State) -> Run | None:
    """A header, after a `+` or not, where the row below shows at once that it has no caption."""
    end = end_of_line(text, at)[1]
    line = text[at:end]
    if state.header and (state.composite or not CONTINUATION.match(line)):
        return None
    header = _header(line, state.composite) if len(line) < 8192 else None
    reach = header and not state.composite and _reach_of_proof(text, end, stop, header)
    if not header or not (state.composite or reach):
        return None
    step = Step(State(Mode.ROWS, state.composite, header), False, reach or 0)
    return Run(line, state, 0, step, Parsed([header], [], []), size=1)


@lru_cache(maxsize=256)
def _header(line: str, composite: bool) -> Header | None:
    """As it is without a caption. The tables of a file tend to share their headers."""
    if "composite" in line.lower():
        return None
    plus = CONTINUATION.match(line)
    if (plus and composite) or line[-1] not in "\r\n" or any(mark in line for mark in "!;=/"):
        return None
    scanner = Scanner(line)
    scanner.at = plus.end() if plus else 0
    cells, ending = read_cells(scanner, composite, is_header=True)
    oddities = scanner.parsed.oddities
    if not cells or ending != LINE_END or separator_in(line):
        return None
    if composite:
        header = read_composite_header(cells, oddities)
    else:
        header = read_table_header(cells, [], oddities)
    return None if oddities or (not composite and _has_date(cells)) else header


def _has_date(cells: list[Cell]) -> bool:
    """Whether some words are one date, if the rows below allow."""
    near = (at for at in range(len(cells) - 1) if cells[at + 1].left - cells[at].right < 3)
    chains = (cells[at:stop] for at in near for stop in range(at + 2, chain_end(cells, at) + 1))
    return any(is_timeslot(joined(chain, ELEMENT).text) for chain in chains)


def _reach_of_proof(text: str, at: int, stop: int, header: Header) -> int:
    """How many lines it takes to find an entry under the first column; 0 if too many."""
    rows = 0
    for reach in range(1, 9):
        start, at = at, end_of_line(text, at)[1]
        line = text[start:at]
        found = _ROW_START.match(line.expandtabs(TAB_SIZE) if "\t" in line else line)
        if not found or at > stop or rows == 5 or any(m in line for m in (";", "=", "/*", "..")):
            return 0
        if found[1]:
            if found.start(1) < header.rights[0] and header.lefts[0] < found.end(1):
                return 0 if "composite" in line.lower() else reach
            rows += 1
    return 0
