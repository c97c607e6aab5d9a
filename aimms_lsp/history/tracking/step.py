"""Takes the ledger from one state of a document to the next."""

from collections.abc import Container

from aimms_lsp.history.tracking import guesses
from aimms_lsp.history.tracking.columns import TrackedColumns
from aimms_lsp.history.tracking.continued_lines import ContinuedLine, Difference, Hunk, Splice
from aimms_lsp.history.tracking.line_reader import LineReader
from aimms_lsp.history.tracking.marks import follow, scatter
from aimms_lsp.history.tracking.tracked_rows import TrackedRow
from aimms_lsp.history.tracking.tracked_state import TrackedState

# What one change rewrites beyond this many characters is taken to be regenerated.
MAX_FOLLOWED = 1_000_000
_MANY_LINES = 50
# Of more regenerated lines than these, only those are read that show signs of a push.
_BULK_LINES = 1000


class EditFollower:
    """What moves on the `meant` lines is not reported."""

    def __init__(
        self,
        ledger: TrackedState,
        old: LineReader,
        new: LineReader,
        difference: Difference,
        meant: Container[int],
    ) -> None:
        self._ledger, self._old, self._new = ledger, old, new
        self._difference, self._meant = difference, meant
        self._changes = {change.line: change for change in difference.changes}
        # The columns of the old and the new text, by the line of their header.
        self._were: dict[int, TrackedColumns] = {}
        self._are: dict[int, TrackedColumns] = {}
        self._renewed: set[TrackedColumns] = set()
        self._is_regenerated = guesses.is_regenerated(difference.changes)

    def take(self) -> None:
        ledger, difference = self._ledger, self._difference
        ledger.leave(but={change.origin for change in difference.changes})
        self._were = ledger.by_header_line()
        for span in difference.spans:
            for line in self._old.header_lines(span):
                self._old_columns(line)
        broken = [(h, self._rows_of(h)) for h in difference.hunks if h.only_breaks_lines]
        self._renumber()
        self._follow_headers()
        ledger.recent = set()
        for hunk, rows in broken:
            self._follow_break(hunk, rows)
        self._follow_rows()
        for columns in self._renewed:
            for line, row in ledger.rows_of(columns).items():
                if line not in ledger.recent:
                    self._read(line, row)

    def _old_columns(self, line: int) -> TrackedColumns | None:
        """Those whose header stood on a line."""
        if line not in self._were and (found := self._old.header(line)):
            self._were[line] = TrackedColumns(line, self._old.document.line(line), *found)
            self._ledger.blocks.append(self._were[line])
        return self._were.get(line)

    def _renumber(self) -> None:
        ledger, difference = self._ledger, self._difference
        if not difference.hunks:
            return
        rows, disturbed = ledger.rows, ledger.disturbed
        ledger.rows, ledger.disturbed = {}, set()
        for origin, row in rows.items():
            if (line := difference.line_of(origin)) is not None:
                ledger.rows[line] = row
                ledger.disturbed.update([line] if origin in disturbed else [])
            elif row.displaced:
                ledger.remember(row.text, row.home_names())
        for columns in ledger.blocks:
            line, hunk = difference.line_of(columns.line), difference.hunk_of(columns.line)
            columns.is_deleted |= line is None
            columns.line = hunk.line if hunk and line is None else line or 0

    def _follow_headers(self) -> None:
        self._are = self._ledger.by_header_line()
        for columns in self._ledger.blocks:
            if columns.is_deleted:
                self._find_heir(columns)
            elif change := self._changes.get(columns.line):
                columns.leave(but=follow(columns.marks, columns.text, _splices(change)))
                columns.text = change.text
            header = None if columns.is_deleted else self._new.header_on(columns.line)
            if header != columns.header or (
                columns.line in self._changes and not columns.is_deleted
            ):
                columns.read(self._new.header(columns.line) if header else None)
                self._renewed.add(columns)
                if columns.line in self._meant:
                    self._ledger.recent = set()
                    self._ledger.settle(columns)

    def _find_heir(self, columns: TrackedColumns) -> None:
        """A header that appears where one was deleted goes on from it."""
        for line in range(columns.line - 1, columns.line + 3):
            if line in self._changes and line not in self._are and self._new.header_on(line):
                self._are[line] = columns
                columns.move_to(line, self._changes[line].text)
                return

    def _columns_of(self, line: int) -> TrackedColumns | None:
        """Of a row in the new text. They are tracked from now on."""
        site = self._new.site(line)
        if not site or (top := site.header_line) == line:
            return None
        if top not in self._are and (found := self._new.header(top)):
            self._are[top] = TrackedColumns(top, self._new.document.line(top), *found)
            self._ledger.blocks.append(self._are[top])
        return self._are.get(top)

    def _as_it_was(self, origin: int, known: TrackedRow | None) -> TrackedRow | None:
        site = self._old.site(origin)
        if not site or (top := site.header_line) == origin:
            return known
        if not (columns := self._were.get(top)) and (line := self._difference.line_of(top)):
            columns = self._are.get(line) or self._old_columns(top)
            if columns:
                columns.line, self._are[line] = line, columns
        if not columns or (known and known.columns is columns):
            return known
        if not (cells := self._old.row(site, origin, columns.baseline)):
            return known
        row = TrackedRow(columns, self._old.document.line(origin), cells)
        self._ledger.approve(origin, row.text, columns.baseline_text)
        return row

    def _follow_rows(self) -> None:
        ledger, budget = self._ledger, MAX_FOLLOWED
        have_any_moved = any(columns.header and columns.have_moved for columns in ledger.blocks)
        is_bulk = len(self._changes) > _BULK_LINES
        for line, change in self._changes.items():
            if line in ledger.recent:
                continue
            is_known = line in ledger.rows or ledger.remembers(change.text)
            if not is_known and (budget < 0 or (is_bulk and not guesses.is_pushed(change))):
                continue
            if line in self._meant or (not is_known and self._is_harmless(change)):
                # A row that is not tracked is read under the baseline.
                columns = self._columns_of(line) if have_any_moved else None
                if not (columns and columns.have_moved):
                    ledger.drop(line)
                    continue
            self._follow_row(change)
            budget -= len(change.text) if line in ledger.rows else 0
        for columns in self._renewed if budget < 0 or is_bulk else ():
            columns.settle()

    def _is_harmless(self, change: ContinuedLine) -> bool:
        if change.origin is None or change.text == change.before:
            return True
        return len(self._changes) > _MANY_LINES and guesses.leaves_all_in_place(change)

    def _follow_row(self, change: ContinuedLine) -> None:
        ledger, line = self._ledger, change.line
        row = (
            None if change.origin is None else self._as_it_was(change.origin, ledger.rows.get(line))
        )
        if row and change.splices is None and guesses.is_another_row(change):
            if row.displaced:
                ledger.remember(row.text, row.home_names())
            row = None
        if not row:
            if not (columns := self._columns_of(line)):
                ledger.drop(line)
                return
            row = TrackedRow(columns, change.before, [])
        displaced, homes, places = row.displaced, row.home_names(), row.places()
        if change.splices is None and row.columns in self._renewed:
            row.leave(but=set())
            scatter(row.marks, change.text)
        else:
            row.leave(but=follow(row.marks, change.before, _splices(change)))
        row.text = change.text
        self._read(line, row)
        if any(mark.is_touched for mark in displaced) and not row.is_dormant:
            ledger.remember(change.before, homes)
        is_new_output = self._is_regenerated and change.splices is None and not displaced
        if line in self._meant or (is_new_output and guesses.is_laid_out(row, change, places)):
            row.accept()
        row.restore(ledger.recall(row.text))
        ledger.file(line, row)
        ledger.recent.add(line)

    def _rows_of(self, hunk: Hunk) -> list[TrackedRow | None]:
        lines = range(hunk.origin, hunk.origin + len(hunk.old))
        for line in lines:
            if site := self._old.site(line):
                self._old_columns(site.header_line)
        return [self._as_it_was(line, self._ledger.rows.get(line)) for line in lines]

    def _follow_break(self, hunk: Hunk, rows: list[TrackedRow | None]) -> None:
        """Each character that is no blank is still there, so each mark can go with its first."""
        if not (first := rows[0]) or hunk.line in self._meant:
            return
        parts = [TrackedRow(first.columns, text, []) for text in hunk.new]
        places = dict(zip(_characters(hunk.old), _characters(hunk.new), strict=True))
        for number, row in enumerate(rows):
            for mark in row.marks if row else ():
                if mark.cell and (place := places.get((number, mark.start))):
                    mark.start, mark.end = place[1], place[1] + mark.end - mark.start
                    parts[place[0]].marks.append(mark)
        for line, part in enumerate(parts, hunk.line):
            self._read(line, part)
            self._ledger.recent.add(line)

    def _read(self, line: int, row: TrackedRow) -> None:
        site, columns = self._new.site(line), row.columns
        cells = None
        if site and columns.header and site.header_line == columns.line:
            cells = self._new.row(site, line, site.block.header)
        row.read(cells, columns in self._renewed)
        if cells and self._ledger.is_approved(line, row):
            row.accept()
        self._ledger.file(line, row)


def _splices(change: ContinuedLine) -> list[Splice]:
    return change.splices or [Splice(0, len(change.before), change.text)]


def _characters(lines: list[str]) -> list[tuple[int, int]]:
    return [(n, at) for n, line in enumerate(lines) for at, c in enumerate(line) if not c.isspace()]
