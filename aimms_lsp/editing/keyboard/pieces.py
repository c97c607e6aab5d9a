"""This reads a line of a half-typed table as pieces. The line has no tabs."""

from functools import lru_cache

from aimms_lsp.editing.geometry import LABEL_SLOT, ColumnEdges, Piece, PieceKind, with_notes
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import nodes
from aimms_lsp.syntax.cells import read_cells
from aimms_lsp.syntax.nodes import Cell, Column, Header, Row
from aimms_lsp.syntax.rows import read_row
from aimms_lsp.syntax.scanner import Scanner

_PLUS = lazy(r" *\+(?!\S)")


def cells_of(line: str, references: bool = False) -> list[Cell]:
    if plus := _PLUS.match(line):
        line = " " * plus.end() + line[plus.end() :]
    cells = read_cells(Scanner(line), references)[0]
    # The closing quote is yet to be typed, and that must not hide the rest of the line.
    return [c._replace(kind=nodes.ELEMENT) if c.kind == nodes.UNCLOSED else c for c in cells]


@lru_cache(8)
def _header(columns: ColumnEdges, has_label: bool) -> Header:
    spans = zip(columns.lefts, columns.rights, strict=True)
    named = tuple(Column(Cell(nodes.ELEMENT, "", *span, *span), None, None) for span in spans)
    return Header(not has_label, named, columns.lefts, columns.rights, 0, False, 0, 0)


def _read_row(cells: list[Cell], columns: ColumnEdges) -> Row:
    """While its identifier is deleted, the parser would take an entry for that."""
    if columns.composite or cells[0].left > columns.label_left:
        row = read_row(list(cells), _header(columns, False), [])
        if not columns.is_label(row.cells[0].left, row.cells[0].right):
            return row
    return read_row(list(cells), _header(columns, True), [])


def _continues(first: Piece, second: Piece) -> bool:
    """Whether two pieces share a column, or are the start of a unit, a date or a name."""
    if {first.kind, second.kind} == {
        PieceKind.CELL,
        PieceKind.STRAY,
    } and second.left == first.right + 1:
        are_words = first.kind is PieceKind.CELL and not first.is_number and not second.is_number
        return are_words or second.text[0] == "[" or first.text[-1] == ","
    return first.slot == second.slot and first.kind is second.kind is PieceKind.CELL


@lru_cache(64)
def read_pieces(line: str, columns: ColumnEdges) -> tuple[Piece, ...]:
    """As the parser reads a row; by position alone where the parser gives up."""
    row = _read_row(cells, columns) if (cells := cells_of(line)) else None
    pieces = [Piece(row.label.text, row.label.left, LABEL_SLOT)] if row and row.label else []
    for cell in row.cells if row else ():
        text = line[cell.left : cell.right]
        piece = Piece(text, cell.left, cell.column)
        if cell.column < 0:
            piece = columns.place(text, cell.left, not pieces)
        if pieces and _continues(pieces[-1], piece):
            first = pieces.pop()
            slot = first.slot if first.kind is PieceKind.CELL else piece.slot
            piece = Piece(line[first.left : cell.right], first.left, slot)
        pieces.append(piece)
    return tuple(with_notes(line, pieces, len(columns.lefts)))
