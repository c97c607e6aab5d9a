"""This follows the headers of a document through one edit."""

from collections.abc import Container

from aimms_lsp.history.tracking.columns import TrackedColumns
from aimms_lsp.history.tracking.continued_lines import Difference
from aimms_lsp.history.tracking.line_reader import LineReader
from aimms_lsp.history.tracking.marks import follow
from aimms_lsp.history.tracking.tracked_state import TrackedState


class HeaderFollower:
    """This gives the columns above a line of the old or the new text, and tracks them from then on.

    Make it before the state is renumbered. `renewed` are the columns that the edit has changed.
    """

    def __init__(
        self, state: TrackedState, old: LineReader, new: LineReader, difference: Difference
    ) -> None:
        self._state, self._old, self._new, self._difference = state, old, new, difference
        self._changes = {change.line: change for change in difference.changes}
        self.renewed: set[TrackedColumns] = set()
        # The columns of the old and the new text, by the line of their header.
        self._were = state.by_header_line()
        self._are: dict[int, TrackedColumns] = {}
        for span in difference.spans:
            for line in old.header_lines(span):
                self.track_old(line)

    def track_old(self, header_line: int) -> TrackedColumns | None:
        return self._track(self._were, self._old, header_line)

    def _track(
        self, known: dict[int, TrackedColumns], reader: LineReader, line: int
    ) -> TrackedColumns | None:
        if line not in known and (found := reader.header(line)):
            known[line] = TrackedColumns(line, reader.document.line(line), *found)
            self._state.blocks.append(known[line])
        return known.get(line)

    def of_new_row(self, line: int) -> TrackedColumns | None:
        site = self._new.site(line)
        is_row = site and site.header_line != line
        return self._track(self._are, self._new, site.header_line) if site and is_row else None

    def of_old_header(self, origin: int) -> TrackedColumns | None:
        """The columns whose header stood on a line of the old text."""
        if (columns := self._were.get(origin)) or not (line := self._difference.line_of(origin)):
            return columns
        if columns := self._are.get(line) or self.track_old(origin):
            columns.line, self._are[line] = line, columns
        return columns

    def follow(self, meant: Container[int]) -> None:
        self._are = self._state.by_header_line()
        for columns in self._state.blocks:
            if columns.is_deleted:
                self._find_heir(columns)
            elif change := self._changes.get(columns.line):
                columns.leave(but=follow(columns.marks, columns.text, change.splices_or_whole))
                columns.text = change.text
            header = None if columns.is_deleted else self._new.header_on(columns.line)
            is_edited = columns.line in self._changes and not columns.is_deleted
            if is_edited or header != columns.header:
                columns.read(self._new.header(columns.line) if header else None)
                self.renewed.add(columns)
                if columns.line in meant:
                    self._state.settle(columns)

    def _find_heir(self, columns: TrackedColumns) -> None:
        """A header that appears where one was deleted goes on from it."""
        for line in range(columns.line - 1, columns.line + 3):
            if line in self._changes and line not in self._are and self._new.header_on(line):
                self._are[line] = columns
                columns.move_to(line, self._changes[line].text)
                return
