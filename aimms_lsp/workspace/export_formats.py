"""The formats of `export` write a record for each entry, a whole batch at a time.

A record is put together from pieces that are each spelt once: for its column, for its row, and for
the text of its value.
"""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, compress, repeat
from json.encoder import encode_basestring_ascii as _quoted

from aimms_lsp.data.batches import Batch, DataColumn, Value, by_row, filled, plain_numbers, value_of


class ExportFormat:
    """A record is an opening, the elements, a middle, the value, the line, and a closing."""

    separator: str
    before_line: str
    true: str

    def text(self, text: str) -> str:
        raise NotImplementedError

    def opening(self, identifier: str, dimension: int) -> str:
        raise NotImplementedError

    def middle(self, dimension: int) -> str:
        raise NotImplementedError

    def closing(self, unit: str, operator: str) -> str:
        raise NotImplementedError

    def _value(self, value: Value) -> str:
        return (
            self.text(value)
            if isinstance(value, str)
            else self.true
            if value is True
            else repr(value)
        )

    def records(self, batches: Iterable[Batch]) -> Iterator[str]:
        """Each text holds whole records."""
        for batch in batches:
            if batch.has_ranges:
                yield from self._one_by_one(batch)
            elif batch.columns:
                yield self._in_bulk(batch)

    def _one_by_one(self, batch: Batch) -> Iterator[str]:
        for identifier, index, value, line, _, unit, operator in batch.entries():
            yield (
                f"{self.opening(identifier, len(index))}"
                f"{self.separator.join(map(self.text, index))}{self.middle(len(index))}"
                f"{self._value(value)}{self.before_line}{line}{self.closing(unit, operator)}"
            )

    def _in_bulk(self, batch: Batch) -> str:
        keys = [
            list(map({e: self.text(e) for e in set(own)}.__getitem__, own))
            for own in batch.elements
        ]
        lines = [f"{self.before_line}{line + 1}" for line in batch.lines]
        spelt = {
            is_element: self._values(batch, is_element)
            for is_element in {column.is_element for column in batch.columns}
        }
        row_keys: dict[tuple[str | int, ...], list[str]] = {}
        cells: list[Iterable[tuple[str, ...]]] = []
        for column, texts in zip(batch.columns, batch.texts, strict=True):
            before, varying, after = self._around_row_key(column)
            if varying not in row_keys:
                row_keys[varying] = list(
                    map(self.separator.join, filled(varying, keys, batch.size))
                )
            values, units = spelt[column.is_element]
            closing = self.closing(column.target.unit, batch.operator)
            closings: Iterable[str] = repeat(closing)
            if units:
                own = {unit: self.closing(unit, batch.operator) for unit in set(units.values())}
                closings = map(own.get, map(units.get, texts), closings)  # type: ignore[arg-type]
            pieces = (
                repeat(before),
                row_keys[varying],
                repeat(after),
                map(values.__getitem__, texts),
            )
            cells.append(zip(*pieces, lines, closings, strict=False))
        return "".join(chain.from_iterable(compress(by_row(cells), by_row(batch.texts))))

    def _values(self, batch: Batch, is_element: bool) -> tuple[dict[str, str], dict[str, str]]:
        """By the text of a cell: how its value is written, and its unit if it has one."""
        pairs = zip(batch.columns, batch.texts, strict=True)
        texts = set[str]().union(*(own for column, own in pairs if column.is_element == is_element))
        numbers = {} if is_element else plain_numbers(texts)
        values, units = dict(zip(numbers, map(repr, numbers.values()), strict=True)), {}
        for text in texts.difference(numbers):
            value, unit = value_of(text, is_element)
            values[text] = self._value(value)
            if unit:
                units[text] = unit
        return values, units

    def _around_row_key(self, column: DataColumn) -> tuple[str, tuple[str | int, ...], str]:
        """The text before a row's first element, the template up to its last, and the rest."""
        template = [p if isinstance(p, int) else self.text(str(p)) for p in column.template]
        places = [at for at, part in enumerate(template) if isinstance(part, int)]
        low, high = (places[0], places[-1] + 1) if places else (0, len(template))
        before = "".join([f"{part}{self.separator}" for part in template[:low]])
        after = "".join([f"{self.separator}{part}" for part in template[high:]])
        opening = self.opening(column.target.identifier, len(template))
        return opening + before, tuple(template[low:high]), after + self.middle(len(template))


class JsonLinesFormat(ExportFormat):
    """It gives what `json.dumps` would give for each entry."""

    separator, before_line, true = ", ", ', "line": ', "true"

    def text(self, text: str) -> str:
        return _quoted(text)

    def opening(self, identifier: str, dimension: int) -> str:
        return f'{{"identifier": {_quoted(identifier)}, "index": ['

    def middle(self, dimension: int) -> str:
        return '], "value": '

    def closing(self, unit: str, operator: str) -> str:
        more = f', "unit": {_quoted(unit)}' if unit else ""
        return more + (f', "operator": {_quoted(operator)}}}\n' if operator != ":=" else "}\n")


class CsvFormat(ExportFormat):
    """It has a column for each place of the longest key. Each text passes through `guard`."""

    separator, before_line, true = ",", ",", "True"

    def __init__(self, batches: Iterable[Batch], guard: Callable[[str], str]) -> None:
        lengths = (
            len(column.template)
            for batch in batches
            for column, texts in zip(batch.columns, batch.texts, strict=True)
            if any(texts)
        )
        self._dimension, self._guard = max(lengths, default=0), guard
        indices = "".join(f"index{at + 1}," for at in range(self._dimension))
        self.header = f"identifier,{indices}value,line,unit,operator\n"

    def text(self, text: str) -> str:
        return text if text.isalnum() or not text else _field(self._guard(text))

    def opening(self, identifier: str, dimension: int) -> str:
        return identifier + "," * bool(dimension)

    def middle(self, dimension: int) -> str:
        return "," * (self._dimension - dimension + 1)

    def closing(self, unit: str, operator: str) -> str:
        return f",{self.text(unit)},{self.text(operator) if operator != ':=' else ''}\n"


def _field(text: str) -> str:
    if text.isprintable() and "," not in text and '"' not in text:
        return text
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerow([text])
    return stream.getvalue()[:-1]
