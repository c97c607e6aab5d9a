"""One line of a table as pieces of text, each with its position and its column.

The lines here have no tabs, so that an index into a line is an AIMMS position.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import nodes
from aimms_lsp.syntax.cells import read_cells
from aimms_lsp.syntax.nodes import Cell, Column, Header, Row
from aimms_lsp.syntax.rows import read_row
from aimms_lsp.syntax.scanner import Scanner

# The slot of a row identifier. Those of the columns count from 0.
LABEL = -1
GAP = 2

_PLUS = lazy(r" *\+(?!\S)")
_CLOSED = lazy(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\"""")
_NUMBER_SO_FAR = lazy(r"[-+]?[0-9]*\.?[0-9]*(?:(?<=[0-9.])[eE][-+]?[0-9]*)?|(?i:[-+]?inf|na|zero)")


class PieceKind(Enum):
    CELL = auto()
    STRAY = auto()  # under no column, or under two: its slot is the nearest
    NOTE = auto()  # a comment, a `+` or a `;`: its slot is that of what follows


class Piece(NamedTuple):
    text: str
    left: int
    slot: int
    kind: PieceKind = PieceKind.CELL

    @property
    def right(self) -> int:
        return self.left + len(self.text)

    @property
    def is_number(self) -> bool:
        return _NUMBER_SO_FAR.fullmatch(self.text) is not None

    @property
    def is_open(self) -> bool:
        """Whether a quote or a bracket has yet to be closed."""
        bare = _CLOSED.sub("", self.text)
        opened, closed = (sum(map(bare.count, pair)) for pair in ("([", ")]"))
        return "'" in bare or '"' in bare or opened > closed

    def moved(self, distance: int) -> "Piece":
        return self._replace(left=self.left + distance)

    def overlapping(self, left: int, right: int) -> "Piece":
        """Moved no further than it takes to overlap these positions."""
        return self.moved(max(left + 1 - self.right, 0) + min(right - 1 - self.left, 0))


class HeaderEdges(NamedTuple):
    """Where the column identifiers stand. A caption is none.

    What starts at `label_left` or before is a row identifier, however far it reaches.
    """

    lefts: tuple[int, ...]
    rights: tuple[int, ...]
    composite: bool
    label_left: int

    @property
    def slots(self) -> range:
        return range(0 if self.composite else LABEL, len(self.lefts))

    def above(self, left: int, right: int) -> range:
        return range(bisect_right(self.rights, left), bisect_left(self.lefts, right))

    def is_label(self, left: int, right: int) -> bool:
        """For the first cell of a row."""
        return not self.composite and (left <= self.label_left or right <= self.lefts[0])

    def place(self, text: str, left: int, is_first: bool) -> Piece:
        """Reads a piece by its position alone."""
        piece = Piece(text, left, LABEL)
        if is_first and self.is_label(left, piece.right):
            return piece
        above = self.above(left, piece.right)
        if len(above) == 1:
            return piece._replace(slot=above.start)
        near = [slot for slot in (above.start - 1, above.start) if 0 <= slot < len(self.lefts)]
        slot = min(near, key=lambda at: max(self.lefts[at] - piece.right, left - self.rights[at]))
        return Piece(text, left, slot, PieceKind.STRAY)

    def with_span(self, slot: int, left: int, right: int, is_new: bool = False) -> "HeaderEdges":
        rest = slot + (not is_new)
        return self._replace(
            lefts=(*self.lefts[:slot], left, *self.lefts[rest:]),
            rights=(*self.rights[:slot], right, *self.rights[rest:]),
        )


def cells_of(line: str, references: bool = False) -> list[Cell]:
    if plus := _PLUS.match(line):
        line = " " * plus.end() + line[plus.end() :]
    cells = read_cells(Scanner(line), references)[0]
    # The closing quote is yet to be typed, and that must not hide the rest of the line.
    return [c._replace(kind=nodes.ELEMENT) if c.kind == nodes.UNCLOSED else c for c in cells]


def with_notes(line: str, cells: Iterable[Piece], tail_slot: int) -> list[Piece]:
    """Adds what else stands on the line."""
    pieces: list[Piece] = []
    for cell in (*cells, Piece("", len(line), tail_slot)):
        between = line[pieces[-1].right if pieces else 0 : cell.left]
        if note := between.strip(" "):
            slot = LABEL if note == "+" else cell.slot
            pieces.append(Piece(note, cell.left - len(between.lstrip(" ")), slot, PieceKind.NOTE))
        pieces.append(cell)
    return pieces[:-1]


@lru_cache(8)
def _header(columns: HeaderEdges, has_label: bool) -> Header:
    spans = zip(columns.lefts, columns.rights, strict=True)
    named = tuple(Column(Cell(nodes.ELEMENT, "", *span, *span), None, None) for span in spans)
    return Header(not has_label, named, columns.lefts, columns.rights, 0, False, 0, 0)


def _read_row(cells: list[Cell], columns: HeaderEdges) -> Row:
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
def read_pieces(line: str, columns: HeaderEdges) -> tuple[Piece, ...]:
    """As the parser reads a row; by position alone where the parser gives up."""
    row = _read_row(cells, columns) if (cells := cells_of(line)) else None
    pieces = [Piece(row.label.text, row.label.left, LABEL)] if row and row.label else []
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


def read_remark(line: str, columns: HeaderEdges) -> tuple[Piece, ...] | None:
    """A comment that follows the columns, such as a row that is commented out, or a ruler."""
    mark = len(line) - len(line.lstrip(" "))
    if line[mark : mark + 1] != "!":
        return None
    pieces = read_pieces(line.replace("!", " ", 1), columns)
    cells = [piece for piece in pieces if piece.kind is not PieceKind.NOTE]
    is_prose = any(" " in cell.text and cell.text[0].isalpha() for cell in cells)
    if is_prose or any(cell.kind is PieceKind.STRAY for cell in cells):
        return None
    return Piece("!", mark, LABEL, PieceKind.NOTE), *pieces


def render(pieces: Iterable[Piece]) -> str:
    line = ""
    for piece in pieces:
        line = line.ljust(piece.left) + piece.text
    return line
