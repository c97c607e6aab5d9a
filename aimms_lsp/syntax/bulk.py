"""This module cuts the rows that `sieve.py` has cleared into columns, with no object for a cell.

Row identifiers are only cut out here: see `labels.py`.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import compress, filterfalse, islice
from operator import getitem, itemgetter
from weakref import WeakValueDictionary

from aimms_lsp.source.lines import TAB_SIZE, to_lf
from aimms_lsp.source.patterns import lazy_bytes
from aimms_lsp.syntax.nodes import LABEL, Header, Token
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sieve import NUMERIC, Sieve, without
from aimms_lsp.syntax.words import value_kind

# Of a row as it is typed, and its texts: one for each place, and "" for a blank.
RowTest = Callable[[str, Sequence[str]], bool]
_new = tuple.__new__
_WORD = lazy_bytes("[^ ]+")


class Bulk(Sieve):
    """A bulk is the rows of a body that are in order. `lines` has them, with tabs expanded."""

    def __init__(self, text: str, header: Header) -> None:
        self._text = to_lf(text).removesuffix("\n")
        self._columns: list[list[str]] = []
        super().__init__(self._text, header)

    @cached_property
    def lines(self) -> list[str]:
        text = self._text
        lines = (text.expandtabs(TAB_SIZE) if "\t" in text else text).split("\n")
        lines = without(lines, self.suspects) if self.suspects else lines
        if self._has_tails:
            return list(map(getitem, lines, map(slice, map(len, self._masked_rows))))
        return lines

    @property
    def _has_tails(self) -> bool:
        return "!" in self._text and b"!" in b"".join(self._layouts)

    @cached_property
    def tails(self) -> dict[int, str]:
        """The comment at the end of a row, by its index in `lines`."""
        if not self._has_tails:
            return {}
        typed = map(self._text.split("\n").__getitem__, self.numbers)
        pieces = (
            line.split("!", code.count("!") + 1)
            for line, code in zip(typed, self.lines, strict=True)
        )
        return {
            row: "!" + each[-1].rstrip(" \t")
            for row, each in enumerate(pieces)
            if len(each) > self.lines[row].count("!") + 1
        }

    @cached_property
    def labels(self) -> list[str]:
        header = self.header
        if header.composite or not self.numbers:
            return []
        end = self._label_end
        if self.overhang.left & (1 << min(end, header.lefts[header.captions])) - 1:
            return [self._word_at(row, 0, end) for row in range(len(self.numbers))]
        labels = map(itemgetter(slice(end)), self.lines)
        return _stripped(labels) if self._has_masks else " ".join(labels).split()

    def column(self, column: int, rows: int | None = None) -> list[str]:
        """The text of each row in a column; "" for a blank."""
        header = self.header
        if column < header.captions or not self.numbers:
            return [""] * len(self.numbers[:rows])
        left, right = self._bands[column]
        before = self._label_end if column == header.captions else self._bands[column - 1][1]
        after = self._bands[column + 1][0] if column + 1 < len(self._bands) else right
        if before <= left and right <= after:
            return _stripped(map(itemgetter(slice(left, right)), islice(self.lines, rows)))
        left, right = header.lefts[column], header.rights[column]
        return [self._word_at(row, left, right) for row in range(len(self.numbers[:rows]))]

    def first_columns(self, count: int, rows: int | None = None) -> list[list[str]]:
        """Of a composite table, or its first rows. If no cell is blank, one split gives all."""
        if len(self._columns) >= count:
            return [column[:rows] for column in self._columns[:count]]
        columns = self._cut_columns(count, rows)
        self._columns = columns if rows is None or rows >= len(self.numbers) else self._columns
        return list(map(list, columns))

    @cached_property
    def entries(self) -> list[list[str]]:
        """Each `column`. If all are full of numbers, one split gives them."""
        header, rows = self.header, len(self.numbers)
        count, first = len(header.columns), header.captions
        if header.composite:
            return self.first_columns(count)
        if self._label_end <= self._bands[first][0] and self.forms(0) <= NUMERIC:
            cells = " ".join(map(itemgetter(slice(self._label_end, None)), self.lines)).split()
            if len(cells) == (step := count - first) * rows:
                return [*map(self.column, range(first)), *(cells[at::step] for at in range(step))]
        return list(map(self.column, range(count)))

    def _cut_columns(self, count: int, rows: int | None) -> list[list[str]]:
        lines = self.lines[:rows]
        if count and lines and not self._has_masks:
            end = None if count == len(self.header.lefts) else self._bands[count - 1][1]
            if end is None or end <= self._bands[count][0]:
                cells = " ".join(map(itemgetter(slice(end)), lines) if end else lines).split()
                if len(cells) == count * len(lines):
                    return [cells[at::count] for at in range(count)]
        return [self.column(at, rows) for at in range(count)]

    def failing(self, test: RowTest, width: int) -> list[int]:
        """The suspects, and the lines of the rows that fail a test.

        It sees one of each layout, or none if all are wider than `width`.
        """
        suspects = list(filterfalse(self.is_idle, self.suspects))
        if min(map(len, map(bytes.rstrip, self._masked)), default=0) > width:
            return suspects
        typed, header, failed = self._text.split("\n"), self.header, set()
        first = header.captions - (not header.composite)
        for layout, masked, row in zip(self._layouts, self._masked, self._first_rows, strict=True):
            text, cells = typed[self.numbers[row]], [""] * header.places
            line = text.expandtabs(TAB_SIZE)
            for column, left, right in _places(masked, header.rights, header.composite):
                cells[max(column - first, 0)] = line[left:right]
            if not test(text, cells):
                failed.add(layout)
        others = compress(self.numbers, map(failed.__contains__, self._of_rows)) if failed else ()
        return sorted([*suspects, *others])

    def words(self, row: int, typed: str, origin: int) -> dict[int, Token]:
        """By column, or `LABEL`. The row is `typed` from `origin` on."""
        line, header, found, end = self.lines[row], self.header, {}, origin
        for column, left, right in _places(self._masked_rows[row], header.rights, header.composite):
            text = line[left:right]
            start = typed.index(text, end)
            found[column] = _new(Token, (value_kind(text), text, start, end := start + len(text)))
        return found

    def cells(self, row: int, count: int) -> list[str]:
        """The first words of one row."""
        line = self.lines[row]
        if not self._has_masks:
            return line.split(None, count)[:count]
        return [
            line[word.start() : word.end()]
            for word in islice(_WORD.finditer(self._masked_rows[row]), count)
        ]

    def _word_at(self, row: int, left: int, right: int) -> str:
        masked = self._masked_rows[row]
        inside = masked[left:right].lstrip(b" ")
        if not inside:
            return ""
        at = min(right, len(masked)) - len(inside)
        end = masked.find(b" ", at)
        return self.lines[row][masked.rfind(b" ", 0, at) + 1 : end if end >= 0 else None]


@lru_cache(maxsize=256)
def _places(masked: bytes, rights: tuple[int, ...], composite: bool) -> list[tuple[int, int, int]]:
    """The column and the positions of each word of a row in order."""
    spans = enumerate(word.span() for word in _WORD.finditer(masked))
    return [(bisect_right(rights, s[0]) if at or composite else LABEL, *s) for at, s in spans]


def _stripped(cells: Iterable[str]) -> list[str]:
    return list(map(str.strip, cells))


# By their text: two versions of a table have most of their rows in common.
_IN_USE: WeakValueDictionary[str, Bulk] = WeakValueDictionary()
# A table's first rows are asked for several times.
_RECENT: deque[Bulk] = deque(maxlen=4)


def bulk_of(run: Run, header: Header) -> Bulk | None:
    """Of a body of rows, if its header allows. It is shared for as long as anything holds it."""
    if not (run.is_body and run.state.header):
        return None
    if (known := _IN_USE.get(run.text)) and (known.header is header or known.header == header):
        return known
    if header.broken or not header.is_spaced:
        return None
    bulk = _IN_USE[run.text] = Bulk(run.text, header)
    _RECENT.append(bulk)
    return bulk
