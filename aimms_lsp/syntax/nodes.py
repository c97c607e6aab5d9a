"""Nodes are what the parser makes of a run of text. Offsets count from the start of that run."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import NamedTuple

from aimms_lsp.syntax.oddities import Oddity
from aimms_lsp.syntax.ranges import Parts

# Kinds of values and elements.
NUMBER = "number"
ELEMENT = "element"
STRING = "string"
UNIT = "unit"
TUPLE = "tuple"
RANGE = "range"
SET = "set"
STAR = "star"
INVALID = "invalid"  # spelt wrongly
UNCLOSED = "unclosed"  # even its extent is a guess
# The *form* of a word is its kind, or one of these.
DECIMAL = "decimal"  # a number with a point
MEASURE = "measure"  # a number with a unit
BLANK = "blank"  # an empty cell

# Values of `Cell.column` for a cell that has none.
STRAY = -1
STRADDLING = -2
SHARING = -3
LABEL = -4


# How many elements a key has, in its two readings.
Sizes = tuple[int, int]


class Token(NamedTuple):
    """A token is a word or a mark, with its kind."""

    kind: str
    text: str
    start: int
    end: int


class Reference(NamedTuple):
    """A reference is `Name(i, 'a').suffix`, perhaps with a unit. An index has the kind "index"."""

    name: Token
    arguments: tuple[Token, ...]
    suffix: str
    unit: str

    @property
    def indices(self) -> list[Token]:
        arguments = self.arguments
        return [each for each in arguments if each[0] == "index"] if arguments else []

    @property
    def is_bare(self) -> bool:
        return not (self.arguments or self.suffix or self.unit)

    @property
    def identifier(self) -> str:
        return self.name.text + self.suffix


class Key(NamedTuple):
    """A key is an element, a range or a tuple. `parts` has it without its quotes.

    `January, 1990` may be one element or two: `split_parts` is the second reading.
    """

    parts: Parts
    split_parts: Parts
    elements: tuple[Token, ...]
    text: str
    start: int
    end: int

    @property
    def sizes(self) -> Sizes:
        return len(self.parts), len(self.split_parts)

    def fits(self, dimension: int) -> bool:
        return dimension in (len(self.parts), len(self.split_parts))

    def parts_for(self, dimension: int | None) -> Parts:
        return self.split_parts if dimension == len(self.split_parts) else self.parts


class Head(NamedTuple):
    """A head is the start of a list, table or composite table."""

    kind: str
    target: Reference | None
    operator: str
    start: int
    end: int


class Scalar(NamedTuple):
    """A scalar is the assignment of one value."""

    target: Reference
    operator: str
    value: Token
    start: int
    end: int


class Item(NamedTuple):
    """An item is a member of a set, or a key with a value. `members` are those of a nested set."""

    key: Key
    value: Token | None
    members: tuple[Key, ...]
    start: int
    end: int


class Cell(NamedTuple):
    """A cell is one text of a table line. `left` and `right` (exclusive) are AIMMS positions."""

    kind: str
    text: str
    start: int
    end: int
    left: int
    right: int
    column: int = STRAY

    @property
    def token(self) -> Token:
        return Token(self.kind, self.text, self.start, self.end)

    def overlaps(self, other: Cell) -> bool:
        return self.left < other.right and other.left < self.right

    def placed(self, column: int) -> Cell:
        return tuple.__new__(Cell, (*self[:6], column))


class Column(NamedTuple):
    """A column is a cell of a header, read as a key or, in a composite table, as a reference."""

    cell: Cell
    key: Key | None
    reference: Reference | None


class Header(NamedTuple):
    """A header is the line of column identifiers of a block.

    The first `captions` columns stand above the row identifiers.

    A `broken` header places no entry: it has been reported, and its columns would be guesses.
    That includes one whose cells are parted by a `separator`.
    """

    composite: bool
    columns: tuple[Column, ...]
    lefts: tuple[int, ...]
    rights: tuple[int, ...]
    captions: int
    broken: bool
    start: int
    end: int
    separator: str = ""

    @property
    def places(self) -> int:
        """How many cells a full row has, its identifier included."""
        return len(self.columns) - self.captions + (not self.composite)

    @property
    def is_spaced(self) -> bool:
        """Whether a blank stands between any two column identifiers."""
        return all(map(int.__lt__, self.rights, self.lefts[1:]))

    def above(self, left: int, right: int) -> range:
        """The columns whose identifiers overlap these positions. If none, `start` is the next."""
        return range(bisect_right(self.rights, left), bisect_left(self.lefts, right))

    def name(self, column: int) -> str:
        return shorten(self.columns[column].cell.text)


class Row(NamedTuple):
    """A row is a line of a block. In a `broken` one, which is reported, entries mean nothing."""

    label: Cell | None
    key: Key | None
    cells: list[Cell]
    broken: bool
    start: int
    end: int


Node = Head | Scalar | Item | Header | Row


class Parsed(NamedTuple):
    """This is all that the parser found in one segment of a run."""

    nodes: list[Node]
    oddities: list[Oddity]
    comments: list[Token]

    @property
    def rows(self) -> list[Row]:
        """Those that are not broken."""
        return [node for node in self.nodes if isinstance(node, Row) and not node.broken]

    @property
    def has_stray(self) -> bool:
        """Whether an entry lies under no header, so that its column goes by the rows above."""
        return any(cell.column == STRAY for row in self.rows for cell in row.cells)


def shorten(text: str, limit: int = 60) -> str:
    """Text from the file, cut to fit in a message."""
    if len(text) > limit:
        text = text[: limit - 3] + "..."
    return text if text.isprintable() else "".join(map(_printable, text))


def _printable(character: str) -> str:
    if character.isspace():
        return " "
    return character if character.isprintable() else f"<U+{ord(character):04X}>"
