"""A mark stays with one cell of a line while the line is edited, whatever it parses as."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from aimms_lsp.history.tracking.continued_lines import Splice
from aimms_lsp.syntax.nodes import LABEL, Cell


@dataclass(eq=False, slots=True)
class TrackedColumn:
    """This is a column, which stays the same one when its identifier is edited or moved."""

    name: str


@dataclass(eq=False, slots=True)
class Mark:
    """A mark follows one cell.

    `text` is what the cell held when the user last left it; it is empty for a new cell.

    `cell` is what stands there now, in column `standing`. The mark of a deleted cell has no width,
    and hands its `home` on to what is typed in its place. An entry that has come from another row
    has the name of that as its `former_row`.
    """

    start: int
    end: int
    text: str = ""
    home: TrackedColumn | None = None
    cell: Cell | None = None
    standing: TrackedColumn | None = None
    former_row: str = ""
    is_fused: bool = False

    @property
    def is_touched(self) -> bool:
        return self.cell is None or (self.cell.text != self.text and not self.is_fused)

    @property
    def has_become_label(self) -> bool:
        return bool(self.home and self.cell and self.cell.column == LABEL)

    @property
    def is_displaced(self) -> bool:
        """It has come to stand in another column or row, through no edit of its own."""
        has_columns = bool(self.home and self.standing) or self.has_become_label
        has_moved = self.standing is not self.home or bool(self.former_row)
        return has_columns and has_moved and not self.is_touched

    def accept(self) -> None:
        """What it holds now belongs where it stands."""
        if self.cell:
            self.text, self.home, self.former_row = self.cell.text, self.standing, ""
            self.is_fused = False


def shift(marks: list[Mark], splice: Splice) -> Iterator[Mark]:
    """Moves marks along with a splice, and gives those that it touches.

    Those that it cuts into then share one span, for `attach` to sort out.
    """
    start, end, text = splice
    growth = len(text) - (end - start)
    cut = [m for m in marks if m.start < end and start < m.end and m.start < m.end]
    span = min([start, *(m.start for m in cut)]), max([end, *(m.end for m in cut)]) + growth
    inside = set(cut)
    for mark in marks:
        if start <= mark.end and mark.start <= end:
            yield mark
        if mark in inside:
            mark.start, mark.end = span
        elif mark.end > start and mark.start >= end:
            mark.start, mark.end = mark.start + growth, mark.end + growth
        elif mark.start > start:
            mark.start = mark.end = start


def attach(
    marks: list[Mark], cells: list[Cell], belongs: Callable[[Mark, Cell], bool] | None = None
) -> list[Mark]:
    """Gives each mark its cell, and each other cell a new mark. Returns them all, in order.

    `belongs` tells whether a cell is in a mark's column, for when that is the best guide.
    """
    free = {(cell.start, cell.end, cell.text): cell for cell in cells}
    loose: dict[tuple[int, int], list[Mark]] = defaultdict(list)
    for mark in marks:
        mark.cell = free.pop((mark.start, mark.end, mark.text), None)
        if not mark.cell:
            loose[mark.start, mark.end].append(mark)
    for (start, end), group in sorted(loose.items(), key=lambda each: each[0][0] == each[0][1]):
        near = [c for c in free.values() if c.start < max(end, start + 1) and start < c.end]
        for mark, cell in _pairs(group, near, belongs):
            mark.cell = free.pop((cell.start, cell.end, cell.text))
    edited = [mark.cell for mark in marks if mark.cell and mark.is_touched]
    for mark in marks:
        # Two cells that have run together may part again.
        shared = (c for c in edited if c.start < mark.end and mark.start < min(c.end, mark.end))
        if place := mark.cell or next(shared, None):
            mark.start, mark.end = place.start, place.end
        else:
            mark.end, mark.text = mark.start, ""
    new = (Mark(cell.start, cell.end, cell=cell) for cell in free.values())
    kept = (mark for mark in marks if mark.cell or mark.home)
    return sorted([*kept, *new], key=lambda mark: mark.start)


def _pairs(
    marks: list[Mark], cells: list[Cell], belongs: Callable[[Mark, Cell], bool] | None
) -> list[tuple[Mark, Cell]]:
    """For the marks of one span, and the cells in it."""
    if len(marks) == len(cells):
        return list(zip(marks, cells, strict=True))
    if len(marks) == 1 or len(cells) == 1:
        # What is typed at the start of a cell is parted from it last.
        alike = [(m, c) for m in marks for c in cells if m.text == c.text]
        at_home = [pair for pair in alike if belongs and belongs(*pair)]
        return (at_home or alike)[-1:] or list(zip(marks, cells, strict=False))
    pairs = []
    if belongs:
        pairs = [(m, c) for m in marks for c in cells if m.text == c.text and belongs(m, c)]
        pairs = list({cell: (mark, cell) for mark, cell in pairs}.values())
        taken = {each for pair in pairs for each in pair}
        marks, cells = [m for m in marks if m not in taken], [c for c in cells if c not in taken]
    matcher = SequenceMatcher(None, [m.text for m in marks], [c.text for c in cells], False)
    for _, low, high, start, stop in matcher.get_opcodes():
        if high - low == stop - start:
            pairs += zip(marks[low:high], cells[start:stop], strict=True)
    return pairs


def follow(marks: list[Mark], text: str, splices: list[Splice]) -> set[Mark]:
    """Takes the marks of a line through its splices, and returns those that were touched."""
    touched: set[Mark] = set()
    for splice in splices:
        touched.update(shift(marks, splice.narrowed(text)))
        text = splice.applied(text)
    return touched


def scatter(marks: list[Mark], text: str) -> None:
    """For a line that was written anew as `text`: any mark may be anywhere in it."""
    for mark in marks:
        mark.start, mark.end = 0, len(text)
