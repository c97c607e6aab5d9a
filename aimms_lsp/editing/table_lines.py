"""A table that is being changed consists of these blocks and lines."""

from dataclasses import dataclass, field
from enum import Enum, auto

from aimms_lsp.editing.proof import EditError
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
    def comments(self) -> list[str]:
        return [*self.notes.values(), *filter(None, [self.tail])]


@dataclass(eq=False)
class EditableBlock:
    """This is a block of a table. Its `source` lines stay as they are, until it is touched."""

    lines: list[TableLine]
    block: Block | None = None
    source: list[str] | None = None
    plus_in_header: bool = False
    # Why its lines cannot be written anew, and why its columns cannot move.
    obstacle: str | None = None
    pinned: str | None = None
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
        if reason := (moves_columns and self.pinned) or self.obstacle:
            raise EditError(reason)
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
