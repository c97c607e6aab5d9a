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
    obstacle: str | None = None

    @property
    def header(self) -> TableLine:
        return next(line for line in self.lines if line.kind is LineKind.HEADER)

    @property
    def rows(self) -> list[TableLine]:
        return [line for line in self.lines if line.kind is LineKind.ROW]

    @property
    def celled(self) -> list[TableLine]:
        return [line for line in self.lines if line.texts]

    def touch(self) -> "EditableBlock":
        if self.obstacle:
            raise EditError(self.obstacle)
        self.source = None
        return self
