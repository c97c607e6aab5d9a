"""Checks the rows of one run: in bulk where they are in order, else one by one."""

from collections.abc import Iterator, Sequence
from itertools import compress

from aimms_lsp.engine.hooks import in_run, odd_faults
from aimms_lsp.engine.reports import RunChecker, unquoted
from aimms_lsp.engine.schema import Schema, key_faults
from aimms_lsp.engine.words import element_objections, first_fault, has_form, may_object, objections
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.subjects import (
    Claim,
    EmptyElement,
    MisplacedEntry,
    OutlyingEntries,
    TableLines,
)
from aimms_lsp.source.lines import column_at
from aimms_lsp.syntax import words
from aimms_lsp.syntax.bulk import Bulk
from aimms_lsp.syntax.nodes import BLANK, ELEMENT, INVALID, NUMBER, STAR, STRING, Parsed, Row, Token
from aimms_lsp.syntax.widening import Rows

_NO_ELEMENTS = frozenset({BLANK, STAR, STRING})


def line_faults(lines: TableLines, schema: Schema) -> list[Fault]:
    found = (fault for judge, expected in schema.lines for fault in judge(lines, expected))
    return in_run(found, lines.run)


class RowsChecker(RunChecker):
    def __init__(self, rows: Rows, schema: Schema) -> None:
        super().__init__(rows.run, schema)
        assert schema.header_run
        self._rows, self._header, self._header_run = rows, rows.header, schema.header_run
        self._bulk_lines: Sequence[int] = ()
        lines = list(rows.examined)
        if rows.bulk and rows.bulk.lines:
            lines = sorted(lines + self._screen(rows.bulk))
        for line in lines:
            self._check(rows.parse_line(line))
        if rows.adopted:
            self.offer(OutlyingEntries(rows.adopted, self._header_run, rows.header))
        report = self.report
        report.reach, report.adopted, report.is_all_bulk = rows.reach, len(rows.adopted), not lines
        view = TableLines(self.run, rows.header, rows.parse_line, rows.is_in_order)
        report.line_faults = line_faults(view, schema)
        self.finish()

    def _screen(self, bulk: Bulk) -> list[int]:
        """Takes the keys of the rows that no rule objects to, and returns the other lines."""
        doubted: set[int] = set()
        keys = self._key_columns(bulk, doubted)
        for at, checks in enumerate(self.schema.values):
            if may_object(checks, bulk.forms):
                column = keys[at] if self._header.composite and at < len(keys) else bulk.column(at)
                doubted.update(_rows_with(column, objections(checks, column)))
        columns = list(map(unquoted, keys))
        for column in columns:
            doubted.update(_rows_with(column, {""}) if "" in column else ())
        for column, checks in zip(columns, self.schema.elements, strict=False):
            doubted.update(_rows_with(column, element_objections(checks, column)))
        self._bulk_lines = bulk.numbers
        if doubted:
            kept = [row not in doubted for row in range(len(bulk.lines))]
            columns = [list(compress(column, kept)) for column in columns]
            self._bulk_lines = list(compress(bulk.numbers, kept))
        self.add_bulk_keys(columns)
        return [bulk.numbers[row] for row in doubted]

    def _key_columns(self, bulk: Bulk, doubted: set[int]) -> list[list[str]]:
        dimension = self.schema.dimension
        if self._header.composite:
            columns = [bulk.column(at) for at in range(dimension or 0)]
            for column in columns:
                if has_form(column, _NO_ELEMENTS):
                    doubted.update(row for row, text in enumerate(column) if text[:1] in '*"')
            return columns
        if dimension == 1 and not bulk.tuples:
            return [bulk.labels]
        keys = [bulk.tuples.get(label) or (label,) for label in bulk.labels]
        doubted.update(row for row, key in enumerate(keys) if len(key) != dimension)
        filler = ("",) * (dimension or 0)
        return list(
            map(list, zip(*(k if len(k) == dimension else filler for k in keys), strict=True))
        )

    def _check(self, parsed: Parsed) -> None:
        self.report.faults += odd_faults(parsed.oddities, self.run)
        for row in parsed.nodes:
            if isinstance(row, Row) and not row.broken:
                self._check_row(row, {oddity.start for oddity in parsed.oddities})
                self.add_claim(self._claim(row))

    def _check_row(self, row: Row, misspelt: set[int]) -> None:
        schema, header, run = self.schema, self._header, self.run
        if row.key and not any(row.key.start <= start < row.key.end for start in misspelt):
            self.report.faults += key_faults(row.key, schema.dimension, schema.elements, run)
        for at, cell in enumerate(row.cells):
            # A misspelt entry has been reported, and its width says little.
            if cell.column < 0 and cell.kind != INVALID:
                self.offer(MisplacedEntry(run, row, at, self._header_run, header))
            elif cell.column >= 0 and cell.start not in misspelt:
                self.add_faults([first_fault(schema.values[cell.column], cell)])
                if cell.text == "''" and schema.indices and cell.column < schema.indices.likely:
                    self.offer(EmptyElement(cell))
        present = {cell.column for cell in row.cells}
        # An entry without a column is the likely owner of a blank cell.
        if min(present, default=0) < 0:
            self.report.rows_beyond += row.cells[-1].left >= header.rights[-1]
        elif header.composite:
            self.add_faults(self._blank_faults(row, present))

    def _blank_faults(self, row: Row, present: set[int]) -> Iterator[Fault | None]:
        run, header = self.run, self._header
        for column, checks in enumerate(self.schema.values):
            if column not in present and any(BLANK in check.forms for check in checks):
                line = run.position(row.start).line
                text, origin = run.line_text(line), run.starts[line]
                start, end = (
                    column_at(text, edge[column]) for edge in (header.lefts, header.rights)
                )
                start = max(start - 1, 0) if start == end else start
                yield first_fault(checks, Token(BLANK, "", origin + start, origin + end))

    def _claim(self, row: Row) -> Claim | None:
        values = {cell.column: cell for cell in row.cells if cell.column >= 0}
        complete = len(values) == len(row.cells)
        if row.key:
            key = row.key
            parts = key.parts_for(self.schema.dimension)
            return Claim(self.run, parts, key.text, key.start, key.end, values, complete)
        indices = self.schema.indices
        if not indices or not indices.most:
            return None
        cells = [values.pop(at) for at in range(indices.likely) if at in values]
        if len(cells) < indices.likely or any(
            c.kind not in (ELEMENT, NUMBER, INVALID) and c.text[0] != '"' for c in cells
        ):
            return None
        parts = tuple(words.unquote(cell.text) for cell in cells)
        text = ", ".join(cell.text for cell in cells)
        text = f"({text})" if len(cells) > 1 else text
        return Claim(self.run, parts, text, cells[0].start, cells[-1].end, values, complete)

    def bulk_claim(self, index: int) -> Claim:
        row = self._rows.parse_line(self._bulk_lines[index]).nodes[0]
        claim = isinstance(row, Row) and self._claim(row)
        assert claim
        return self.folded(claim)


def _rows_with(column: Sequence[str], texts: set[str]) -> list[int]:
    return [row for row, text in enumerate(column) if text in texts] if texts else []
