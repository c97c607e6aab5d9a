"""Clears the rows of a body that are in order, all at once, with no object for any cell.

`masks.py` makes each cell one word. Spelling is then checked on the few shapes of those words, and
`positions.py` checks their columns. Row identifiers are only cut out here: see `labels.py`.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress, filterfalse, islice, repeat
from operator import getitem, itemgetter

from aimms_lsp.source.lines import TAB_SIZE, to_lf
from aimms_lsp.source.patterns import lazy_bytes
from aimms_lsp.syntax.caches import once
from aimms_lsp.syntax.masks import RANGE_MARK, TUPLE_MARK, forms_of, mask, mask_chains, shapes_in
from aimms_lsp.syntax.nodes import BLANK, DECIMAL, LABEL, NUMBER, RANGE, TUPLE, Header
from aimms_lsp.syntax.positions import Overhang, Positions
from aimms_lsp.syntax.runs import Run

_NUMERIC = frozenset({BLANK, NUMBER, DECIMAL})
_AS_ENTRY = lazy_bytes(rf"[^ ] +[{(TUPLE_MARK + RANGE_MARK).decode()}]")
_WORD = lazy_bytes("[^ ]+")
_NO_OVERHANG = Overhang(0, 0)


class Bulk:
    """`lines` are the rows in order, tabs expanded, and `numbers` their lines in the body.

    All other lines are `suspects`, for the plain parser to read.
    """

    def __init__(self, text: str, header: Header) -> None:
        self.header = header
        self._text = text = to_lf(text).removesuffix("\n")
        masked, self._has_masks = mask(text)
        has_chains = b":" in masked or b"," in masked or b"/" in masked
        self._columns: list[list[str]] = []
        self._read(self._with_chains(masked) if has_chains else masked)
        # A date such as `May 2031` shows only by not fitting.
        if not has_chains and self._misfits * 8 > len(self.numbers) + 16:
            self._read(self._with_chains(masked))

    def _with_chains(self, masked: bytes) -> bytes:
        chained = mask_chains(masked)
        self._has_masks |= chained != masked
        return chained

    def _read(self, masked: bytes) -> None:
        self._masked = masked.split(b"\n")
        self._total = len(self._masked)
        self.numbers: Sequence[int] = range(self._total)
        self.suspects: list[int] = []
        if not all(self._masked) or any(map(bytes.isspace, self._masked)):
            self._set_aside([row for row, line in enumerate(self._masked) if not line.strip()])
        self._idle = set(self.suspects)
        blanks = len(self.suspects)
        self._check_spelling(masked)
        while self._masked and self._set_aside(self._misplaced()):
            pass
        self._misfits = len(self.suspects) - blanks
        self.suspects.sort()

    def is_idle(self, line: int) -> bool:
        """Whether it is blank, or only a comment."""
        return line in self._idle

    def _set_aside(self, rows: Sequence[int]) -> bool:
        if rows:
            self.suspects += map(self.numbers.__getitem__, rows)
            kept = [True] * len(self._masked)
            for row in rows:
                kept[row] = False
            self.numbers = list(compress(self.numbers, kept))
            self._masked = list(compress(self._masked, kept))
        return bool(rows)

    def _check_spelling(self, masked: bytes) -> None:
        self._shapes = shapes = shapes_in(masked)
        self.all_forms = forms = frozenset({BLANK}).union(*map(forms_of, shapes))
        odd = set(filterfalse(forms_of, shapes))
        has_keys = TUPLE in forms or RANGE in forms
        if has_keys and self.header.composite:
            odd.update(shape for shape in shapes if forms_of(shape) & {TUPLE, RANGE})
        lines = self._masked
        rows = (
            {r for r, line in enumerate(lines) if not odd.isdisjoint(shapes_in(line))}
            if odd
            else set()
        )
        if has_keys and not self.header.composite and not _are_labels(masked, lines):
            rows.update(row for row, line in enumerate(lines) if _AS_ENTRY.search(line))
        if b"aaaa" in shapes and b"undf" in masked.lower():
            rows.update(row for row, line in enumerate(lines) if b"undf" in line.lower())
        self._set_aside(list(rows))

    def _misplaced(self) -> Sequence[int]:
        count = len(self._masked)
        width = self._width = max(map(len, self._masked)) // 8 * 8 + 8
        if width * count > 2**20 and width * count > 4 * sum(map(len, self._masked)):
            return range(count)
        self._grid = b"".join(map(bytes.ljust, self._masked, repeat(width)))
        self._positions = Positions(self._grid, width, self.header)
        return self._positions.faulty_rows()

    @once
    def lines(self) -> list[str]:
        text = self._text
        lines = (text.expandtabs(TAB_SIZE) if "\t" in text else text).split("\n")
        lines = list(map(lines.__getitem__, self.numbers)) if self.suspects else lines
        if "!" in text:
            return list(map(getitem, lines, map(slice, map(len, self._masked))))
        return lines

    @once
    def tails(self) -> dict[int, str]:
        """The comment at the end of a row, by its index in `lines`."""
        if "!" not in self._text:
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
        return self.overhang_of(len(self.numbers))

    def overhang_of(self, rows: int) -> Overhang:
        return self._positions.overhang(rows) if self.numbers else _NO_OVERHANG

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

    def _cut_columns(self, count: int, rows: int | None) -> list[list[str]]:
        lines = self.lines[:rows]
        if count and lines and not self._has_masks:
            end = None if count == len(self.header.lefts) else self._bands[count - 1][1]
            if end is None or end <= self._bands[count][0]:
                cells = " ".join(map(itemgetter(slice(end)), lines) if end else lines).split()
                if len(cells) == count * len(lines):
                    return [cells[at::count] for at in range(count)]
        return [self.column(at, rows) for at in range(count)]

    @once
    def rows(self) -> dict[int, tuple[str, ...]]:
        """By their lines: a text for each place."""
        header = self.header
        if header.composite:
            columns = self.first_columns(len(header.columns))
        else:
            columns = [self.labels, *map(self.column, range(header.captions, len(header.columns)))]
        return dict(zip(self.numbers, zip(*columns, strict=True), strict=True))

    def cells(self, row: int, count: int) -> list[str]:
        """The first words of one row."""
        line = self.lines[row]
        if not self._has_masks:
            return line.split(None, count)[:count]
        return [
            line[word.start() : word.end()]
            for word in islice(_WORD.finditer(self._masked[row]), count)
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
        if len(self.numbers) < 2 * keys_end:
            entries = b" ".join(map(itemgetter(slice(keys_end, None)), self._masked))
        else:
            grid, blanks = bytearray(self._grid), b" " * len(self.numbers)
            for position in range(min(keys_end, width)):
                grid[position::width] = blanks
            entries = bytes(grid)
        # Only a word that looks much like a number, such as `-` or `1-2`, needs a closer look.
        if not entries.translate(None, b" 0123456789.-") and not any(map(_is_dashed, self._shapes)):
            return _NUMERIC
        return frozenset({BLANK}).union(*map(forms_of, shapes_in(entries)))

    def _word_at(self, row: int, left: int, right: int) -> str:
        masked = self._masked[row]
        inside = masked[left:right].lstrip(b" ")
        if not inside:
            return ""
        at = min(right, len(masked)) - len(inside)
        end = masked.find(b" ", at)
        return self.lines[row][masked.rfind(b" ", 0, at) + 1 : end if end >= 0 else None]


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
