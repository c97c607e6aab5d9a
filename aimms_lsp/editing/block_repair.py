"""This carries out the repairs in one block: row by row if there is room, else as a whole."""

from collections import defaultdict
from functools import cached_property

from aimms_lsp.data.block_rows import all_cells, header_cells
from aimms_lsp.editing.disturbed_rows import RowRepair
from aimms_lsp.editing.formatter import margin_of
from aimms_lsp.editing.grid import Grid, read_grid
from aimms_lsp.editing.render import render
from aimms_lsp.editing.rereading import reread
from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.repairs import Action, Placement, Repair
from aimms_lsp.source.lines import LineEdit, Position
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import LABEL, Row
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, PlacedRun
from aimms_lsp.syntax.widening import Rows, read_block, read_run


class BlockRepair:
    """This gathers the repairs for one block of a table, and then gives their edits."""

    def __init__(self, document: Document, place: PlacedRun, block: Block) -> None:
        self._document, self._section, self._first = document, place.section, place.first
        self._block, self._header_line = block, place.section.header_line(block, place.first)
        self._rows: Rows | None = None
        self._changes: dict[int, RowRepair] = {}
        self._drops: dict[int, RowRepair] = {}
        self._placed: set[tuple[Placement, ...]] = set()
        self._whole: Action | None = None
        # The line, column and text of the cells that the edits are meant to give.
        self.cells: set[tuple[int, int, str]] = set()

    def _start(self, run: Run) -> int:
        return self._first + self._section.lines[run]

    @cached_property
    def _grid(self) -> Grid:
        return read_grid(self._section, self._block, self._first, self._document.lines())

    def _change(self, run: Run, line: int, even_broken: bool = False) -> RowRepair | None:
        if line not in self._changes:
            cells = header_cells(self._block.header) if line == self._header_line else []
            if not self._rows or self._rows.run is not run:
                self._rows = read_run(self._block, run)
            for row in self._rows.parse_line(line - self._start(run)).nodes:
                on_line = run.position(row.start, self._start(run)).line == line
                if isinstance(row, Row) and on_line and (even_broken or not row.broken):
                    cells = all_cells(row)
            if not cells:
                return None
            origin = run.starts[line - self._start(run)]
            self._changes[line] = RowRepair(
                self._block.header, cells, origin, self._document.line(line)
            )
        return self._changes[line]

    def add(self, run: Run, finding: Finding, repair: Repair) -> bool:
        """Takes on a repair; False if it cannot be made."""
        if repair.action is Action.REALIGN and not self._each_row_is_full:
            return False
        if repair.action in (Action.REALIGN, Action.REREAD):
            self._whole = repair.action
            return True
        if repair.action is Action.GATHER:
            return self._add_adopted()
        if repair.action is Action.PLACE:
            return self._add_placements(repair.placements)
        change = self._change(run, finding.start.line)
        if change is None:
            return False
        if repair.action is Action.DROP_ROW:
            if change.has_notes:
                return False
            self._drops[finding.start.line] = change
            return True
        start, end = (change.origin + place.column for place in (finding.start, finding.end))
        touched = [
            at for at, cell in enumerate(change.cells) if cell.start < end and start < cell.end
        ]
        if repair.action is Action.MOVE and not change.keeps_order(touched[0], repair.column):
            return False
        for at in touched:
            cell = change.cells[at]
            if repair.action is Action.MOVE:
                change.cells[at] = cell.placed(repair.column)
            elif repair.action is Action.REPLACE:
                if cell.start in change.moving or (cell.column < 0 and at):
                    return False
                text = cell.text[: start - cell.start] + repair.text + cell.text[end - cell.start :]
                change.cells[at] = cell._replace(text=text)
            change.moving.add(cell.start)
        return bool(touched)

    def _add_placements(self, placements: tuple[Placement, ...]) -> bool:
        """All of them, or none."""
        if placements in self._placed:
            return True
        by_line: dict[int, list[Placement]] = defaultdict(list)
        for each in sorted(placements):
            by_line[each.line].append(each)
        planned = []
        for line, wanted in by_line.items():
            place = self._document.run_at(Position(line, wanted[0].start))
            if not place or place.block is not self._block:
                return False
            change = self._change(place.run, line, True)
            cells = change and change.placed(wanted)
            if not (change and cells):
                return False
            planned.append((change, cells))
        for change, cells in planned:
            change.moving |= {cell.start for cell in set(cells) - set(change.cells)}
            change.moving |= {cell.start for cell in cells[:1] if cell.column == LABEL}
            change.cells, change.wants_neat = cells, True
        self._placed.add(placements)
        return True

    def _add_adopted(self) -> bool:
        for rows in read_block(self._block):
            self._rows = rows
            for cell in rows.adopted:
                line = rows.run.position(cell.start, self._start(rows.run)).line
                if change := self._change(rows.run, line):
                    change.moving.add(cell.start)
        return True

    @cached_property
    def _each_row_is_full(self) -> bool:
        grid = self._grid
        columns = grid.columns[grid.shift + self._block.header.captions :]
        blanks = {column.count("") for column in columns}
        rows = grid.doubtful.values()
        complete = all(not row.broken and len(row.cells) == len(columns) for row in rows)
        return complete and blanks == {len(rows)}

    def edits(self) -> list[LineEdit]:
        changes = {line: change for line, change in self._changes.items() if change.moving}
        if self._whole:
            return self._lay_out(changes)
        if not changes:
            return [LineEdit(at, at + 1, row.remains) for at, row in sorted(self._drops.items())]
        own = (line for line in sorted(changes) if line != self._header_line)
        fitted = {line: changes[line].refitted() for line in own if not changes[line].has_notes}
        local = [LineEdit(line, line + 1, [text]) for line, text in fitted.items() if text]
        are_neat = (change.is_neat() for change in changes.values() if change.wants_neat)
        fits = len(local) == len(changes) and all(are_neat)
        if not fits and (whole := self._lay_out(changes)):
            return whole
        cells = ((edit.start, cell) for edit in local for cell in changes[edit.start].cells)
        self.cells = {(line, cell.column, cell.text) for line, cell in cells if cell.column >= 0}
        return local

    def _lay_out(self, changes: dict[int, RowRepair]) -> list[LineEdit]:
        grid, lines = self._grid, self._document.lines()
        if self._whole is Action.REREAD:
            if not reread(grid, self._block.header, lines):
                return []
            changes = {}
        elif self._whole is Action.REALIGN:
            captions = self._block.header.captions
            for line, row in list(grid.doubtful.items()):
                cells = [cell.placed(at) for at, cell in enumerate(row.cells, captions)]
                grid.set_row(line, grid.texts(all_cells(row._replace(cells=cells))))
                changes.pop(line, None)
        for line, change in changes.items():
            if all(cell.column >= 0 for cell in change.cells[grid.shift :]):
                grid.set_row(line, grid.texts(change.cells))
        if grid.doubtful or grid.obstacle:
            return []
        rendered = render(grid, margin_of(self._section, lines[self._first]))
        stated = (at for at, line in enumerate(grid.lines) if self._whole or line in changes)
        self.cells = {(grid.lines[at], *cell) for at in stated for cell in grid.cells(at)}
        changed = ((n, text) for n, text in sorted(rendered.items()) if text != lines[n])
        return [LineEdit(line, line + 1, [text]) for line, text in changed]
