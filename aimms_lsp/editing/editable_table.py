"""A table statement is held here as rows that can be rearranged, each with its comments."""

from typing import NamedTuple

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.editing.formatter import margin_of
from aimms_lsp.editing.geometry import ColumnEdges
from aimms_lsp.editing.grid import Grid, read_grid
from aimms_lsp.editing.least_change import (
    FittedBlock,
    cell_lefts,
    keeps_its_columns,
    widens_a_column,
)
from aimms_lsp.editing.proof import EditError, Intent, prove
from aimms_lsp.editing.render import BLANKS, AlignedBlock, render
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine, grid_of, lines_of
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.schema import Schema
from aimms_lsp.engine.views import row_at, view_at
from aimms_lsp.rules.encoding.wrong_encoding import shifts_columns
from aimms_lsp.rules.syntax import missing_header, missing_semicolon
from aimms_lsp.source.lines import LineEdit, Position, advance
from aimms_lsp.syntax.nodes import LABEL
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import COMPOSITE

# A table that is being typed has these, and each of its entries is clear all the same.
_HARMLESS = (missing_semicolon.RULE.name, missing_header.RULE.name)


class Request(NamedTuple):
    """This is what a command works on. Its selection may reach past the end of a line."""

    linter: Linter
    start: Position
    end: Position
    text: str = ""
    block_width: int = 100
    in_model: bool = False

    @property
    def statement(self) -> tuple[Section, int] | None:
        """The list or table at the start of the selection, and its first line."""
        document, (line, column) = self.linter.document, self.start
        place = document.run_at(Position(line, min(column, len(document.line(line)))))
        if not (place and place.section.head):
            return None
        section, first = place[:2]
        return (section, first) if line in section.span(first) or not section.closed else None


class CommandOutcome(NamedTuple):
    """This is what a command gives: `selection` is in the new text, and `text` is to be copied."""

    edits: list[LineEdit]
    selection: tuple[Position, Position] | None = None
    text: str | None = None
    message: str | None = None


def refuse_if_in_doubt(
    linter: Linter, *spans: range, harmless: tuple[str, ...] = _HARMLESS
) -> None:
    for finding in linter.doubts():
        if finding.rule not in harmless and any(finding.start.line in span for span in spans):
            raise EditError(f"First mend line {finding.start.line + 1}: {finding.message}")


