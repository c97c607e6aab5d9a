"""A table that is being changed consists of these blocks and lines."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from aimms_lsp.editing.grid import Grid
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.remarks import RULER, Remark
from aimms_lsp.syntax.sections import Block


class LineKind(Enum):
    """This says what a line of a table is."""

    HEADER = auto()
    ROW = auto()
    REMARK = auto()  # a comment that keeps to the columns
    TEXT = auto()  # any other line, which is all `tail`
    VERBATIM = auto()  # likewise, within a comment of several lines


@dataclass(eq=False)
class TableLine:
    """This is a line of a table, which stood on line `origin`.

    `texts` are by slot: the row identifier, or a caption, is first.
    """

    kind: LineKind
    texts: list[str] = field(default_factory=list)
    tail: str = ""
    origin: int | None = None
    mark: str = ""
    notes: dict[int, str] = field(default_factory=dict)
    old_texts: tuple[str, ...] = field(init=False)
    old_tail: str = field(init=False)

    def __post_init__(self) -> None:
        self.old_texts = () if self.origin is None else tuple(self.texts)
        self.old_tail = self.tail

    @property
    def is_real(self) -> bool:
        """Whether it is the header or a row."""
        return self.kind in (LineKind.HEADER, LineKind.ROW)

    @property
    def is_prose(self) -> bool:
        """Whether it is a comment that has nothing to do with the columns."""
        return not self.texts and bool(self.tail.strip()) and not RULER.fullmatch(self.tail)

    @property
    def comments(self) -> list[str]:
        return [*self.notes.values(), *filter(None, [self.tail])]


@dataclass(eq=False)
class EditableBlock:
    """This is a block of a table. Its `source` lines stay as they are, until it is touched."""

    lines: list[TableLine]
    block: Block | None = None
    source: list[str] | None = None
    plus_in_header: bool = False
    # Why its lines cannot be written anew, and the line of a comment that holds its columns.
    obstacle: str | None = None
    pinned_by: int | None = None
    # The line with its `+` alone, and for each slot the one that it was, if any.
    opening: list[str] = field(default_factory=list)
    slots: list[int | None] = field(default_factory=list)

    @property
    def header(self) -> TableLine:
        return next(line for line in self.lines if line.kind is LineKind.HEADER)

    @property
    def rows(self) -> list[TableLine]:
        return [line for line in self.lines if line.kind is LineKind.ROW]

    @property
    def celled(self) -> list[TableLine]:
        return [line for line in self.lines if line.texts]

    def touch(self, moves_columns: bool = True) -> "EditableBlock":
        if moves_columns and self.pinned_by is not None:
            comment = f"The comment on line {self.pinned_by + 1}"
            raise EditError(f"{comment} does not keep to the columns, so they cannot move")
        if self.obstacle:
            raise EditError(self.obstacle)
        self.source = None
        return self

    def arrange_columns(self, columns: list[tuple[int | None, str]]) -> None:
        """Each column is to have the cells of that slot, or none, under that name."""
        slots = [slot for slot, _ in columns]
        places = {slot: at for at, slot in reversed(list(enumerate(slots)))}
        for line in self.celled:
            line.texts = ["" if slot is None else line.texts[slot] for slot in slots]
            if line.notes:
                lost = [note for slot, note in line.notes.items() if slot not in places]
                line.tail = " ".join(filter(None, [*lost, line.tail]))
                line.notes = {places[at]: note for at, note in line.notes.items() if at in places}
        self.header.texts = [name for _, name in columns]
        self.slots = [None if slot is None else self.slots[slot] for slot in slots]


def lines_of(grid: Grid) -> Iterator[TableLine]:
    """A caption goes above the row identifiers."""
    skipped = int(grid.has_bare_caption)
    notes: dict[int, dict[int, str]] = {}
    for (number, slot), note in grid.notes.items():
        notes.setdefault(number, {})[max(slot - skipped, 0)] = note
    for number, row in zip(grid.lines, zip(*grid.columns, strict=True), strict=True):
        is_header = number == grid.lines[0]
        texts = [row[skipped * is_header], *row[1 + skipped :]]
        kind, tail = LineKind.HEADER if is_header else LineKind.ROW, grid.tails.get(number, "")
        yield TableLine(kind, texts, tail, number, notes=notes.get(number, {}))
    for number, (mark, texts, tail) in grid.remarks.items():
        yield TableLine(LineKind.REMARK, [texts[0], *texts[1 + skipped :]], tail, number, mark)


def grid_of(lines: list[TableLine], composite: bool, plus: bool = False) -> Grid:
    """Its lines count from 0."""
    real = {at: line.texts for at, line in enumerate(lines) if line.is_real}
    grid = Grid.of(list(map(list, zip(*real.values(), strict=True))), composite)
    grid.lines, grid.plus = list(real), plus
    for at, line in enumerate(lines):
        if line.kind is LineKind.REMARK:
            grid.remarks[at] = Remark(line.mark, line.texts, line.tail)
        elif not line.texts:
            (grid.others if line.kind is LineKind.TEXT else grid.verbatim)[at] = line.tail
        elif line.tail or line.notes:
            grid.tails |= {at: line.tail} if line.tail else {}
            grid.notes |= {(at, slot): note for slot, note in line.notes.items()}
    return grid
