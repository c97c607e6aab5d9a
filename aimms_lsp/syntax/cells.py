"""This module cuts a table line into cells, each with its AIMMS positions."""

from __future__ import annotations

from collections.abc import Callable

from aimms_lsp.source.lines import advance, end_of_line, start_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import (
    BARE_RULER,
    CONFLICT_MARKER,
    DOTS,
    DOUBLE_QUOTED,
    FLAWLESS_QUOTED,
    FOREIGN_MARK,
    LINE_COMMENT,
    ODD_BLANKS,
    QUOTED,
    SPACED_THOUSANDS,
    SPREADSHEET_ERROR,
    TYPOGRAPHIC,
)
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    INVALID,
    NUMBER,
    RANGE,
    STRAY,
    STRING,
    TUPLE,
    UNCLOSED,
    UNIT,
    Cell,
    Key,
    shorten,
)
from aimms_lsp.syntax.oddities import Odd, Oddity, odd
from aimms_lsp.syntax.phrases import ParseError, read_key, unexpected
from aimms_lsp.syntax.scanner import END, Scanner

LINE_END = "line"
SEMICOLON = "semicolon"
COMMENT_END = "block"
REFERENCE = "reference"
TOO_LONG = "too long"

MAX_CELLS = 50_000

_ALONE = rf"(?![^\s!;/{ODD_BLANKS}])"
_BOUND = rf"(?:[\w+-]++|{FLAWLESS_QUOTED})"
_ESCAPING = rf"(?='[^'\r\n]*\\){QUOTED}"
_IN_BRACKETS = rf"(?:{FLAWLESS_QUOTED}|{_ESCAPING}|[^()!;\r\n'/]++|/(?!\*)|')"
_UNIT = r"\[[^\[\]!;\r\n]*+\]"
_BRACKETED = rf"\((?>(?:{_IN_BRACKETS}|\((?>{_IN_BRACKETS}{{0,999}})\)){{0,999}})\)"
_NAME = r"(?:::)?[^\W\d](?:[ ]*+::[ ]*+|[\w.]++|:){0,99}"
_INDICES = r"\((?:'[^'\r\n]*+'|[^()!;\r\n'])*\)"

# Three patterns, tried in this order, so that most files need not compile the large last one.
_REFERENCE = lazy(
    rf"[ \t\f]*+(?P<reference>\([^()!;\r\n]*+(?:{_INDICES}[\w. ]*+)?\)[ ]*{_UNIT}"
    rf"|{_NAME}(?:[ ]?{_INDICES}(?![ ]*\[)(?:\.\w+)*|{_UNIT}(?:\.\w+)*)?"
    rf"(?:[ ]?{_UNIT})?)(?![^\s!;/])"
)
_USUAL = lazy(
    r"[ \t\f]*+(?:(?:(?P<number>-?[0-9]++(?:\.[0-9]++)?)|(?P<word>[\w+-]++)"
    r"""|(?P<element>'[^'\\\r\n]*+')|(?P<string>"[^"\\\r\n]*+"))(?=[ \t\r\n])(?![ ]++(?:\.\.|…))"""
    rf"|(?P<line>\r\n?|\n|\Z)|(?P<comment>{LINE_COMMENT})|(?P<block>/\*)|(?P<semicolon>;))"
)
_OTHER = lazy(
    rf"[ \t\f]*+(?:(?<![^\r\n])(?P<conflict>{CONFLICT_MARKER})"
    rf"|(?P<range>{_BOUND}[ ]*+{DOTS}[ ]*+{_BOUND}(?:[ ]+(?i:by)[ ]+[\w+-]+)?){_ALONE}"
    rf"|(?P<element>{QUOTED}){_ALONE}|(?P<string>{DOUBLE_QUOTED}){_ALONE}"
    rf"|(?P<tuple>{_BRACKETED})|(?P<unit>{_UNIT})"
    rf"|(?P<invalid>{TYPOGRAPHIC}|{SPREADSHEET_ERROR}|{SPACED_THOUSANDS})"
    rf"|(?P<odd>[{ODD_BLANKS}]+|\ufeff+)"
    r"|(?P<unclosed>['\"(\[](?:[^\s;!]++|[ ](?=[^\s;!])){0,9999})"
    rf"|(?P<word>(?:[^ \t\f\r\n!;/{ODD_BLANKS}]++|/(?!\*)){{1,9999}}))"
)
_AS_MATCHED = (NUMBER, RANGE, ELEMENT, STRING, TUPLE, UNIT, INVALID, UNCLOSED, REFERENCE)
_KINDS = {"word": ""} | {kind: kind for kind in _AS_MATCHED}
_REMARK_STARTS = "#/%-=_~─+|"
_FOREIGN_MARK, _RULER, _DASHES = lazy(FOREIGN_MARK), lazy(BARE_RULER), lazy(r"--(?=[ \t])")
_QUALIFIER = lazy(r"\([^,()]+\)")
_TIGHT_RANGE = lazy(r"[\w+-]+\.\.[\w+-]+")


