"""This follows the rows of a document through one edit."""

from collections.abc import Container
from dataclasses import replace

from aimms_lsp.history.tracking import guesses
from aimms_lsp.history.tracking.continued_lines import ContinuedLine, Hunk
from aimms_lsp.history.tracking.followed_headers import HeaderFollower
from aimms_lsp.history.tracking.line_reader import LineReader
from aimms_lsp.history.tracking.marks import follow, scatter
from aimms_lsp.history.tracking.tracked_rows import TrackedRow
from aimms_lsp.history.tracking.tracked_state import TrackedState

# What one change rewrites beyond this many characters is taken to be regenerated.
_MAX_FOLLOWED = 1_000_000
_MANY_LINES = 50
# Of more regenerated lines than these, only those are read that show signs of a push.
_BULK_LINES = 1000


class RowFollower:
    """This files each edited row in the state as `recent`, with its entries where they are now."""

    def __init__(
        self,
        state: TrackedState,
        old: LineReader,
        new: LineReader,
        headers: HeaderFollower,
        meant: Container[int],
    ) -> None:
        self._state, self._old, self._new = state, old, new
        self._headers, self._meant = headers, meant

    def _as_it_was(self, origin: int, known: TrackedRow | None) -> TrackedRow | None:
        site = self._old.site(origin)
        if not site or site.header_line == origin:
            return known
        columns = self._headers.of_old_header(site.header_line)
        if not columns or (known and known.columns is columns):
            return known
        if not (cells := self._old.row(site, origin, columns.baseline)):
            return known
        row = TrackedRow(columns, self._old.document.line(origin), cells)
        self._state.approve(origin, row.text, columns.baseline_text)
        return row

    def as_they_were(self, hunk: Hunk) -> list[TrackedRow | None]:
        """The first and the last old row of a hunk. Ask before the state is renumbered."""
        lines = hunk.origin, hunk.origin + len(hunk.old) - 1
        for site in filter(None, map(self._old.site, lines)):
            self._headers.track_old(site.header_line)
        return [self._as_it_was(line, self._state.rows.get(line)) for line in lines]

    def follow_cut(self, hunk: Hunk, old_rows: list[TrackedRow | None]) -> None:
        """For rows that were joined or broken. Each mark goes with its first character."""
        if len(hunk.old) == 1 and not (old_rows[0] and old_rows[0].swallowed):
            # A comment that is broken may be joined again.
            self._state.approve(hunk.line, hunk.old[0], "")
        if not (first := old_rows[0] or old_rows[1]) or hunk.line in self._meant:
            return
        for old_row in filter(None, old_rows):
            old_row.leave(but=set())
        parts = {at: TrackedRow(first.columns, hunk.new[at], []) for at in (0, len(hunk.new) - 1)}
        for number, row in dict(zip((0, len(hunk.old) - 1), old_rows, strict=True)).items():
            for mark in row.marks if row else ():
                if row and mark.cell and (place := hunk.survivors.get((number, mark.start))):
                    part, start = place
                    moved = replace(mark, start=start, end=start + mark.end - mark.start)
                    if (number or part) and mark.home and not mark.former_row:
                        moved.former_row = row.name_before(mark)
                    parts[part].marks.append(moved)
        tail = [start for (number, _), (_, start) in hunk.survivors.items() if number]
        if tail and old_rows[1] and not self._state.is_approved(hunk.line, hunk.new[0], ""):
            parts[0].swallowed = hunk.new[0][min(tail) :].strip()
        for at, row in parts.items():
            self._read(hunk.line + at, row)
            self._state.recent.add(hunk.line + at)

    def follow(self, changes: list[ContinuedLine]) -> None:
        state, budget = self._state, _MAX_FOLLOWED
        is_bulk, is_regenerated = len(changes) > _BULK_LINES, guesses.is_regenerated(changes)
        have_any_moved = any(columns.header and columns.have_moved for columns in state.blocks)
        for change in changes:
            line = change.line
            is_known = line in state.rows or state.remembers(change.text)
            is_too_much = budget < 0 or (is_bulk and not guesses.is_pushed(change))
            if line in state.recent or (is_too_much and not is_known):
                continue
            is_safe = line in self._meant or (not is_known and _is_harmless(change, len(changes)))
            if is_safe and not (have_any_moved and self._has_moved_header(line)):
                state.drop(line)
                continue
            self._follow_row(change, is_regenerated)
            budget -= len(change.text) if line in state.rows else 0
        for columns in self._headers.renewed if budget < 0 or is_bulk else ():
            columns.settle()

    def _has_moved_header(self, line: int) -> bool:
        """Then the row must be tracked, since all others are read under the header as it was."""
        columns = self._headers.of_new_row(line)
        return columns is not None and columns.have_moved

    def _continued_row(self, change: ContinuedLine) -> TrackedRow | None:
        """The old row that a line goes on from, or else an empty one."""
        known = self._state.rows.get(change.line)
        row = None if change.origin is None else self._as_it_was(change.origin, known)
        if row and not (change.splices is None and guesses.is_another_row(change)):
            return row
        if row and row.displaced:
            self._state.remember(row.text, row.home_names())
        columns = self._headers.of_new_row(change.line)
        return TrackedRow(columns, change.before, []) if columns else None

    def _follow_row(self, change: ContinuedLine, is_regenerated: bool) -> None:
        state, line = self._state, change.line
        if not (row := self._continued_row(change)):
            state.drop(line)
            return
        displaced, homes, places = row.displaced, row.home_names(), row.places()
        if change.splices is None and row.columns in self._headers.renewed:
            row.leave(but=set())
            scatter(row.marks, change.text)
        else:
            row.leave(but=follow(row.marks, change.before, change.splices_or_whole))
        row.text = change.text
        self._read(line, row)
        if any(mark.is_touched for mark in displaced) and not row.is_dormant:
            state.remember(change.before, homes)
        is_new_output = is_regenerated and change.splices is None and not displaced
        if line in self._meant or (is_new_output and guesses.is_laid_out(row, change, places)):
            row.accept()
        row.restore(state.recall(row.text))
        state.file(line, row)
        state.recent.add(line)

    def read_under_new_headers(self) -> None:
        """For the tracked rows that the edit did not touch."""
        for columns in self._headers.renewed:
            for line, row in self._state.rows_of(columns).items():
                if line not in self._state.recent:
                    self._read(line, row)

    def _read(self, line: int, row: TrackedRow) -> None:
        site, columns = self._new.site(line), row.columns
        cells = None
        if site and columns.header and site.header_line == columns.line:
            cells = self._new.row(site, line, site.block.header)
        row.read(cells, columns in self._headers.renewed)
        if cells and self._state.is_approved(line, row.text, columns.text):
            row.accept()
        self._state.file(line, row)


def _is_harmless(change: ContinuedLine, count: int) -> bool:
    """`count` is how many lines the edit has changed."""
    if change.origin is None or change.text == change.before:
        return True
    return count > _MANY_LINES and guesses.leaves_all_in_place(change)
