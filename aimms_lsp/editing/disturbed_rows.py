"""A fix puts a disturbed row in order here: it chooses the columns, and rewrites that one line."""

from collections.abc import Iterator
from itertools import pairwise

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.editing.geometry import LABEL_SLOT, ColumnEdges, Piece, draw
from aimms_lsp.editing.placing import aligned, is_flush_right, room
from aimms_lsp.editing.render import indentation
from aimms_lsp.rules.repairs import Placement
from aimms_lsp.source.lines import advance
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import LABEL, STRAY, Cell, Header, Row
from aimms_lsp.syntax.state import Mode, State
from aimms_lsp.syntax.steps import parse_alone


class RowRepair:
    """These are the cells that a line is to have. Those that start at `moving` may shift.

    `origin` is the offset of the line in its run.
    """

    def __init__(self, header: Header, cells: list[Cell], origin: int, line: str) -> None:
        self._header, self.cells, self.origin, self._line = header, list(cells), origin, line
        self._edges = ColumnEdges.of(header, with_captions=True)
        self.moving: set[int] = set()
        self.wants_neat = False
        rest = line[cells[-1].end - origin :]
        self._tail = rest.strip(" \t")
        self._tail_left = advance(0, line[: len(line) - len(rest.lstrip(" \t"))])
        gaps = zip([origin, *(cell.end for cell in cells)], cells, strict=False)
        self.has_notes = any(line[end - origin : cell.start - origin].strip() for end, cell in gaps)

    @property
    def remains(self) -> list[str]:
        """The line that is left if the row is dropped, if any."""
        return [indentation(self._line) + self._tail] if self._tail else []

    def keeps_order(self, at: int, column: int) -> bool:
        after = (cell.column > column or cell.column < 0 for cell in self.cells[at + 1 :])
        return all(cell.column < column for cell in self.cells[:at]) and all(after)

    def placed(self, wanted: list[Placement]) -> list[Cell] | None:
        """The cells, given the columns in which some are `wanted`; None if those do not go round.

        The others keep their column if they can, and else take the nearest that keeps the order.
        """
        given = {self.origin + each.start: each.column for each in wanted}
        named = [self._cell(each.start, each.end) for each in wanted]
        rest = (piece for cell in self.cells for piece in self._without(cell, named))
        row, header = sorted([*named, *rest], key=lambda cell: cell.start), self._header
        label = [] if header.composite else [row.pop(0).placed(LABEL)]
        if label and given.get(label[0].start, LABEL) != LABEL:
            return None
        # The highest column that each entry can have, with room for those after it.
        ceilings = [len(header.columns)]
        for cell in reversed(row):
            ceilings.append(min(ceilings[-1] - 1, given.get(cell.start, ceilings[-1])))
        floor = min([header.captions, *(column for column in given.values() if column >= 0)])
        for at, cell in enumerate(row):
            free = range(floor, ceilings[len(row) - at] + 1)
            column = given.get(cell.start, cell.column)
            if column not in free:
                if cell.start in given or not free:
                    return None
                column = self._edges.nearest(cell.left, cell.right, free)
            row[at], floor = cell.placed(column), column + 1
        return label + row

    def _cell(self, start: int, end: int) -> Cell:
        text, left = self._line[start:end], advance(0, self._line[:start])
        span = self.origin + start, self.origin + end
        return Cell(words.value_kind(text), text, *span, left, left + len(text))

    def _without(self, cell: Cell, named: list[Cell]) -> Iterator[Cell]:
        """What is left of a cell that the parser has joined to entries that are named."""
        cuts = [each for each in named if each.start < cell.end and cell.start < each.end]
        if not cuts:
            yield cell.placed(STRAY) if cell.column == LABEL else cell
            return
        starts, ends = [cell.start, *(c.end for c in cuts)], [*(c.start for c in cuts), cell.end]
        for start, end in zip(starts, ends, strict=True):
            piece = self._line[start - self.origin : end - self.origin]
            if text := piece.strip(" \t"):
                start += piece.index(text) - self.origin
                yield self._cell(start, start + len(text))

    def refitted(self) -> str | None:
        """The new line, or None if it is too tight."""
        cells, pieces = self.cells, list(map(self._wanted, self.cells))
        for at, cell in enumerate(cells):
            if cell.start in self.moving:
                edges = ColumnEdges.of(self._header, with_captions=cell.column != LABEL)
                next_stays = at + 1 < len(cells) and cells[at + 1].start not in self.moving
                free = room(edges, pieces[: at + 1 + next_stays], at, (), gap=1, header_gap=0)
                if not (piece := free.squeezed(pieces[at])):
                    return None
                pieces[at] = piece
        if not _reads_as(line := draw(pieces), cells, self._header):
            return None
        return f"{line} ".ljust(self._tail_left) + self._tail if self._tail else line

    def is_neat(self) -> bool:
        """Whether each moving cell can be flush with its header, and clear of the others."""
        pieces = list(map(self._wanted, self.cells))
        is_under_caption = any(0 <= cell.column < self._header.captions for cell in self.cells)
        are_apart = all(one.right < other.left for one, other in pairwise(pieces))
        return are_apart and pieces[0].left >= 0 and not is_under_caption

    def _wanted(self, cell: Cell) -> Piece:
        """A cell where it would stand if there were room."""
        piece = Piece(cell.text, cell.left, LABEL_SLOT if cell.column == LABEL else cell.column)
        if cell.start not in self.moving:
            return piece
        flush_right = words.is_number(cell.text) and is_flush_right(self._edges, piece.slot)
        return aligned(self._edges, piece, flush_right)


def _reads_as(line: str, cells: list[Cell], header: Header) -> bool:
    nodes = parse_alone(line, State(Mode.ROWS, header.composite, header)).nodes
    if len(nodes) != 1 or not isinstance(row := nodes[0], Row):
        return False
    read = all_cells(row)
    return len(read) == len(cells) and all(
        # An entry that is not moved and has no column of its own stays as it was.
        got.text == wanted.text and (got.column == wanted.column or got.left == wanted.left)
        for got, wanted in zip(read, cells, strict=True)
    )
