"""This follows the columns of a block through the edits of its header."""

from aimms_lsp.history.tracking.line_reader import layout, words
from aimms_lsp.history.tracking.marks import Mark, TrackedColumn, attach, scatter
from aimms_lsp.syntax.nodes import Cell, Header


class TrackedColumns:
    """These are the columns of a block. `header` is None while their line holds no sound one.

    Rows that nobody has edited are not tracked: their entries belong where the `baseline` puts
    them, the last header under which they were all known to be in place.
    """

    def __init__(self, line: int, text: str, header: Header, cells: list[Cell]) -> None:
        self.line, self.text = line, text
        self.is_deleted = False
        self.now = [TrackedColumn(cell.text) for cell in cells]
        self.marks = [
            Mark(cell.start, cell.end, cell.text, column, cell)
            for cell, column in zip(cells, self.now, strict=True)
        ]
        self.header: Header | None = header
        self.numbers = {column: at for at, column in enumerate(self.now)}
        self.baseline, self.then, self.baseline_text = header, self.now, text

    @property
    def have_moved(self) -> bool:
        """Since the baseline."""
        is_same = self.header and layout(self.header) == layout(self.baseline)
        return not is_same or self.now != self.then

    def settle(self) -> None:
        if self.header:
            self.baseline, self.then, self.baseline_text = self.header, self.now, self.text

    def move_to(self, line: int, text: str) -> None:
        self.line, self.text, self.is_deleted = line, text, False
        scatter(self.marks, text)

    def leave(self, but: set[Mark]) -> None:
        """The user has moved on from all cells but these: what they hold is their name now."""
        for mark in self.marks:
            if mark.cell and mark.home and mark not in but and self.header:
                mark.text = mark.home.name = mark.cell.text

    def read(self, found: tuple[Header, list[Cell]] | None) -> None:
        self.header, cells = found or (None, words(self.text))
        self.marks = attach(self.marks, cells)
        if not self.header:
            return
        present = [mark for mark in self.marks if mark.cell]
        self._recognise(present)
        for mark in present:
            assert mark.cell
            mark.home = mark.home or TrackedColumn(mark.cell.text)
        self.now = [mark.home for mark in present if mark.home]
        self.numbers = {column: at for at, column in enumerate(self.now)}
        self.marks = [mark for mark in self.marks if mark.cell or mark.home not in self.numbers]

    def _recognise(self, present: list[Mark]) -> None:
        """A column that was cut and pasted, or typed again, is known by its name or its place."""
        assert self.header
        named = {mark.cell.text: mark for mark in present if mark.cell}
        known = {column.name: column for column in self.then}
        if named.keys() == known.keys() and len(present) == len(named) == len(self.then):
            for name, mark in named.items():
                mark.home = known[name]
            return
        holders, old = {mark.home: mark for mark in present}, set(self.then)
        for column in self.then:
            heir, holder = named.get(column.name), holders.get(column)
            if not heir or (holder and not holder.is_touched):
                continue
            if heir.home not in old or not (heir.text or holder):
                holders.pop(heir.home, None)
                heir.home, holders[column] = column, heir
                if holder:
                    holder.home = None
        for at, column in enumerate(self.then):
            above = self.header.above(self.baseline.lefts[at], self.baseline.rights[at])
            if column not in holders and len(above) == 1 and present[above[0]].home not in old:
                present[above[0]].home = column
