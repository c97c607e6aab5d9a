"""This holds what is tracked of one document: a few rows, and the columns of their blocks."""

from collections.abc import Container

from aimms_lsp.history.tracking.columns import TrackedColumns
from aimms_lsp.history.tracking.continued_lines import Difference
from aimms_lsp.history.tracking.tracked_rows import TrackedRow

_MAX_REMEMBERED = 256
_MAX_APPROVED = 20_000
_MAX_DORMANT_BLOCKS = 8


class TrackedState:
    """This is all that is tracked between two edits.

    Rows are by line. What was typed on the `recent` lines may not be finished.
    """

    def __init__(self) -> None:
        self.blocks: list[TrackedColumns] = []
        self.rows: dict[int, TrackedRow] = {}
        self.disturbed: set[int] = set()
        self.recent: set[int] = set()
        self._remembered: dict[str, dict[int, str]] = {}
        self._approved: dict[int, None] = {}

    def by_header_line(self) -> dict[int, TrackedColumns]:
        return {columns.line: columns for columns in self.blocks if not columns.is_deleted}

    def rows_of(self, columns: TrackedColumns) -> dict[int, TrackedRow]:
        return {line: row for line, row in self.rows.items() if row.columns is columns}

    def file(self, line: int, row: TrackedRow) -> None:
        self.rows[line] = row
        (self.disturbed.add if row.is_disturbed else self.disturbed.discard)(line)

    def drop(self, line: int) -> None:
        self.rows.pop(line, None)
        self.disturbed.discard(line)

    def renumber(self, difference: Difference) -> None:
        """From now on, lines count in the new text, and none of them is recent."""
        self.recent = set()
        if not difference.hunks:
            return
        rows, disturbed = self.rows, self.disturbed
        self.rows, self.disturbed = {}, set()
        for origin, row in rows.items():
            if (line := difference.line_of(origin)) is not None:
                self.rows[line] = row
                self.disturbed.update([line] if origin in disturbed else [])
            elif row.displaced:
                self.remember(row.text, row.home_names())
        for columns in self.blocks:
            line, hunk = difference.line_of(columns.line), difference.hunk_of(columns.line)
            columns.is_deleted |= line is None
            columns.line = hunk.line if hunk and line is None else line or 0

    def settle(self, columns: TrackedColumns) -> None:
        """All rows that are not tracked are in place under today's header."""
        columns.settle()
        for line, row in self.rows_of(columns).items():
            if row.is_at_rest and line not in self.recent:
                self.drop(line)

    def leave(self, but: Container[int | None]) -> None:
        """The user has gone on from all lines but these. What is in order is forgotten."""
        for line in self.recent:
            if line not in but and (row := self.rows.get(line)):
                row.leave(set())
                if row.is_at_rest and not row.columns.have_moved:
                    self.drop(line)
        dormant = [columns for columns in self.blocks if not columns.header]
        in_use = {row.columns for row in self.rows.values()}
        self.blocks = dormant[-_MAX_DORMANT_BLOCKS:] + [
            columns
            for columns in self.blocks
            if columns.header and (columns.have_moved or columns in in_use or columns.line in but)
        ]
        for columns in self.blocks:
            if columns.line not in but:
                columns.leave(set())

    def approve(self, line: int, text: str, header: str) -> None:
        """So the row was meant, and is meant again if undo or redo leads back to it."""
        self._approved[hash((line, text, header))] = None
        if len(self._approved) > _MAX_APPROVED:
            self._approved = dict.fromkeys(list(self._approved)[_MAX_APPROVED // 2 :])

    def is_approved(self, line: int, text: str, header: str) -> bool:
        return hash((line, text, header)) in self._approved

    def remember(self, text: str, homes: dict[int, str]) -> None:
        """A displaced entry was deleted or overwritten, and undo may bring it back."""
        self._remembered[text] = homes
        if len(self._remembered) > _MAX_REMEMBERED:
            del self._remembered[next(iter(self._remembered))]

    def remembers(self, text: str) -> bool:
        return text in self._remembered

    def recall(self, text: str) -> dict[int, str]:
        return self._remembered.pop(text, {})
