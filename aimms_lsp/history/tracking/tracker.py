"""This is the history of an open file: which entries its edits have put in another column.

A row is tracked from its first edit, until it is in order and the user has gone elsewhere. So a
keystroke costs the same in any table, and only an edit of a header looks at all its rows.
"""

from collections.abc import Container, Iterator
from contextlib import contextmanager
from copy import copy

from aimms_lsp.history.tracking import unedited
from aimms_lsp.history.tracking.columns import TrackedColumns
from aimms_lsp.history.tracking.continued_lines import ContinuedLine, Difference, Splice
from aimms_lsp.history.tracking.intended import Intended, IntendedText, state
from aimms_lsp.history.tracking.line_reader import LineReader
from aimms_lsp.history.tracking.step import follow_edit
from aimms_lsp.history.tracking.tracked_rows import TrackedRow
from aimms_lsp.history.tracking.tracked_state import TrackedState
from aimms_lsp.rules.history.entry_changed_column import History, Homes
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.document import Document


class Tracker(History):
    """A tracker follows the edits of one document, as evidence for `entry-changed-column`."""

    # Of one block, no more rows are reported at a time.
    max_rows = 500
    marks_each_entry = True

    def __init__(self, document: Document) -> None:
        self._document = document
        self._state = TrackedState()
        self._intended = Intended()

    @contextmanager
    def following(self, typed: dict[int, list[Splice]]) -> Iterator[None]:
        """Edit the document within this. Fill in `typed` if each edit stays within a line."""
        old = copy(self._document)
        old.runs, old.sections = list(old.runs), list(old.sections)
        yield
        try:
            self._follow(old, typed)
        except Exception:
            # A state that is half way must not spoil all later edits.
            self._state = TrackedState()
            raise

    def _follow(self, old: Document, typed: dict[int, list[Splice]]) -> None:
        before, difference = LineReader(old), Difference(old, self._document, typed)
        meant = self._intended.reached(self._document, difference.changes)
        if meant:
            self._note_way_back(before, meant, difference.changes)
        lines = meant.lines if meant else {}
        follow_edit(self._state, before, LineReader(self._document), difference, lines)

    def _note_way_back(
        self, old: LineReader, meant: IntendedText, changes: list[ContinuedLine]
    ) -> None:
        origins = {c.origin: c.before for c in changes if c.line in meant.lines and c.origin}
        if meant not in self._intended.visited and origins.keys().isdisjoint(self.doubtful_lines()):
            headers = {site.header_line for site in map(old.site, origins) if site} - origins.keys()
            back = state(origins.items(), ((at, old.document.line(at)) for at in headers))
            self._intended.visited += meant, back

    def expect(self, edits: list[LineEdit]) -> None:
        """These edits of ours may be applied. What they move is meant, unless it was in doubt."""
        reader, doubtful = LineReader(self._document), self.doubtful_lines()
        lines: dict[int, str] = {}
        headers: dict[int, int] = {}
        growth = 0
        for start, stop, new in edits:
            site = reader.site(start)
            if not doubtful.isdisjoint((*range(start, stop), site and site.header_line)):
                return
            if site:
                headers.setdefault(site.header_line, site.header_line + growth)
            lines.update(enumerate(new, start + growth))
            growth += len(new) - (stop - start)
        kept = ((at, self._document.line(was)) for was, at in headers.items() if at not in lines)
        if headers:
            self._intended.offered.append(state(lines.items(), kept))

    def doubtful_lines(self) -> set[int]:
        """The disturbed rows that are tracked, and the headers that may have disturbed others."""
        moved = (c.line for c in self._state.blocks if c.header and c.have_moved)
        return self._state.disturbed.union(moved)

    def homes(self, file: File) -> Iterator[Homes | None]:
        for columns in list(self._state.blocks) if file.document is self._document else ():
            for found in self.disturbed(columns, self.max_rows):
                yield found and Homes(found[0], found[1].homes(), found[1].swallowed)

    def columns_at(self, line: int) -> TrackedColumns | None:
        """Those of the block on a line, if they are tracked."""
        site = LineReader(self._document).site(line)
        return self._state.by_header_line().get(site.header_line) if site else None

    def disturbed(
        self, columns: TrackedColumns, limit: int
    ) -> Iterator[tuple[int, TrackedRow] | None]:
        """The rows of a block in which an entry is not where it belongs, and pauses."""
        if not columns.header:
            return
        tracked, reader = self._state, LineReader(self._document)
        own = sorted(n for n in tracked.disturbed if tracked.rows[n].columns is columns)
        for line in own[:limit]:
            if (site := reader.site(line)) and site.header_line == columns.line:
                yield line, tracked.rows[line]
        if columns.have_moved:
            count = 0
            for found in unedited.disturbed(reader, columns, tracked.rows):
                yield found
                if (count := count + bool(found)) >= limit:
                    return
            if not count:
                tracked.settle(columns)

    def accept(self, columns: TrackedColumns, lines: Container[int] | None = None) -> None:
        """The entries of these rows, or of the whole block, belong where they stand."""
        for line, row in self._state.rows_of(columns).items():
            if lines is None or line in lines:
                row.accept()
                self._state.file(line, row)
                self._state.approve(line, row.text, columns.text)
        if lines is None and columns.have_moved:
            texts = columns.baseline_text, columns.text
            self._intended.visited += (state([(columns.line, text)], ()) for text in texts)
            columns.settle()
