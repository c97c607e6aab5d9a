"""Clears the rows of a body that are in order, all at once, with no object for any cell.

`layouts.py` finds the few ways in which rows are laid out, with each cell one word. Spelling is
checked on the shapes of those words, and `positions.py` checks their columns. Row identifiers are
only cut out here: see `labels.py`.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import compress, filterfalse, islice, repeat
from operator import getitem, itemgetter
from typing import TypeVar

from aimms_lsp.source.lines import TAB_SIZE, to_lf
from aimms_lsp.source.patterns import lazy_bytes
from aimms_lsp.syntax.caches import once
from aimms_lsp.syntax.layouts import Layouts
from aimms_lsp.syntax.masks import RANGE_MARK, TUPLE_MARK, forms_of, is_element, shapes_in
from aimms_lsp.syntax.nodes import BLANK, DECIMAL, LABEL, NUMBER, RANGE, TUPLE, Header, Token
from aimms_lsp.syntax.positions import Overhang, Positions
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.words import value_kind

T = TypeVar("T")
# Of a row as it is typed, and its texts: one for each place, and "" for a blank.
RowTest = Callable[[str, Sequence[str]], bool]
_new = tuple.__new__
_NUMERIC = frozenset({BLANK, NUMBER, DECIMAL})
_AS_ENTRY = lazy_bytes(rf"[^ ] +[{(TUPLE_MARK + RANGE_MARK).decode()}]")
_WORD = lazy_bytes("[^ ]+")
_NO_OVERHANG = Overhang(0, 0)
_MANY_LAYOUTS = 64


class Bulk:
    """`lines` are the rows in order, tabs expanded, and `numbers` their lines in the body.

    All other lines are `suspects`, for the plain parser to read.
    """

    def __init__(self, text: str, header: Header) -> None:
        self.header = header
        self._text = text = to_lf(text).removesuffix("\n")
        self._columns: list[list[str]] = []
        layouts = Layouts(text)
        masked = layouts.text
        has_chains = b":" in masked or b"," in masked or b"/" in masked
        if has_chains or (len(layouts.distinct) > _MANY_LAYOUTS and layouts.starts_with_chains()):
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
        self._layouts, self._masked, self._of_rows = (
            layouts.distinct,
            layouts.masked,
            layouts.of_lines,
        )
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
            self.numbers = _without(self.numbers, self.suspects)
            self._of_rows = _without(lines, self.suspects)

    def is_idle(self, line: int) -> bool:
        """Whether it is blank, or only a comment."""
        return line in self._idle

    def _set_aside(self, indices: Sequence[int]) -> set[bytes]:
        if not indices:
            return set()
        gone = set(map(self._layouts.__getitem__, indices))
        self._layouts, self._masked = (
            _without(self._layouts, indices),
            _without(self._masked, indices),
        )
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

    @once
    def _masked_rows(self) -> list[bytes]:
        if len(self._of_rows) == len(self._layouts):
            return self._masked
        return list(
            map(dict(zip(self._layouts, self._masked, strict=True)).__getitem__, self._of_rows)
        )

    @once
    def _first_rows(self) -> list[int]:
        """Of each layout."""
        rows = range(len(self._of_rows) - 1, -1, -1)
        return sorted(dict(zip(reversed(self._of_rows), rows, strict=True)).values())

    @once
    def lines(self) -> list[str]:
        text = self._text
        lines = (text.expandtabs(TAB_SIZE) if "\t" in text else text).split("\n")
        lines = _without(lines, self.suspects) if self.suspects else lines
        if self._has_tails:
            return list(map(getitem, lines, map(slice, map(len, self._masked_rows))))
        return lines

    @property
    def _has_tails(self) -> bool:
        return "!" in self._text and b"!" in b"".join(self._layouts)

    @once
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

    @once
    def overhang(self) -> Overhang:
        return self._positions.overhang(len(self._layouts)) if self.numbers else _NO_OVERHANG

    def overhang_of(self, rows: int) -> Overhang:
        if not any(self.overhang):
            return _NO_OVERHANG
        return self._positions.overhang(bisect_left(self._first_rows, rows))

    @once
    def _label_end(self) -> int:
        return self._positions.label_end()

    @once
    def labels(self) -> list[str]:
        header = self.header
        if header.composite or not self.numbers:
            return []
        end = self._label_end
        if self.overhang.left & (1 << min(end, header.lefts[header.captions])) - 1:
            return [self._word_at(row, 0, end) for row in range(len(self.numbers))]
        labels = map(itemgetter(slice(end)), self.lines)
        return _stripped(labels) if self._has_masks else " ".join(labels).split()

    @once
    def _bands(self) -> list[tuple[int, int]]:
        """How far the entries of each column reach."""
        header = self.header
        bands = list(zip(header.lefts, header.rights, strict=True))
        for at, extent in self.overhang.extents(header) if any(self.overhang) else ():
            bands[max(at, ~at)] = (-extent, bands[~at][1]) if at < 0 else (bands[at][0], extent)
        return bands

    def column(self, column: int, rows: int | None = None) -> list[str]:
        """The text of each row in a column, or under `LABEL` its identifier; "" for a blank."""
        header = self.header
        if column == LABEL:
            return self.labels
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

    def plain_keys(self, count: int) -> list[list[str]] | None:
        """As `first_columns` without quotes, if the layouts show each cell to be one element."""
        bands = self._bands
        end = bands[count - 1][1]
        if self._has_masks or (count < len(bands) and end > bands[count][0]):
            return None
        start = itemgetter(slice(end))
        words = b" ".join(map(start, self._masked)).split()
        if len(words) < count * len(self._masked) or not all(map(is_element, set(words))):
            return None
        cells = " ".join(map(start, self.lines)).replace("'", "").split()
        return [cells[at::count] for at in range(count)]

    def _cut_columns(self, count: int, rows: int | None) -> list[list[str]]:
        lines = self.lines[:rows]
        if count and lines and not self._has_masks:
            end = None if count == len(self.header.lefts) else self._bands[count - 1][1]
            if end is None or end <= self._bands[count][0]:
                cells = " ".join(map(itemgetter(slice(end)), lines) if end else lines).split()
                if len(cells) == count * len(lines):
                    return [cells[at::count] for at in range(count)]
        return [self.column(at, rows) for at in range(count)]

    def failing(self, test: RowTest) -> list[int]:
        """The suspects, and the lines of the rows that fail a test. It sees one of each layout."""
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
        return sorted([*filterfalse(self.is_idle, self.suspects), *others])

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

    def forms(self, first: int) -> frozenset[str]:
        """The forms that the entries may have, from that column on."""
        if self.all_forms <= _NUMERIC or not self.numbers:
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
            return _NUMERIC
        return frozenset({BLANK}).union(*map(forms_of, shapes_in(entries)))

    def _word_at(self, row: int, left: int, right: int) -> str:
        masked = self._masked_rows[row]
        inside = masked[left:right].lstrip(b" ")
        if not inside:
            return ""
        at = min(right, len(masked)) - len(inside)
        end = masked.find(b" ", at)
        return self.lines[row][masked.rfind(b" ", 0, at) + 1 : end if end >= 0 else None]


def _without(items: Sequence[T], indices: Sequence[int]) -> list[T]:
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


@lru_cache(maxsize=256)
def _places(masked: bytes, rights: tuple[int, ...], composite: bool) -> list[tuple[int, int, int]]:
    """The column and the positions of each word of a row in order."""
    spans = enumerate(word.span() for word in _WORD.finditer(masked))
    return [(bisect_right(rights, s[0]) if at or composite else LABEL, *s) for at, s in spans]


def _stripped(cells: Iterable[str]) -> list[str]:
    return list(map(str.strip, cells))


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


_RECENT: dict[Run, Bulk] = {}


def bulk_of(run: Run, header: Header) -> Bulk | None:
    """Of a body of rows, if its header allows. A table's first rows are asked for several times."""
    if (known := _RECENT.get(run)) is not None:
        return known
    if not (run.is_body and run.state.header and not header.broken and header.is_spaced):
        return None
    if len(_RECENT) >= 4:
        _RECENT.pop(next(iter(_RECENT)), None)
    known = _RECENT[run] = Bulk(run.text, header)
    return known


def failing_lines(run: Run, bulk: Bulk | None, test: RowTest) -> Sequence[int]:
    """All but those that are known to be rows in order that pass a test, or to hold no code."""
    return bulk.failing(test) if bulk else range(run.line_count)
