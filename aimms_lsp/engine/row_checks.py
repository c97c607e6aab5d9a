"""This module checks the rows of one run: in bulk where they are in order, else one by one."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import compress

from aimms_lsp.data.block_rows import examined_rows
from aimms_lsp.engine.hooks import faults_of, in_run, odd_faults
from aimms_lsp.engine.reports import RunChecker, folded
from aimms_lsp.engine.schema import Schema, key_faults
from aimms_lsp.engine.word_checks import (
    Checks,
    element_objections,
    first_fault,
    forms_of,
    objections,
)
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.subjects import (
    Claim,
    EmptyElement,
    MisplacedEntry,
    OutlyingEntries,
    RangedKey,
    TableLines,
)
from aimms_lsp.source.lines import column_at
from aimms_lsp.syntax import words
from aimms_lsp.syntax.bulk import Bulk
from aimms_lsp.syntax.labels import read_keys
from aimms_lsp.syntax.nodes import BLANK, ELEMENT, INVALID, LABEL, NUMBER, Parsed, Row, Token
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.widening import Rows


def line_faults(lines: TableLines, schema: Schema) -> list[Fault]:
    found: list[Fault] = []
    for judge, expected in schema.lines:
        found += judge(lines, expected)
    return found and in_run(found, lines.run)


class RowsChecker(RunChecker):
    """A rows checker makes the report on one run of a table."""

    def __init__(self, rows: Rows, schema: Schema) -> None:
        super().__init__(rows.run, schema)
        assert schema.header_run
        self._rows, self._header, self._header_run = rows, rows.header, schema.header_run
        self._bulk_lines: Sequence[int] = ()
        self._kept: list[bool] | None = None
        lines = list(rows.with_code)
        if rows.bulk and rows.bulk.numbers:
            lines = sorted(lines + self._screen(rows.bulk))
        for line in lines:
            self._check(rows.parse_line(line))
        if rows.adopted:
            parsed = list(examined_rows(rows))
            self.offer(OutlyingEntries(rows.adopted, self._header_run, rows.header, parsed))
        report = self.report
        report.reach, report.adopted = rows.reach, len(rows.adopted)
        report.is_all_bulk = not (lines or (rows.bulk and rows.bulk.suspects))
        view = TableLines(self.run, rows.header, rows.parse_line, rows.bulk)
        report.line_faults = line_faults(view, schema)
        self.finish()

    def _screen(self, bulk: Bulk) -> list[int]:
        """Takes the keys of the rows that no rule objects to, and returns the other lines."""
        schema, count = self.schema, len(bulk.numbers)
        doubted: set[int] = set()
        ranged: dict[int, Parts] = {}
        if self._header.composite:
            columns = self._index_columns(bulk, doubted)
        else:
            columns, others = read_keys(bulk.labels, schema.dimension or 1)
            for row, parts in others.items():
                if parts and not faults_of(RangedKey(parts, 0, 0), self.run):
                    ranged[row] = parts
                else:
                    doubted.add(row)
            for column, checks in zip(columns, schema.elements, strict=False):
                doubted.update(_rows_with(column, element_objections(checks, column) - {""}))
        first = len(columns) if self._header.composite else 0
        for checks, at in _objecting(schema.values, first, bulk):
            column = bulk.column(at)
            doubted.update(_rows_with(column, objections(checks, column)))
        for row, parts in ranged.items():
            if row not in doubted:
                self.add_pattern(folded(parts, schema), bulk.numbers[row])
        self._bulk_lines = bulk.numbers
        if doubted or ranged:
            self._kept = [row not in doubted and row not in ranged for row in range(count)]
            columns = [list(compress(column, self._kept)) for column in columns]
            self._bulk_lines = list(compress(bulk.numbers, self._kept))
        self.add_bulk_keys(columns if not schema.indices or schema.indices.most else [])
        return [bulk.numbers[row] for row in doubted]

    def _index_columns(self, bulk: Bulk, doubted: set[int]) -> list[list[str]]:
        count = self.schema.dimension or 0
        columns = bulk.first_columns(count)
        for at, column in enumerate(columns):
            joined = "\n".join(column)
            odd = objections(self.schema.values[at], column, joined)
            if "" in column or any(map(joined.__contains__, ("*", '"', "''", "["))):
                odd.update(
                    text for text in column if text[:1] in '*"' or text == "''" or text[-1] == "]"
                )
            doubted.update(_rows_with(column, odd))
            columns[at] = joined.replace("'", "").split("\n") if "'" in joined else column
        return columns

    def bulk_start(self, index: int) -> int:
        return self.run.starts[self._bulk_lines[index]] if self.claims else index

    def bulk_values(self, column: int) -> Sequence[str]:
        assert self._rows.bulk
        texts = self._rows.bulk.column(column)
        return texts if self._kept is None else list(compress(texts, self._kept))

    def _check(self, parsed: Parsed) -> None:
        self.report.faults += odd_faults(parsed.oddities, self.run)
        for row in parsed.rows:
            self._check_row(row, {oddity.start for oddity in parsed.oddities})
            self.add_claim(self._claim(row))

    def _check_row(self, row: Row, misspelt: set[int]) -> None:
        schema, header, run = self.schema, self._header, self.run
        if row.key and not any(row.key.start <= start < row.key.end for start in misspelt):
            self.report.faults += key_faults(row.key, schema.dimension, schema.elements, run)
        taken = {cell.column for cell in row.cells}
        for at, cell in enumerate(row.cells):
            # A misspelt entry has been reported, and its width says little.
            if cell.column < 0 and cell.kind != INVALID:
                self.offer(MisplacedEntry(run, row, at, taken, self._header_run, header))
            elif cell.column >= 0 and cell.start not in misspelt:
                self.add_fault(first_fault(schema.values[cell.column], cell))
                if cell.text == "''" and schema.indices and cell.column < schema.indices.likely:
                    self.offer(EmptyElement(cell))
        # An entry without a column is the likely owner of a blank cell.
        if min(taken, default=0) < 0:
            is_overfull = len(row.cells) > len(header.columns) - header.captions
            self.report.rows_beyond += is_overfull or row.cells[-1].left >= header.rights[-1]
        elif header.composite:
            for fault in self._blank_faults(row, taken):
                self.add_fault(fault)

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
        text = words.in_brackets([cell.text for cell in cells])
        return Claim(self.run, parts, text, cells[0].start, cells[-1].end, values, complete)

    def bulk_claim(self, index: int) -> Claim:
        bulk, run, line = self._rows.bulk, self.run, self._bulk_lines[index]
        assert bulk
        values = bulk.words(bisect_left(bulk.numbers, line), run.text, run.starts[line])
        places = range(len(self._bulk_keys)) if self._header.composite else [LABEL]
        key = [values.pop(at) for at in places]
        parts = tuple([column[index] for column in self._bulk_keys])
        return Claim(
            run,
            parts,
            words.in_brackets([cell.text for cell in key]),
            key[0].start,
            key[-1].end,
            values,
        )

    def claim_on_line(self, line: int) -> Claim:
        row = self._rows.parse_line(line).nodes[0]
        claim = isinstance(row, Row) and self._claim(row)
        assert claim
        return self.folded(claim)


def _objecting(checks: tuple[Checks, ...], first: int, bulk: Bulk) -> list[tuple[Checks, int]]:
    """The columns, from the first on, that may hold a word of a form that their checks look at."""
    wanted = forms_of(checks[first:] if bulk.header.composite else checks[:1])
    if wanted.isdisjoint(bulk.all_forms) or wanted.isdisjoint(forms := bulk.forms(first)):
        return []
    return [
        (own, at)
        for at, own in enumerate(checks)
        if at >= first and not forms_of([own]).isdisjoint(forms)
    ]


def _rows_with(column: Sequence[str], texts: set[str]) -> list[int]:
    return [row for row, text in enumerate(column) if text in texts] if texts else []
