"""This is the one geometry of a table: where its columns stand, and the pieces of a line.

A position is an AIMMS position, so it is an index into a line whose tabs have been expanded.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import Header

# The slot of a row identifier. Those of the columns count from 0.
LABEL_SLOT = -1
# How many blanks we put between two columns, and before a row.
GAP = 2

_CLOSED = lazy(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\"""")
_NUMBER_SO_FAR = lazy(r"[-+]?[0-9]*\.?[0-9]*(?:(?<=[0-9.])[eE][-+]?[0-9]*)?|(?i:[-+]?inf|na|zero)")


class PieceKind(Enum):
    """This says what a piece of a line is."""

    CELL = auto()
    STRAY = auto()  # under no column, or under two: its slot is the nearest
    NOTE = auto()  # a comment, a `+` or a `;`: its slot is that of what follows


class Piece(NamedTuple):
    """A piece is some text on a line of a table, with its position and its column."""

    text: str
    left: int
    slot: int = LABEL_SLOT
    kind: PieceKind = PieceKind.CELL

    @property
    def right(self) -> int:
        return self.left + len(self.text)

    @property
    def is_number(self) -> bool:
        """Whether it is a number, or the start of one."""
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


def is_amount(text: str) -> bool:
    """Whether it is a number, with or without a unit."""
    return words.is_number(words.split_unit(text)[0])


def with_notes(line: str, cells: Iterable[Piece], tail_slot: int) -> list[Piece]:
    """Adds what else stands on the line of these cells."""
    pieces: list[Piece] = []
    for cell in (*cells, Piece("", len(line), tail_slot)):
        between = line[pieces[-1].right if pieces else 0 : cell.left]
        if note := between.strip(" "):
            slot = LABEL_SLOT if note == "+" else cell.slot
            pieces.append(Piece(note, cell.left - len(between.lstrip(" ")), slot, PieceKind.NOTE))
        pieces.append(cell)
    return pieces[:-1]


def without_notes(pieces: Iterable[Piece]) -> list[Piece]:
    return [piece for piece in pieces if piece.kind is not PieceKind.NOTE]


def draw(pieces: Iterable[Piece]) -> str:
    line = ""
    for piece in pieces:
        line = line.ljust(piece.left) + piece.text
    return line


class ColumnEdges(NamedTuple):
    """These are the positions at which the column identifiers of a block start and end.

    What starts at `label_left` or before is a row identifier, however far it reaches.
    """

    lefts: tuple[int, ...]
    rights: tuple[int, ...]
    composite: bool
    label_left: int = 0

    @staticmethod
    def of(header: Header, with_captions: bool = False) -> "ColumnEdges":
        """Only `with_captions` is a slot the same as the column of the parser's cell."""
        first = 0 if with_captions else header.captions
        return ColumnEdges(header.lefts[first:], header.rights[first:], header.composite)

    @staticmethod
    def over(names: list[Piece], composite: bool, label_left: int = 0) -> "ColumnEdges":
        lefts, rights = tuple(name.left for name in names), tuple(name.right for name in names)
        return ColumnEdges(lefts, rights, composite, label_left)

    @property
    def slots(self) -> range:
        return range(0 if self.composite else LABEL_SLOT, len(self.lefts))

    def above(self, left: int, right: int) -> range:
        """The columns whose identifiers overlap these positions. If none, `start` is the next."""
        return range(bisect_right(self.rights, left), bisect_left(self.lefts, right))

    def distance(self, slot: int, left: int, right: int) -> int:
        """How far these positions are from a column; below zero, by how much they overlap it."""
        return max(left, self.lefts[slot]) - min(right, self.rights[slot])

    def nearest(self, left: int, right: int, among: Iterable[int]) -> int:
        """The column that these positions overlap most, or lie nearest to."""
        return min(among, key=lambda slot: self.distance(slot, left, right))

    def is_label(self, left: int, right: int) -> bool:
        """Whether the first cell of a row is its identifier, if it stands here."""
        return not self.composite and (left <= self.label_left or right <= self.lefts[0])

    def place(self, text: str, left: int, is_first: bool) -> Piece:
        """Reads a piece by its position alone."""
        piece = Piece(text, left)
        if is_first and self.is_label(left, piece.right):
            return piece
        above = self.above(left, piece.right)
        if len(above) == 1:
            return piece._replace(slot=above.start)
        near = (slot for slot in (above.start - 1, above.start) if 0 <= slot < len(self.lefts))
        return Piece(text, left, self.nearest(left, piece.right, near), PieceKind.STRAY)

    def with_span(self, slot: int, left: int, right: int, is_new: bool = False) -> "ColumnEdges":
        rest = slot + (not is_new)
        return self._replace(
            lefts=(*self.lefts[:slot], left, *self.lefts[rest:]),
            rights=(*self.rights[:slot], right, *self.rights[rest:]),
        )

    def shifted(self, slot: int, distance: int) -> "ColumnEdges":
        """With a column, and all that follow it, moved."""
        lefts, rights = (
            (*edges[:slot], *(edge + distance for edge in edges[slot:])) for edges in self[:2]
        )
        return self._replace(lefts=lefts, rights=rights)
