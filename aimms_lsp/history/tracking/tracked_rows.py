"""This follows the entries of one row: where each belongs, and where it stands."""

from aimms_lsp.history.tracking.columns import TrackedColumns
from aimms_lsp.history.tracking.line_reader import words
from aimms_lsp.history.tracking.marks import Mark, TrackedColumn, attach
from aimms_lsp.rules.history.entry_changed_column import Home
from aimms_lsp.syntax.nodes import LABEL, Cell


def _column(cell: Cell | None, columns: list[TrackedColumn]) -> TrackedColumn | None:
    return columns[cell.column] if cell and 0 <= cell.column < len(columns) else None


class TrackedRow:
    """This is a row whose entries are followed. It is dormant while it does not read as a row."""

    def __init__(self, columns: TrackedColumns, text: str, cells: list[Cell]) -> None:
        """The cells are as they read under the baseline."""
        self.columns = columns
        self.text = text
        self.is_dormant = False
        # What was a row of its own, until it was joined to this line behind a `!`.
        self.swallowed = ""
        self.marks = [Mark(c.start, c.end, c.text, _column(c, columns.then), c) for c in cells]
        for mark in self.marks:
            mark.standing = mark.home

    @property
    def entries(self) -> list[tuple[Mark, Cell]]:
        return [(m, m.cell) for m in self.marks if m.cell and m.cell.column != LABEL]

    @property
    def displaced(self) -> list[Mark]:
        return [] if self.is_dormant else [mark for mark in self.marks if mark.is_displaced]

    @property
    def is_disturbed(self) -> bool:
        """An entry is displaced, has lost its column, or has become a part of the comment."""
        has_stray = any(m.home and not m.standing for m, _ in self.entries)
        return has_stray or bool(self.displaced or self.swallowed)

    @property
    def is_at_rest(self) -> bool:
        """Nothing is lost if the row is forgotten."""
        has_become_label = any(mark.has_become_label for mark in self.marks)
        return not (self.is_dormant or self.is_disturbed or has_become_label)

    def homes(self) -> tuple[Home, ...]:
        return () if self.is_dormant else tuple(filter(None, map(self._home, self.marks)))

    def _home(self, mark: Mark) -> Home | None:
        if not (mark.cell and mark.home):
            return None
        column = self.columns.numbers.get(mark.home, -1)
        if (column < 0 or mark.has_become_label) and not mark.is_displaced:
            return None
        gone = mark.home.name if column < 0 else ""
        start, is_touched = mark.cell.start, mark.is_touched
        return Home(start, column, is_touched, gone, mark.former_row, mark.has_become_label)

    def name_before(self, mark: Mark) -> str:
        """The row's identifier. Of a composite table, all that stands before an entry."""
        cells = [each.text for each in self.marks if each.cell and each.start < mark.start]
        return " ".join(cells if self.columns.baseline.composite else cells[:1])

    def places(self) -> dict[Mark, int]:
        return {mark: cell.left for mark, cell in self.entries}

    def home_names(self) -> dict[int, str]:
        """By where the entries start."""
        return {m.start: m.home.name for m in self.marks if m.home and not m.is_touched}

    def restore(self, home_names: dict[int, str]) -> None:
        columns = {column.name: column for column in self.columns.now} if home_names else {}
        for mark, cell in self.entries:
            if home := columns.get(home_names.get(mark.start, "")):
                mark.text, mark.home = cell.text, home

    def leave(self, but: set[Mark]) -> None:
        """The user has moved on from all cells but these: what was typed belongs where it is."""
        if self.is_dormant:
            return
        is_sound = all(mark.standing for mark, _ in self.entries)
        is_meant = is_sound and not self.displaced
        for mark in self.marks:
            if mark.cell and mark.is_touched and mark not in but:
                is_home = mark.standing is mark.home and (is_sound or mark.text)
                if is_meant or is_home or mark.cell.column == LABEL:
                    mark.accept()

    def accept(self) -> None:
        self.swallowed = ""
        for mark in self.marks:
            mark.accept()

    def read(self, cells: list[Cell] | None, under_new_header: bool) -> None:
        """The cells are as they read today, or None if the line is no row of these columns."""
        now = self.columns.now

        def belongs(mark: Mark, cell: Cell) -> bool:
            return mark.home is not None and _column(cell, now) is mark.home

        self.is_dormant = cells is None
        comment = self.text[cells[-1].end if cells else 0 :].partition("!")[2]
        self.swallowed = self.swallowed if self.swallowed in comment else ""
        self.marks = attach(
            self.marks, cells or words(self.text), belongs if under_new_header else None
        )
        self._note_fused_entry()
        taken = {mark.home for mark in self.marks if mark.cell}
        for mark in self.marks:
            mark.standing = _column(mark.cell, now)
            if mark.former_row and mark.former_row == self.name_before(mark):
                mark.former_row = ""
            if not mark.home and mark.standing not in taken:
                mark.home = mark.standing
            elif mark.home and mark.standing and mark.home not in self.columns.numbers:
                is_heir = mark.home.name == mark.standing.name
                mark.home = mark.standing if is_heir else mark.home
        if under_new_header and self._means_the_same():
            for mark in self.displaced:
                mark.home = mark.standing

    def _note_fused_entry(self) -> None:
        """An entry that has run into the row's identifier has become a part of that."""
        label = next((m.cell for m in self.marks if m.cell and m.cell.column == LABEL), None)
        for mark in self.marks if label and not self.is_dormant else ():
            is_fused = label and not mark.cell and mark.text and label.text.endswith(mark.text)
            mark.is_fused = bool(is_fused and mark.home and label and mark.start == label.start)
            if mark.is_fused:
                mark.cell = label

    def _means_the_same(self) -> bool:
        """Equal values have changed places, or columns have taken each other's names."""
        header = self.columns.header
        if not (header and (displaced := self.displaced)):
            return False
        held = {header.columns[c.column].cell.text: c.text for m, c in self.entries if m.standing}
        return all(mark.home and held.get(mark.home.name) == mark.text for mark in displaced)
