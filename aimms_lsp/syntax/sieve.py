"""This module finds the rows of a body that are in order, all at once.

`layouts.py` finds the few ways in which rows are laid out, with each cell one word. Spelling is
checked on the shapes of those words, and `positions.py` checks their columns.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import compress, filterfalse, repeat
from operator import itemgetter
from typing import TypeVar

from aimms_lsp.source.patterns import lazy_bytes
from aimms_lsp.syntax.layouts import Layouts
from aimms_lsp.syntax.masks import RANGE_MARK, TUPLE_MARK, forms_of, shapes_in
from aimms_lsp.syntax.nodes import BLANK, DECIMAL, NUMBER, RANGE, TUPLE, Header
from aimms_lsp.syntax.positions import Overhang, Positions

T = TypeVar("T")
NUMERIC = frozenset({BLANK, NUMBER, DECIMAL})
_AS_ENTRY = lazy_bytes(rf"[^ ] +[{(TUPLE_MARK + RANGE_MARK).decode()}]")
_NO_OVERHANG = Overhang(0, 0)


class Sieve:
    """A sieve parts lines into `numbers`, the rows in order, and `suspects`, for the parser."""

    def __init__(self, text: str, header: Header) -> None:
        """For lines that end in LF."""
        self.header = header
        layouts = Layouts(text)
        masked = layouts.text
        if b":" in masked or b"," in masked or b"/" in masked:
            layouts.mask_chains()
            self._read(layouts)
            return
        self._read(layouts)
        # A date such as `May 2031` shows only by not fitting.
        if (len(self.suspects) - len(self._idle)) * 8 > len(self.numbers) + 16:
            layouts.mask_chains()
            self._read(layouts)

    def _read(self, layouts: Layouts) -> None:
        # The layouts of the rows in order: each once, the same masked, and one for each row.
        self._layouts, self._masked = layouts.distinct, layouts.masked
        self._of_rows = layouts.of_lines
        self._has_masks = layouts.has_masks
        blank: set[bytes] = set()
        if not all(self._masked) or any(map(bytes.isspace, self._masked)):
            blank = self._set_aside(
                [at for at, line in enumerate(self._masked) if not line.strip()]
            )
        unfit = blank | self._set_aside(self._misspelt(layouts.text))
        while self._masked and (misplaced := self._misplaced()):
            unfit |= self._set_aside(misplaced)
        lines = self._of_rows
        self.numbers: Sequence[int] = range(len(lines))
        self.suspects: list[int] = []
        self._idle: set[int] = set()
        if unfit:
            self.suspects = list(compress(self.numbers, map(unfit.__contains__, lines)))
            self._idle = {line for line in self.suspects if lines[line] in blank}
            self.numbers = without(self.numbers, self.suspects)
            self._of_rows = without(lines, self.suspects)

    def is_idle(self, line: int) -> bool:
        """Whether it is blank, or only a comment."""
        return line in self._idle

    def _set_aside(self, indices: Sequence[int]) -> set[bytes]:
        if not indices:
            return set()
        gone = set(map(self._layouts.__getitem__, indices))
        self._layouts = without(self._layouts, indices)
        self._masked = without(self._masked, indices)
        return gone

    def _misspelt(self, masked: bytes) -> list[int]:
        self._shapes = shapes = shapes_in(masked)
        self.all_forms = forms = frozenset({BLANK}).union(*map(forms_of, shapes))
        odd = set(filterfalse(forms_of, shapes))
        has_keys = TUPLE in forms or RANGE in forms
        if not (odd or has_keys):
            return []
        if has_keys and self.header.composite:
            odd.update(shape for shape in shapes if forms_of(shape) & {TUPLE, RANGE})
        lines = self._masked
        found: set[int] = set()
        if odd:
            found.update(at for at, line in enumerate(lines) if not odd.isdisjoint(shapes_in(line)))
        if has_keys and not self.header.composite and not _are_labels(masked, lines):
            found.update(at for at, line in enumerate(lines) if _AS_ENTRY.search(line))
        return sorted(found)

    def _misplaced(self) -> Sequence[int]:
        count = len(self._masked)
        width = self._width = max(map(len, self._masked)) // 8 * 8 + 8
        if width * count > 2**20 and width * count > 4 * sum(map(len, self._masked)):
            return range(count)
        self._grid = b"".join(map(bytes.ljust, self._masked, repeat(width)))
        self._positions = Positions(self._grid, width, self.header)
        return self._positions.faulty_rows()

    @cached_property
    def _masked_rows(self) -> list[bytes]:
        if len(self._of_rows) == len(self._layouts):
            return self._masked
        masked = dict(zip(self._layouts, self._masked, strict=True))
        return list(map(masked.__getitem__, self._of_rows))

    @cached_property
    def _first_rows(self) -> Sequence[int]:
        """Of each layout."""
        if len(self._of_rows) == len(self._layouts):
            return range(len(self._layouts))
        rows = range(len(self._of_rows) - 1, -1, -1)
        return sorted(dict(zip(reversed(self._of_rows), rows, strict=True)).values())

    @cached_property
    def overhang(self) -> Overhang:
        return self._positions.overhang(len(self._layouts)) if self.numbers else _NO_OVERHANG

    def overhang_of(self, rows: int) -> Overhang:
        if not any(self.overhang):
            return _NO_OVERHANG
        return self._positions.overhang(bisect_left(self._first_rows, rows))

    @cached_property
    def _label_end(self) -> int:
        return self._positions.label_end()

    @cached_property
    def _bands(self) -> list[tuple[int, int]]:
        """How far the entries of each column reach."""
        header = self.header
        bands = list(zip(header.lefts, header.rights, strict=True))
        for at, extent in self.overhang.extents(header) if any(self.overhang) else ():
            bands[max(at, ~at)] = (-extent, bands[~at][1]) if at < 0 else (bands[at][0], extent)
        return bands

    def forms(self, first: int) -> frozenset[str]:
        """The forms that the entries may have, from that column on."""
        if self.all_forms <= NUMERIC or not self.numbers:
            return self.all_forms
        header, width = self.header, self._width
        if header.composite:
            keys_end = min(self._bands[first - 1][1] if first else 0, self._bands[first][0])
        else:
            # No entry starts left of the first column, or of its overhang.
            left = self.overhang.left | 1 << header.lefts[header.captions]
            keys_end = min(self._label_end, (left & -left).bit_length() - 1)
        if len(self._masked) < 2 * keys_end:
            entries = b" ".join(map(itemgetter(slice(keys_end, None)), self._masked))
        else:
            grid, blanks = bytearray(self._grid), b" " * len(self._masked)
            for position in range(min(keys_end, width)):
                grid[position::width] = blanks
            entries = bytes(grid)
        # Only a word that looks much like a number, such as `-` or `1-2`, needs a closer look.
        if not entries.translate(None, b" 9.-") and not any(map(_is_dashed, self._shapes)):
            return NUMERIC
        return frozenset({BLANK}).union(*map(forms_of, shapes_in(entries)))


def without(items: Sequence[T], indices: Sequence[int]) -> list[T]:
    """The indices are in ascending order."""
    kept = list(items)
    if len(indices) < 64:
        for index in reversed(indices):
            del kept[index]
        return kept
    flags = [True] * len(kept)
    for index in indices:
        flags[index] = False
    return list(compress(kept, flags))


def _are_labels(masked: bytes, lines: list[bytes]) -> bool:
    """Whether each tuple and range is the first word of its row."""
    if RANGE_MARK not in masked and masked.count(TUPLE_MARK) == sum(
        map(bytes.startswith, lines, repeat(TUPLE_MARK))
    ):
        return True
    firsts = b"".join(map(itemgetter(slice(1)), map(bytes.lstrip, lines)))
    starts = (
        masked.count(TUPLE_MARK)
        + masked.count(b" " + RANGE_MARK)
        + masked.count(b"\n" + RANGE_MARK)
    )
    return starts + masked.startswith(RANGE_MARK) == firsts.count(TUPLE_MARK) + firsts.count(
        RANGE_MARK
    )


@lru_cache(maxsize=4096)
def _is_dashed(shape: bytes) -> bool:
    return not shape.strip(b"9-") and forms_of(shape) != {NUMBER}
