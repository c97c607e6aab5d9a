"""A lane has the cells that stand under one column header, in all blocks and statements.

Its addresses differ only in the elements that the rows give. So one entry is found without a look
at the other columns, and two versions are compared a column at a time.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, chain, compress, count, filterfalse, repeat
from operator import ne
from typing import NamedTuple

# An identifier in lower case, and then the elements of one of its entries, as they are compared.
Address = tuple[str, ...]
# An address with None for each place that is left open. It may be shorter than those it covers.
Extent = tuple[str | None, ...]
# The elements for the open places, as `itemgetter` gives them: a single one is in no tuple.
RowKey = str | tuple[str, ...]


class Cells(NamedTuple):
    """These are neighbouring cells of one lane, with "" for a blank, and their serial numbers."""

    extent: Extent
    keys: Sequence[RowKey]
    texts: Sequence[str]
    serials: Sequence[int]


def addresses_at(extent: Extent, keys: Sequence[RowKey]) -> Iterator[Address]:
    given: Iterator[Iterable[str]] = iter(
        [keys] if extent.count(None) == 1 else zip(*keys, strict=True)  # type: ignore[list-item]
    )
    places = [next(given, ()) if part is None else repeat(part, len(keys)) for part in extent]
    return zip(*places, strict=True)


class RowIndex:
    """This finds a key among the rows of some batches. The columns of a table share one."""

    def __init__(self, stretches: list[Sequence[RowKey]]) -> None:
        self.keys = list(chain.from_iterable(stretches))
        self._starts = list(accumulate(map(len, stretches), initial=0))

    @cached_property
    def _last(self) -> dict[RowKey, int]:
        return dict(zip(self.keys, count()))

    @cached_property
    def repeated(self) -> dict[RowKey, list[int]]:
        """For each key that several rows have, all of those but the last."""
        found: dict[RowKey, list[int]] = {}
        for row, key in enumerate(self.keys) if len(self._last) < len(self.keys) else ():
            if self._last[key] != row:
                found.setdefault(key, []).append(row)
        return found

    def places(self, key: RowKey) -> Iterator[tuple[int, int]]:
        """For each row with that key, its stretch and its number there."""
        for row in (*self.repeated.get(key, ()), self._last[key]) if key in self._last else ():
            at = bisect_right(self._starts, row) - 1
            yield at, row - self._starts[at]


class Lane:
    """This holds all `stretches` of one extent. `indices` has those that lanes can share."""

    def __init__(self, indices: dict[tuple[int, ...], RowIndex]) -> None:
        self.stretches: list[Cells] = []
        self._indices = indices

    @cached_property
    def index(self) -> RowIndex:
        keys = [each.keys for each in self.stretches]
        if (identity := tuple(map(id, keys))) not in self._indices:
            self._indices[identity] = RowIndex(keys)
        return self._indices[identity]

    def _texts(self) -> list[str]:
        return list(chain.from_iterable(each.texts for each in self.stretches))

    def keys(self) -> list[RowKey]:
        """Of the cells that are not blank."""
        return list(compress(self.index.keys, self._texts()))

    def cells(self, key: RowKey) -> Iterator[tuple[int, str]]:
        """The serial number and the text of each that is not blank."""
        for at, row in self.index.places(key):
            _, _, texts, serials = self.stretches[at]
            if texts[row]:
                yield serials[row], texts[row]

    def differing(self, other: Lane) -> list[RowKey]:
        """Of the keys that neither has twice, those with another text there, or with none."""
        keys, texts, other_texts = self.index.keys, self._texts(), other._texts()
        if keys == other.index.keys:
            return [] if texts == other_texts else [*compress(keys, map(ne, texts, other_texts))]
        ours = dict(compress(zip(keys, texts, strict=True), texts))
        theirs = dict(compress(zip(other.index.keys, other_texts, strict=True), other_texts))
        changed = compress(ours, map(ne, ours.values(), map(theirs.get, ours)))
        return [*changed, *filterfalse(ours.__contains__, theirs)]
