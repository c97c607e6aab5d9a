"""A strip has the cells that stand under one column header, in all blocks and statements.

Its addresses differ only in the elements that the rows give. So one entry is found without a look
at the other columns, and two versions are compared a column at a time.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, count, repeat
from operator import ne
from typing import NamedTuple

from aimms_lsp.syntax.caches import once

# An identifier in lower case, and then the elements of one of its entries, as they are compared.
Address = tuple[str, ...]
# An address with None for each place that is left open. It may be shorter than those it covers.
Extent = tuple[str | None, ...]
# The elements for the open places, as `itemgetter` gives them: a single one is in no tuple.
RowKey = str | tuple[str, ...]


class Cells(NamedTuple):
    """These are neighbouring cells of one strip, with "" for a blank, and their serial numbers."""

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


class Strip:
    """This holds all cells of one extent. It is indexed when an entry is first looked up."""

    def __init__(self) -> None:
        self._keys: list[RowKey] = []
        self._texts: list[str] = []
        self._numbering: list[Sequence[int]] = []

    def add(self, cells: Cells) -> None:
        self._keys += cells.keys
        self._texts += cells.texts
        self._numbering.append(cells.serials)

    def __len__(self) -> int:
        return len(self._keys)

    def keys(self) -> list[RowKey]:
        return list(compress(self._keys, self._texts))

    @once
    def _serials(self) -> list[int]:
        return list(chain.from_iterable(self._numbering))

    @once
    def _last(self) -> dict[RowKey, int]:
        return dict(compress(zip(self._keys, count()), self._texts))

    @once
    def overruled(self) -> dict[RowKey, list[int]]:
        """For each key that has several cells, the positions of all but the last."""
        found: dict[RowKey, list[int]] = {}
        if len(set(self._keys)) < len(self._keys):
            for key, at in compress(zip(self._keys, count()), self._texts):
                if self._last[key] != at:
                    found.setdefault(key, []).append(at)
        return found

    def cells(self, key: RowKey) -> list[tuple[int, str]]:
        """The serial number and the text of each that is not blank."""
        if (last := self._last.get(key)) is None:
            return []
        return [(self._serials[at], self._texts[at]) for at in (*self.overruled.get(key, ()), last)]

    def differing(self, other: Strip) -> list[RowKey]:
        """Of the keys that neither has twice, those with another text there, or with none."""
        if self._keys == other._keys:
            return list(compress(self._keys, map(ne, self._texts, other._texts)))
        ours, theirs = (
            dict(compress(zip(each._keys, each._texts, strict=True), each._texts))
            for each in (self, other)
        )
        changed = compress(ours, map(ne, ours.values(), map(theirs.get, ours)))
        return [*changed, *(key for key in theirs if key not in ours)]
