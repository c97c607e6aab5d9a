"""The formats of `export` write a record for each entry, a whole batch at a time.

A record is put together from pieces that are each spelt once: for its column, for its row, and for
the text of its value.
"""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import compress, repeat
from json.encoder import encode_basestring_ascii as _quoted
from operator import add

from aimms_lsp.data.batches import Batch, DataColumn, Value, by_row, filled, values_of

# Of one record: up to the row's last element, up to the value, the value, and the rest.
_PIECES = 4
# The text before a row's first element, the template up to its last, and the rest.
_Frame = tuple[str, tuple[str | int, ...], str]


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
        around = lru_cache(maxsize=4096)(self._around_row_key)
        for batch in batches:
            if batch.has_ranges:
                yield from self._one_by_one(batch)
            elif batch.columns:
                yield self._in_bulk(batch, map(around, batch.columns))

    def _one_by_one(self, batch: Batch) -> Iterator[str]:
        for identifier, index, value, line, _, unit, operator in batch.entries():
            yield (
                f"{self.opening(identifier, len(index))}"
                f"{self.separator.join(map(self.text, index))}{self.middle(len(index))}"
                f"{self._value(value)}{self.before_line}{line}{self.closing(unit, operator)}"
            )

    def _in_bulk(self, batch: Batch, frames: Iterable[_Frame]) -> str:
        size, keys = batch.size, list(map(self._texts, batch.elements))
        lines = [f"{self.before_line}{line + 1}" for line in batch.lines]
        spelt = cache(partial(self._values, batch))

        @cache
        def openings(before: str, varying: tuple[str | int, ...]) -> list[str]:
            return list(map(before.__add__, map(self.separator.join, filled(varying, keys, size))))

        @cache
        def endings(unit: str) -> list[str]:
            return list(map(add, lines, repeat(self.closing(unit, batch.operator))))

        pieces: list[Iterable[str]] = []
        for column, texts, frame in zip(batch.columns, batch.texts, frames, strict=True):
            before, varying, after = frame
            values, units = spelt(column.is_element)
            ends = endings(column.target.unit)
            if units:
                own = (units.get(text, column.target.unit) for text in texts)
                ends = [endings(unit)[row] for row, unit in enumerate(own)]
            pieces += (
                openings(before, varying),
                [after] * size,
                map(values.__getitem__, texts),
                ends,
            )
        cells = by_row(pieces, size)
        if all(map(all, batch.texts)):
            return "".join(cells)
        texts_of_pieces = [texts for texts in batch.texts for _ in range(_PIECES)]
        return "".join(compress(cells, by_row(texts_of_pieces, size)))

    def _texts(self, elements: Sequence[str]) -> list[str]:
        distinct = set(elements)
        return list(
            map(dict(zip(distinct, map(self.text, distinct), strict=True)).__getitem__, elements)
        )

    def _values(self, batch: Batch, is_element: bool) -> tuple[dict[str, str], dict[str, str]]:
        """By the text of a cell: how its value is written, and its unit if it has one."""
        pairs = zip(batch.columns, batch.texts, strict=True)
        texts = set[str]().union(*(own for column, own in pairs if column.is_element == is_element))
        values, units = values_of(texts, is_element)
        spelt = dict(zip(values, map(repr, values.values()), strict=True))
        for text in compress(values, map(isinstance, values.values(), repeat((str, bool)))):
            spelt[text] = self._value(values[text])
        return spelt, units

    def _around_row_key(self, column: DataColumn) -> _Frame:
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