class EditableTable:
    """This is a table that is being changed. Call `refuse_if_in_doubt` for it first.

    A command changes the `parts`, says which cells it `restates`, and sets the `cursor`.
    """

    def __init__(
        self, request: Request, section: Section, first: int, intent: Intent | None = None
    ) -> None:
        assert section.head
        self.request, self.section, self.first, self.head = request, section, first, section.head
        self.composite = self.head.kind == COMPOSITE
        self.intent = intent or Intent()
        self.message: str | None = None
        self.selects = False
        self._selection: tuple[Position, Position] | None = None
        self.head_edits: list[LineEdit] = []
        self._old = lines = request.linter.document.lines()
        self.margin = margin_of(section, lines[first])
        self._restated: list[tuple[TableLine, int]] = []
        span = section.span(first)
        if any(block.header.broken for block in section.blocks):
            raise EditError("First mend the header of the table")
        start = first + section.runs[0].line_count
        self.span = range(start, max(span.stop, request.start.line + 1, start))
        # The line for a `;` that stood on a row, and that row.
        self.closing: list[str] = []
        self._closed_by: TableLine | None = None
        self.parts = self._read([read_grid(section, b, first, lines) for b in section.blocks])
        remarks = (x for part in self.parts for x in part.lines if x.kind is LineKind.REMARK)
        self._remarks = {line: list(line.texts) for line in remarks}
        self.part, self.line, self.slot = self.locate(request.start)
        self.cursor = self.line, self.slot

    def _read(self, grids: list[Grid]) -> list[EditableBlock]:
        known = {line.origin: line for grid in grids for line in lines_of(grid)}
        verbatim = {number for grid in grids for number in grid.verbatim}
        with_plus = {grid.lines[0] for grid in grids if grid.plus}
        parts = [EditableBlock([], source=[])]
        for number in self.span:
            text = self._old[number]
            kind = LineKind.VERBATIM if number in verbatim else LineKind.TEXT
            line = known.get(number) or TableLine(kind, tail=text, origin=number)
            code = "" if line.kind is LineKind.VERBATIM else line.tail.lstrip(" \t")
            if code[:1] == ";" and not line.texts:
                self.span = range(self.span.start, number)
                break
            if number in with_plus or code[:1] == "+":
                parts.append(EditableBlock([], source=[], plus_in_header=number in with_plus))
            part = parts[-1]
            if part.source is not None:
                part.source.append(text)
            if code[:1] == ";":
                self.closing, line.tail, part.source = [self.margin + code], "", None
                self._closed_by = line
            elif code[:1] == "+":
                line.tail = self.margin + code[1:].lstrip(" \t")
            if code.rstrip(" \t") != "+":
                part.lines.append(line)
            else:
                part.opening = [text]
        headed = [part for part in parts if any(x.kind is LineKind.HEADER for x in part.lines)]
        if grids and len(headed) < len(parts):
            raise EditError("A + has no header after it")
        shifted = shifts_columns(self.section, self.request.linter.context())
        for part, block, grid in zip(parts, self.section.blocks, grids, strict=False):
            part.block, part.obstacle = block, _obstacle(grid, shifted)
            part.pinned_by, part.slots = grid.pinned_by, list(range(len(part.header.texts)))
        return parts

    def schema(self, part: EditableBlock) -> Schema | None:
        return self.request.linter.schema(self.section, part.block) if part.block else None

    def key_count(self, part: EditableBlock) -> int:
        """How many slots say which row it is: its identifier, or the index columns."""
        schema = self.schema(part)
        return schema.indices.likely if schema and schema.indices else 1

    def locate(self, position: Position) -> tuple[EditableBlock, TableLine | None, int]:
        """The block, line and slot of a position in the old text. Outside it, the nearest block."""
        found = ((p, x) for p in self.parts for x in p.lines if x.origin == position.line)
        part, line = next(found, (self.parts[-(position.line >= self.span.start)], None))
        if not part.block:
            return part, line, 0
        header, text = part.block.header, self.request.linter.document.line(position.line)
        at = advance(0, text[: position.column]) + max(position.column - len(text), 0)
        hidden = len(header.columns) - len(part.header.texts)
        view = view_at(self.request.linter, Position(position.line, 0))
        row = row_at(view, position.line) if view and line and line.kind is LineKind.ROW else None
        for cell in all_cells(row) if row else ():
            if cell.left <= at <= cell.right:
                return part, line, 0 if cell.column == LABEL else cell.column - hidden
        edges = ColumnEdges.of(header)
        slot = edges.nearest(at, at, range(len(edges.lefts)))
        if not self.composite and at < edges.lefts[0]:
            label = next((each for each in part.rows if each.origin is not None), None)
            margin = len(self.margin + BLANKS) + (len(label.texts[0]) if label else 0)
            if at <= margin or at - margin < edges.distance(slot, at, at):
                return part, line, 0
        return part, line, slot + header.captions - hidden

    def may_lose(self, part: EditableBlock, line: TableLine, slot: int | None = None) -> None:
        """States that an old cell, or a whole line, may go. Call it before changing the slots."""
        if line.origin is not None and part.block:
            captioned = bool(part.block.header.captions)
            self.intent.old.add(
                line.origin, None if slot is None else self._column(slot, captioned)
            )

    def _column(self, slot: int, captioned: bool) -> int:
        """The parser's number for a slot."""
        return slot if self.composite else slot - 1 + captioned if slot else LABEL

    def restate(self, line: TableLine, slot: int) -> None:
        """States that a cell of the new text is meant to be as it is."""
        self._restated.append((line, slot))

    def finish(self, least_change: bool = False) -> CommandOutcome:
        """Raises `EditError` unless the proof holds."""
        edits = self.edits(least_change)
        prove(self.request.linter, edits, self.intent)
        return CommandOutcome(edits, self._selection, message=self.message)

    def edits(self, least_change: bool) -> list[LineEdit]:
        """These have yet to be proven. Unless `least_change`, each touched block is laid out."""
        new: list[str] = []
        places: dict[TableLine, tuple[int, EditableBlock]] = {}
        closing = self.closing
        for part in self.parts:
            if part.source is not None:
                new += part.source
                continue
            is_first, is_fitted = part is self.parts[0], least_change and self._is_fitted(part)
            plus = [self.margin + "+"] * (not is_first and not part.plus_in_header)
            new += part.opening if is_fitted else plus
            start = self.span.start + len(new)
            grid = None
            if is_fitted:
                closes = part.lines[-1] is self._closed_by and not part.lines[-1].tail
                new += self._fitted(part, closes)
                closing = [] if closes else closing
            else:
                grid = grid_of(part.lines, self.composite, part.plus_in_header and not is_first)
                new += (text for _, text in sorted(render(grid, self.margin).items()))
            places |= {line: (number, part) for number, line in enumerate(part.lines, start)}
            if self.cursor[0] in places and places[self.cursor[0]][1] is part:
                number = places[self.cursor[0]][0]
                self._select(number, new[number - self.span.start], grid)
        self._state(places)
        return [*self.head_edits, LineEdit(self.span.start, self.span.stop, new + closing)]

    def _is_fitted(self, part: EditableBlock) -> bool:
        """A block that is as `format` leaves it stays so when a column widens."""
        if not (part.block and keeps_its_columns(part)):
            return False
        if part.pinned_by is not None or not widens_a_column(part):
            return True
        laid_out = render(read_grid(self.section, part.block, self.first, self._old), self.margin)
        return any(self._old[line] != text for line, text in laid_out.items())

    def _fitted(self, part: EditableBlock, closes: bool) -> list[str]:
        """If it `closes` the statement, the `;` stays on its last row."""
        last = part.lines[-1]
        tail, last.tail = last.tail, last.old_tail if closes else last.tail
        lines = FittedBlock(part, self._old, self.composite, self.margin).lines()
        last.tail = tail
        return lines

    def _state(self, places: dict[TableLine, tuple[int, EditableBlock]]) -> None:
        kept = {line for part in self.parts for line in part.lines}
        for line, texts in self._remarks.items():
            if line.origin is not None and (line not in kept or line.texts != texts):
                self.intent.comments.add(line.origin)
        headers = {part: part.header for part in self.parts if part.celled}
        for line, slot in self._restated:
            number, part = places[line]
            column = self._column(slot, bool(headers[part].texts[0]))
            self.intent.new.add(number, column)
            if line.texts[slot] and (column != LABEL or line.kind is LineKind.ROW):
                self.intent.cells.add((number, column, line.texts[slot]))

    def _select(self, number: int, text: str, grid: Grid | None) -> None:
        """Notes where the cursor is on its new line. There is a `grid` if that was laid out."""
        line, slot = self.cursor
        assert line
        slot = min(slot, len(grid.columns) - 1) if grid else slot
        cell = line.texts[slot] if line.texts else ""
        if grid:
            left = min(AlignedBlock(grid, self.margin).left(slot, cell or "0"), len(text))
        else:
            lefts = cell_lefts(text, line.texts, line.mark, line.notes)
            left = lefts.get(slot, min(self.request.start.column, len(text)))
        self._selection = Position(number, left), Position(number, left + len(cell) * self.selects)


def _obstacle(grid: Grid, shifted: str | None) -> str | None:
    if grid.doubtful:
        raise EditError(f"First mend line {min(grid.doubtful) + 1}: an entry has no column")
    reason = grid.obstacle or shifted
    return reason and f"The table cannot be laid out: {reason}"