def read_cells(
    scanner: Scanner, references: bool = False, is_header: bool = False
) -> tuple[list[Cell], str]:
    """The cells up to the line's end, a `;`, or the end of a comment of several lines."""
    text, origin, at = scanner.text, scanner.origin, scanner.at
    line_start = measured = start_of_line(text, at)
    has_tab = text.find("\t", line_start, end_of_line(text, at)[0]) >= 0
    position = 0
    cells: list[Cell] = []
    while True:
        found = references and _REFERENCE.match(text, at)
        found = found or _USUAL.match(text, at) or _OTHER.match(text, at)
        assert found and found.lastgroup
        group = found.lastgroup
        start, at = found.span(group)
        if len(cells) == MAX_CELLS and group in _KINDS:
            return _refuse_line(scanner, cells[0])
        may_be_remark = group in _KINDS and text[start] in _REMARK_STARTS
        if may_be_remark and _skip_remark(scanner, start, is_header, not cells):
            at = scanner.at
        elif group in _KINDS:
            word = found[group]
            kind = _KINDS[group] or words.word_kind(word)
            if kind == INVALID and _TIGHT_RANGE.fullmatch(word):
                kind = RANGE
            if has_tab:
                left = advance(position, text[measured:start])
                position, measured = advance(left, word), at
            else:
                left, position = start - line_start, at - line_start
            fields = kind, word, start - origin, at - origin, left, position, STRAY
            cells.append(tuple.__new__(Cell, fields))
        elif group == "comment":
            scanner.note_comment(start, at)
        elif group == "conflict":
            scanner.report(words.conflict_marker(start - origin))
        elif group == "odd":
            scanner.report(words.odd_blank(found, origin, in_table=True))
        elif group == COMMENT_END:
            if scanner.skip_block_comment(start):
                return cells, group
            at = scanner.at
        else:
            scanner.take_until(at)
            return cells, group


def _skip_remark(scanner: Scanner, start: int, is_header: bool, is_first: bool) -> bool:
    """Moves past what is meant as a comment. In a row, dashes may be an element, and stay."""
    text = scanner.text
    if (
        is_first
        and (ruler := _RULER.match(text, start))
        and (is_header or ruler[0].strip("-_+ \t"))
    ):
        line = text[start_of_line(text, start) : end_of_line(text, start)[0]]
        drawn, offset = ruler[0].rstrip(), start - scanner.origin
        scanner.report(Oddity(Odd.RULER, offset, offset + len(drawn), drawn, line))
        scanner.at = ruler.end()
        return True
    mark = (is_first or not is_header) and _FOREIGN_MARK.match(text, start)
    mark = mark or (is_header and is_first and _DASHES.match(text, start))
    return scanner.skip_foreign_comment(*mark.span()) if mark else False


def _refuse_line(scanner: Scanner, first: Cell) -> tuple[list[Cell], str]:
    end, after = end_of_line(scanner.text, scanner.at)
    closed = scanner.text[scanner.at : end].rstrip().endswith(";")
    scanner.take_until(end if closed else after)
    return [first._replace(kind=TOO_LONG)], SEMICOLON if closed else LINE_END


def unreadable(cells: list[Cell]) -> Oddity | None:
    """Why the cells of a line cannot be told apart, if they cannot."""
    for cell in cells:
        if cell.kind == TOO_LONG:
            return odd(Odd.TOO_MANY_CELLS, cell, f"{MAX_CELLS:,}")
        if cell.kind == UNCLOSED:
            return words.spelling_oddity(cell, as_element=True)
    return None


def joined(cells: list[Cell], kind: str) -> Cell:
    """One cell for several that only blanks part."""
    first, last = cells[0], cells[-1]
    text = first.text
    for cell in cells[1:]:
        text += " " * (cell.start - first.start - len(text)) + cell.text
    return Cell(kind, text, first.start, last.end, first.left, last.right)


def is_qualifier(cell: Cell) -> bool:
    """Whether it is like the `(LNG)` of `Gas (LNG)`. Nobody writes a tuple of one element."""
    return cell.kind == TUPLE and _QUALIFIER.fullmatch(cell.text) is not None


def chain_end(cells: list[Cell], first: int) -> int:
    """Where the bare words from `first` on end that stand at most one blank apart."""
    end = first + 1
    while end < min(len(cells), first + 8) and cells[end - 1].text[0] not in "'\"([*":
        before, cell = cells[end - 1], cells[end]
        gap = cell.left - before.right
        blanks_only = gap == cell.start - before.end
        is_word = cell.text[0] not in "'\"(*" or is_qualifier(cell)
        if not is_word or not blanks_only or gap > 1 + before.text.endswith(","):
            break
        end += 1
    return end


def join_chains(cells: list[Cell], as_one: Callable[[int, int], Cell | None]) -> list[Cell]:
    """From each cell on, joins the longest chain for which `as_one(first, stop)` gives a cell."""
    result, first = [], 0
    while first < len(cells):
        cell, end = cells[first], first + 1
        for stop in range(chain_end(cells, first), end, -1):
            if whole := as_one(first, stop):
                cell, end = whole, stop
                break
        result.append(cell)
        first = end
    return result


def read_cell_key(cell: Cell, oddities: list[Oddity]) -> Key | None:
    """The cell as a row or column identifier."""
    if cell.kind not in (TUPLE, RANGE, UNIT):
        if oddity := words.spelling_oddity(cell, as_element=True):
            oddities.append(oddity)
        if cell.kind == UNCLOSED:
            return None
        parts = (words.unquote(cell.text),)
        return Key(parts, parts, (cell.token,), cell.text, cell.start, cell.end)
    scanner = Scanner(cell.text, cell.start)
    try:
        key = read_key(scanner)
        if scanner.peek().kind != END:
            raise unexpected(scanner, f"the end of {shorten(cell.text)}")
    except ParseError as error:
        oddities.append(next(iter(scanner.parsed.oddities), error.oddity))
        return None
    oddities += scanner.parsed.oddities
    return key
