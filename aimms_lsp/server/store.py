"""This keeps an open file, in the client's units. The store of pygls is slow and inexact."""

import os
from collections.abc import Iterable

from lsprotocol import types
from pygls.uris import to_fs_path

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Effort
from aimms_lsp.history.comparison.saved_tables import SavedTables
from aimms_lsp.history.tracking.continued_lines import Splice
from aimms_lsp.history.tracking.tracker import Tracker
from aimms_lsp.source import lines
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import LineEdit, Position
from aimms_lsp.workspace.analysis import Analysis, Setup

# Past this many faults in one block, those in its further rows are only estimated.
_EFFORT = Effort(live=True, limit=1000)


def path_of(uri: str) -> str | None:
    """None for an unsaved buffer, and for a path of another operating system."""
    try:
        path = to_fs_path(uri) if uri.startswith("file:") else None
    except ValueError:
        return None
    return os.path.normpath(path) if path and os.path.isabs(path) and "\0" not in path else None


def lines_in(where: types.Range) -> range:
    """A range that ends at the start of a line does not take in that line."""
    start, end = where.start, where.end
    return range(start.line, end.line + (end.character > 0 or end.line == start.line))


class OpenFile:
    """This is a file as the client has it.

    Positions outside the `lsprotocol` types are those of `analysis.document`.
    """

    def __init__(self, uri: str, text: str, version: int, encoding: str, setup: Setup) -> None:
        self.uri, self.version, self.encoding, self.setup = uri, version, encoding, setup
        # Grows with every change that may change the findings.
        self.revision = 0
        self.is_new = True
        self.is_excluded = False
        # Excluded, or perhaps so: it is neither formatted nor fixed as a whole.
        self.is_protected = False
        self.block_width = 100
        self.focus = 0
        self._line_end = lines.usual_line_end(text)
        self.analysis = Analysis(text, setup, _EFFORT)
        self._start_history()

    def _start_history(self) -> None:
        self.tracker = Tracker(self.analysis.document)
        self.saved_tables = SavedTables(self.analysis.document)
        self.analysis.linter.evidence = [self.tracker, self.saved_tables]

    def configure(self, setup: Setup) -> None:
        analysis = self.analysis
        analysis.setup = self.setup = setup
        evidence = analysis.linter.evidence
        analysis.linter = Linter(analysis.document, setup.options, setup.model, _EFFORT, evidence)
        self.revision += 1

    def change(self, changes: Iterable[tuple[types.Range | None, str]]) -> None:
        """Those of one notification, in order. Without a range, the whole text is replaced."""
        self.revision += 1
        typed: dict[int, list[Splice]] = {}
        stays_within_lines = True
        with self.tracker.following(typed):
            for where, text in changes:
                if where is None:
                    self._replace(text)
                    stays_within_lines = False
                    continue
                start, end = sorted(map(self.host_position, (where.start, where.end)))
                self.focus = start.line
                stays_within_lines &= start.line == end.line and not lines.LINE_END.search(text)
                left, right = (self.analysis.embedding.from_host(at).column for at in (start, end))
                typed.setdefault(start.line, []).append(Splice(left, right, text))
                margin = self._margin(start.line)
                self.analysis.edit(start, end, text)
                # In a model, the row with the least indentation sets the margin of all.
                stays_within_lines &= margin == self._margin(start.line)
            if not stays_within_lines:
                typed.clear()

    def _margin(self, line: int) -> str:
        return self.analysis.embedding.margins.get(line, ("", ""))[0]

    def recall(self, earlier: str) -> None:
        """Starts the history anew from a text that the file had before we were told of it."""
        text = self.analysis.text
        self._replace(earlier)
        self._start_history()
        self.change([(None, text)])

    def _replace(self, text: str) -> None:
        """Only the lines that differ are read again."""
        self._line_end = lines.usual_line_end(text)
        old = self.analysis.text
        splice = Splice(0, len(old), text).narrowed(old)
        # Whole lines, so that no CR is parted from its LF.
        start = old.rfind("\n", 0, splice.start) + 1
        end = old.find("\n", splice.end) + 1 or len(old)
        first = Position(lines.count_line_ends(old[:start]), 0)
        last = Position(lines.count_line_ends(old[:end]), end - lines.start_of_line(old, end))
        self.analysis.edit(first, last, text[start : len(text) - (len(old) - end)])

    def line(self, number: int) -> str:
        return self.analysis.line(number)

    def host_position(self, position: types.Position) -> Position:
        column = lines.from_units(self.line(position.line), position.character, self.encoding)
        return Position(position.line, column)

    def position(self, position: types.Position) -> Position:
        self.focus = position.line
        return self.analysis.embedding.from_host(self.host_position(position))

    def overshoot(self, position: types.Position) -> int:
        """How far past the end of its line a position lies."""
        line = self.line(position.line)
        return max(position.character - lines.to_units(line, len(line), self.encoding), 0)

    def in_units(self, position: Position) -> types.Position:
        line = self.line(position.line)
        column = lines.to_units(line, min(position.column, len(line)), self.encoding)
        return types.Position(position.line, column)

    def range(self, start: Position, end: Position) -> types.Range:
        place = self.analysis.embedding.to_host
        return types.Range(self.in_units(place(start)), self.in_units(place(end, True)))

    def expect(self, edits: list[LineEdit]) -> None:
        """Call this for each edit that we send: what it moves is then not reported."""
        self.tracker.expect(list(map(self._without_margin, edits)))

    def _without_margin(self, edit: LineEdit) -> LineEdit:
        margin = self.analysis.embedding.to_host(Position(edit.start, 0)).column
        return edit._replace(lines=[line[margin:] for line in edit.lines]) if margin else edit

    def lines_towards(self, text: str) -> list[LineEdit]:
        return line_edits(lines.split_lines(self.analysis.text), lines.split_lines(text))

    def text_edit(self, edit: LineEdit) -> types.TextEdit:
        def end_of(line: int) -> types.Position:
            return self.in_units(Position(line, len(self.line(line))))

        start, stop, new = edit
        if start < stop and new:
            where = types.Range(types.Position(start, 0), end_of(stop - 1))
            return types.TextEdit(where, self._line_end.join(new))
        if start == 0:
            where = types.Range(types.Position(0, 0), types.Position(stop, 0))
            return types.TextEdit(where, "".join(line + self._line_end for line in new))
        where = types.Range(end_of(start - 1), end_of(stop - 1))
        return types.TextEdit(where, "".join(self._line_end + line for line in new))
