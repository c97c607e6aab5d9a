"""Applies the rules to the rows of one run: in bulk where they are in order, else one by one."""

from collections.abc import Sequence
from itertools import compress

from aimms_lsp.rules import placement, shape, tabs
from aimms_lsp.rules.composite import index_cell_faults
from aimms_lsp.rules.examination import Claim, Examination, unquoted
from aimms_lsp.rules.schema import Schema, key_faults
from aimms_lsp.source.lines import split_lines
from aimms_lsp.syntax import words
from aimms_lsp.syntax.bulk import Bulk
from aimms_lsp.syntax.nodes import ELEMENT, INVALID, NUMBER, Parsed, Row
from aimms_lsp.syntax.widening import Rows


class RowsExamination(Examination):
    def __init__(self, rows: Rows, schema: Schema) -> None:
        super().__init__(rows.run, schema)
        assert schema.header_run
        self._rows, self._header, self._header_run = rows, rows.header, schema.header_run
        self._bulk_lines: Sequence[int] = ()
        self._pasted = schema.pasted and tabs.header_fits(schema.pasted, rows.header)
        lines = list(rows.examined)
        if rows.bulk and rows.bulk.lines:
            lines = sorted(lines + self._screen(rows.bulk))
        for line in lines:
            self._examine(rows.parse_line(line))
        report = self.report
        report.reach, report.adopted, report.tab = (
            rows.reach,
            rows.adopted,
            tabs.first_tab(self.run),
        )
        report.is_all_bulk = not lines
        self.finish()

    def _screen(self, bulk: Bulk) -> list[int]:
        """Takes the keys of the rows that no rule objects to, and returns the other lines."""
        doubted: set[int] = set()
        columns = self._key_columns(bulk, doubted)
        for column, check in zip(columns, self.schema.elements, strict=False):
            doubted.update(_rows_with(column, check.objections(column)) if check else ())
        self._screen_values(bulk, doubted)
        if self._pasted and self.schema.pasted:
            # A row with all its cells, one tab apart, reads the same either way.
            lines = split_lines(self.run.text)
            for row, number in enumerate(bulk.numbers):
                fields = self.schema.pasted.fields(lines[number])
                if fields and (not all(fields) or " " in "".join(fields)):
                    doubted.add(row)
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
                joined = "".join(column)
                if "" in column or "." in joined or "*" in joined or '"' in joined:
                    odd = {t for t in column if t[:1] != "'" and not words.is_bare_element(t)}
                    doubted.update(_rows_with(column, odd))
            return list(map(unquoted, columns))
        if dimension == 1 and not bulk.tuples:
            return [unquoted(bulk.labels)]
        keys = [bulk.tuples.get(label) or (label.strip("'"),) for label in bulk.labels]
        doubted.update(row for row, key in enumerate(keys) if len(key) != dimension)
        filler = ("",) * (dimension or 0)
        return list(
            map(list, zip(*(k if len(k) == dimension else filler for k in keys), strict=True))
        )

    def _screen_values(self, bulk: Bulk, doubted: set[int]) -> None:
        has_stars = "*" in self.run.text
        for at, (stars, check) in enumerate(
            zip(self.schema.stars, self.schema.values, strict=True)
        ):
            if check and check.takes_any_number and not bulk.may_hold_text:
                check = None
            if check or stars or (has_stars and stars is False):
                column = bulk.column(at)
                odd = check.objections(column) if check else set()
                if stars is not None:
                    odd |= set(column) - {"", "*"} if stars else {"*"}
                doubted.update(_rows_with(column, odd))

    def _examine(self, parsed: Parsed) -> None:
        self.add_faults(parsed.faults)
        for row in parsed.nodes:
            if not isinstance(row, Row) or row.broken:
                continue
            self._check_places(row)
            self._check_contents(row, {fault.start for fault in parsed.faults})
            self.add_claim(self._claim(row))

    def _check_places(self, row: Row) -> None:
        run, header, report, schema = self.run, self._header, self.report, self.schema
        if any(cell.column < 0 for cell in row.cells):
            report.rows_beyond += placement.is_beyond(row.cells[-1], header)
            for cell, hit in placement.misplaced_entries(run, row, self._header_run, header):
                (report.beyond if placement.is_beyond(cell, header) else report.hits).append(hit)
        if schema.indices:
            report.hits += index_cell_faults(run, row, self._header_run, header, schema.indices)
        if self._pasted and schema.pasted and not report.misread:
            report.misread = tabs.misread_entry(run, row, schema.pasted, header)

    def _check_contents(self, row: Row, misspelt: set[int]) -> None:
        schema = self.schema
        if row.key and not any(row.key.start <= start < row.key.end for start in misspelt):
            self.add_faults(key_faults(row.key, schema.dimension, schema.elements))
        for cell in row.cells:
            column = cell.column
            if column < 0 or cell.start in misspelt:
                continue
            check = schema.values[column]
            if schema.indices and column < len(schema.elements) and cell.kind in (ELEMENT, NUMBER):
                check = schema.elements[column]  # type: ignore[assignment]
            if fault := shape.odd_entry(cell, schema.stars[column]) or (
                check and check.fault(cell)
            ):
                self.add_faults([fault])

    def _claim(self, row: Row) -> Claim | None:
        values = {cell.column: cell for cell in row.cells if cell.column >= 0}
        complete = len(values) == len(row.cells)
        if row.key:
            key = row.key
            parts = self.folded(key.parts_for(self.schema.dimension))
            return Claim(self.run, parts, key.text, key.start, key.end, values, complete)
        indices = self.schema.indices
        if not indices or not indices.most:
            return None
        cells = [values.pop(at) for at in range(indices.likely) if at in values]
        if len(cells) < indices.likely or any(
            c.kind not in (ELEMENT, NUMBER, INVALID) and c.text[0] != '"' for c in cells
        ):
            return None
        parts = self.folded(tuple(words.unquote(cell.text) for cell in cells))
        text = ", ".join(cell.text for cell in cells)
        text = f"({text})" if len(cells) > 1 else text
        return Claim(self.run, parts, text, cells[0].start, cells[-1].end, values, complete)

    def bulk_claim(self, index: int) -> Claim:
        row = self._rows.parse_line(self._bulk_lines[index]).nodes[0]
        claim = isinstance(row, Row) and self._claim(row)
        assert claim
        return claim


def _rows_with(column: Sequence[str], texts: set[str]) -> list[int]:
    return [row for row, text in enumerate(column) if text in texts] if texts else []
