"""This module checks where the entries of many rows stand, with one bit for each position.

Bits count from the left of a row, and the rows follow each other. Adding 1 at the start of a
stretch of set bits clears the stretch and sets the bit after it. So one addition follows every
entry of every row to its end. With the columns Lyon and Gent, and three rows side by side:

    header     ..Lyon..Gent..    ..Lyon..Gent..    ..Lyon..Gent..
    row        ......7.......    ....123456....    ..1.22........
    spans      ..1111..1111..    ..1111..1111..    ..1111..1111..
    entries    ......1.......    ....111111....    ..1.11........
    outside    ......1.......    ......11......    ..............    entries & ~spans
    vacant     ..1111..1111..    ..11......11..    ...1....1111..    spans & ~entries

    stray      .......1......    A stretch of `outside` that starts a word carries into a blank.
    straddling                   ........1.....    One that leaves a column carries into the next.
    sharing                                        ....1.........    `vacant`, after a word,
                                                                     carries into another word.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import Header

# For each of eight positions in turn: its bit in a byte, unless it is blank.
_BITS = [bytes([1 << bit] * 32 + [0] + [1 << bit] * 223) for bit in range(8)]
_STRETCH = lazy("1+")


class Overhang(NamedTuple):
    """An overhang is the positions, as bits, at which entries stick out of their header."""

    left: int
    right: int

    def extents(self, header: Header) -> Iterator[tuple[int, int]]:
        """See `widening.Extents`."""
        for start, end in _stretches(self.right):
            yield header.above(start - 1, start).start, end
        for start, end in _stretches(self.left):
            yield ~header.above(end, end + 1).start, -start


def _stretches(bits: int) -> Iterator[tuple[int, int]]:
    return (found.span() for found in _STRETCH.finditer(bin(bits)[:1:-1]))


class Positions:
    """These are the positions that the entries of many rows take.

    Of a `grid` of masked rows, each `width` wide: a multiple of 8, with a blank at its end.
    """

    def __init__(self, grid: bytes, width: int, header: Header) -> None:
        self._width, self._count = width, len(grid) // width
        entries = 0
        for at, bit in enumerate(_BITS):
            entries |= int.from_bytes(grid[at::8].translate(bit), "little")
        masks = _row_masks(header.lefts, header.rights, header.captions, width)
        spans, captions, margin, starts = (
            int.from_bytes(row * self._count, "little") if row else 0 for row in masks
        )
        faulty = self._labels = 0
        if not header.composite:
            # The borrow runs from a row's start to its first word, and the carry on to its end.
            first = (starts - entries - 1) & entries
            self._labels = (entries + first ^ entries) & entries
            entries ^= self._labels
            faulty = self._labels & ~margin | entries & captions
        goes_on = entries << 1
        within = entries & spans
        outside, vacant, leaves = entries ^ within, spans ^ within, goes_on & spans << 1
        stray = outside + (outside & ~goes_on) & ~entries
        past_right = outside + (outside & leaves)
        straddling = past_right & within
        sharing = vacant + (vacant & leaves) & within
        self._right = outside & ~past_right
        self._left = outside ^ self._right
        self._faulty = faulty | stray | straddling | sharing

    def faulty_rows(self) -> list[int]:
        """Those with an entry that has no column to itself."""
        if not self._faulty:
            return []
        size = self._width // 8
        data, clean = self._faulty.to_bytes(size * self._count, "little"), bytes(size)
        return [row for row in range(self._count) if data[row * size : (row + 1) * size] != clean]

    def label_end(self) -> int:
        return self._merged(self._labels, self._count).bit_length()

    def overhang(self, rows: int) -> Overhang:
        """Of the first rows."""
        return Overhang(self._merged(self._left, rows), self._merged(self._right, rows))

    def _merged(self, bits: int, rows: int) -> int:
        """The union of the first rows of a mask: the lower half is laid on the upper, and again."""
        if rows < self._count:
            bits &= (1 << rows * self._width) - 1
        while rows > 1 and bits:
            rows = (rows + 1) // 2
            cut = rows * self._width
            bits = bits >> cut | bits & (1 << cut) - 1
        return bits


@lru_cache(maxsize=64)
def _row_masks(
    lefts: tuple[int, ...], rights: tuple[int, ...], captions: int, width: int
) -> tuple[bytes, ...]:
    """For one row: the columns, the captions, all before the first column, the first position."""

    def mask(lefts: tuple[int, ...], rights: tuple[int, ...]) -> bytes:
        bits = sum(map((1).__lshift__, rights)) - sum(map((1).__lshift__, lefts))
        # The last position stays clear, so that no carry reaches the next row.
        return (bits & (1 << width - 1) - 1).to_bytes(width // 8, "little") if bits else b""

    return (
        mask(lefts[captions:], rights[captions:]),
        mask(lefts[:captions], rights[:captions]),
        mask((0,), (lefts[captions],)),
        mask((0,), (1,)),
    )
