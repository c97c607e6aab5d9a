"""This module reads the header line of a block."""

from __future__ import annotations

from bisect import bisect_right
from functools import partial
from itertools import pairwise

from aimms_lsp.syntax.calendar import is_timeslot
from aimms_lsp.syntax.cells import (
    REFERENCE,
    chain_end,
    is_qualifier,
    join_chains,
    joined,
    read_cell_key,
    unreadable,
)
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    NUMBER,
    STAR,
    STRING,
    UNIT,
    Cell,
    Column,
    Header,
    Reference,
    Token,
)
from aimms_lsp.syntax.oddities import Odd, Oddity
from aimms_lsp.syntax.phrases import ParseError, read_reference, unexpected
from aimms_lsp.syntax.scanner import END, Scanner

_VALUE_KINDS = (NUMBER, STAR, STRING)


def make_header(composite: bool, columns: list[Column], captions: int = 0) -> Header:
    _, _, starts, ends, lefts, rights, _ = zip(*[column[0] for column in columns], strict=True)
    return Header(composite, tuple(columns), lefts, rights, captions, False, starts[0], ends[-1])


def _broken(composite: bool, cells: list[Cell], oddity: Oddity, oddities: list[Oddity]) -> Header:
    oddities.append(oddity)
    return Header(composite, (), (), (), 0, True, cells[0].start, cells[-1].end)


def _missing(cells: list[Cell], value: Cell) -> Oddity:
    return Oddity(Odd.VALUE_IN_HEADER, cells[0].start, cells[-1].end, value.text)


def read_composite_header(cells: list[Cell], oddities: list[Oddity]) -> Header:
    if oddity := unreadable(cells):
        return _broken(True, cells, oddity, oddities)
    columns = []
    for cell in cells:
        if cell.kind in _VALUE_KINDS or (cell.text[0] == "'" and cell.kind == ELEMENT):
            return _broken(True, cells, _missing(cells, cell), oddities)
        try:
            reference = _read_heading(cell, oddities)
        except ParseError as error:
            return _broken(True, cells, error.oddity, oddities)
        columns.append(Column(Cell(REFERENCE, *cell[1:]), None, reference))
    return make_header(True, columns)


def _read_heading(cell: Cell, oddities: list[Oddity]) -> Reference:
    if cell.text.isidentifier() and cell.text.isascii():
        return Reference(Token("name", cell.text, cell.start, cell.end), (), "", "")
    scanner = Scanner(cell.text, cell.start)
    reference = read_reference(scanner)
    if scanner.peek().kind != END:
        raise unexpected(scanner, "an identifier")
    oddities += scanner.parsed.oddities
    return reference


def read_table_header(cells: list[Cell], rows: list[list[Cell]], oddities: list[Oddity]) -> Header:
    """`rows`, the first few below the header, tell a caption from a column."""
    if oddity := unreadable(cells):
        return _broken(False, cells, oddity, oddities)
    cells = join_chains(cells, partial(_as_timeslot, cells, rows))
    captions = _count_captions(cells, [_join_label(row, cells) for row in rows])
    values = [c for c in cells if c.kind == STAR or (c.kind == NUMBER and "." in c.text)]
    if values and (captions or not rows):
        return _broken(False, cells, _missing(cells, values[0]), oddities)
    # A caption is free text, but keeps its key: rows further down may yet have entries under it.
    columns = [
        Column(cell, read_cell_key(cell, oddities if at >= captions else []), None)
        for at, cell in enumerate(cells)
    ]
    return make_header(False, columns, captions)


def _as_timeslot(cells: list[Cell], rows: list[list[Cell]], first: int, stop: int) -> Cell | None:
    whole = joined(cells[first:stop], ELEMENT)
    are_one_column = (len(_under(whole, row)) <= 1 for row in rows)
    return whole if is_timeslot(whole.text) and ("," in whole.text or all(are_one_column)) else None


def _under(cell: Cell, row: list[Cell]) -> list[Cell]:
    first = bisect_right(row, cell.left, key=lambda other: other.right)
    return [other for other in row[first : first + 2] if other.overlaps(cell)]


def _join_label(row: list[Cell], header: list[Cell]) -> list[Cell]:
    for stop in range(chain_end(row, 0), 1, -1):
        whole = joined(row[:stop], ELEMENT)
        last = row[stop - 1]
        is_word = (last.kind == ELEMENT and last.text.isalpha()) or is_qualifier(last)
        named = is_word and row[0].overlaps(header[0])
        if (named or is_timeslot(whole.text)) and len(_under(whole, header)) <= 1:
            return [whole, *row[stop:]]
    return row


def _count_units(row: list[Cell]) -> int:
    """Those that belong to the number before them."""
    return sum(
        cell.kind == UNIT and before.kind == NUMBER and cell.left - before.right < 2
        for before, cell in pairwise(row)
    )


def _count_captions(cells: list[Cell], rows: list[list[Cell]]) -> int:
    if rows and all(len(row) - _count_units(row) == len(cells) + 1 for row in rows):
        return 0
    for count, cell in enumerate(cells[:-1]):
        below = [row[0] for row in rows if row[0].overlaps(cell)]
        if not below or any(entry.overlaps(cell) for row in rows for entry in row[1:3]):
            return count
        # Or else these rows lack their identifiers, and start with an entry.
        at_margin = cell.left <= min(row[0].left for row in rows)
        like_labels = all(label.kind not in _VALUE_KINDS for label in below)
        if not (at_margin or like_labels or len(below) == len(rows)):
            return count
    return len(cells) - 1
