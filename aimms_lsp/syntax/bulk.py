"""Clears the rows of a body that are in order, all at once, with no object for any cell.

Spelling is checked on the *shapes* of the words, of which there are few. Positions are checked on
one big integer with a bit for each position of each row: adding 1 at the start of a stretch of
set bits carries to its end, which follows every entry of every row in one addition.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import filterfalse, repeat
from typing import NamedTuple

from aimms_lsp.source.lines import TAB_SIZE, to_lf
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.cells import read_cell_key
from aimms_lsp.syntax.nodes import (
    BLANK,
    DECIMAL,
    ELEMENT,
    LABEL,
    NUMBER,
    STAR,
    STRING,
    TUPLE,
    Cell,
    Header,
)
from aimms_lsp.syntax.oddities import Oddity
from aimms_lsp.syntax.ranges import is_plain
from aimms_lsp.syntax.skim import SIMPLE_TUPLE

# Fewer cells are read sooner one by one.
MIN_CELLS = 24

_QUOTES = lazy(rf"{words.FLAWLESS_QUOTED}|{words.FLAWLESS_STRING}")
_TUPLE_LABEL = lazy(r"(?m)^([ \t]*+)(\([^()\"!/\t\n]{0,200}+\))")
_OTHER_LETTER = lazy(r"[^\W\x00-\x7f]")
_SIMPLE_TUPLE = lazy(SIMPLE_TUPLE)
_COMPONENT = lazy(r"'([^']*)'|([\w+-]+)")
_FLAWLESS_SHAPE = lazy(
    rf"[9ae-]+|-?(?:9+\.9*|\.9+)(?:e-?9+)?|\*|'a{{0,{words.MAX_ELEMENT_LENGTH}}}'|\"a*\""
)
_NUMBER_SHAPE = lazy(r"-?(?:9+\.?9*|\.9+)(?:e-?9+)?")
_STRETCH = lazy("1+")


def _shape_of(character: str) -> str:
    if character in " \n.*'\"":
        return character
    if character.isascii() and (character.isalnum() or character == "_"):
        return "9" if character.isdigit() else "e" if character in "eE" else "a"
    return "-" if character in "+-" else "?"


_SHAPES = "".join(_shape_of(chr(byte)) for byte in range(256)).encode()
_BITS = bytes(b"0"[0] if byte == b" "[0] else b"1"[0] for byte in range(256))


@lru_cache(maxsize=4096)
def _is_flawless(shape: bytes) -> bool:
    return _FLAWLESS_SHAPE.fullmatch(shape.decode()) is not None


@lru_cache(maxsize=4096)
def _forms_of(shape: bytes) -> tuple[str, ...]:
    if _NUMBER_SHAPE.fullmatch(shape.decode()):
        return (DECIMAL,) if b"." in shape else (NUMBER,)
    return {b"*": (STAR,), b'"': (STRING,), b"'": (ELEMENT,)}.get(shape[:1], (ELEMENT, NUMBER))


class Overhang(NamedTuple):
    """The positions, as bits, at which some entry sticks out of its column's identifier."""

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


def components(text: str) -> tuple[str, ...]:
    """The elements of a simple tuple."""
    return tuple(map("".join, _COMPONENT.findall(text)))


@lru_cache(maxsize=8192)
def _tuple_parts(label: str) -> tuple[str, ...]:
    """The elements of a flawless tuple without ranges. The tables of a file tend to share them."""
    if _SIMPLE_TUPLE.fullmatch(label):
        return components(label)
    oddities: list[Oddity] = []
    key = read_cell_key(Cell(TUPLE, label, 0, len(label), 0, len(label)), oddities)
    return tuple(map(str, key.parts)) if key and not oddities and is_plain(key.parts) else ()


class Bulk:
    """`lines` are the rows in order, tabs expanded, and `numbers` their lines in the body.

    All other lines are `suspects`, for the plain parser to read.
    """

    def __init__(self, text: str, header: Header) -> None:
        self.header = header
        text = to_lf(text).removesuffix("\n")
        masked = _mask(text, header.composite)
        self.lines = _expand(text).split("\n")
        self._masked = self.lines if masked is text else _expand(masked).split("\n")
        self.numbers: Sequence[int] = range(len(self.lines))
        self.suspects: list[int] = []
        self.labels: list[str] = []
        # The comment at the end of a row, by its index in `lines`.
        self.tails: dict[int, str] = {}
        self.tuples: dict[str, tuple[str, ...]] = {}
        self._left = self._right = self._label_end = self._width = 0
        self.overhang = Overhang(0, 0)
        self._bands: list[tuple[int, int]] | None = None
        self._check_spelling(masked)
        while self.lines and self._check_positions():
            pass
        if self.lines and not header.composite and self._check_labels():
            self._check_positions()
        self.suspects.sort()

    def _set_aside(self, rows: Sequence[int]) -> bool:
        if rows:
            self.suspects += (self.numbers[row] for row in rows)
            kept = sorted(set(range(len(self.lines))).difference(rows))
            self.numbers = [self.numbers[row] for row in kept]
            self.lines = [self.lines[row] for row in kept]
            self._masked = [self._masked[row] for row in kept]
            self.labels = self.labels and [self.labels[row] for row in kept]
        return bool(rows)

    def _check_spelling(self, masked: str) -> None:
        shapes = masked.replace("\t", " ").encode("ascii", "replace").translate(_SHAPES)
        self._shapes = set(shapes.split())
        odd = set(filterfalse(_is_flawless, self._shapes))
        rows: set[int] = set()
        if odd:
            lines = enumerate(shapes.split(b"\n"))
            rows.update(row for row, line in lines if not odd.isdisjoint(line.split()))
        if b"aaaa" in self._shapes and "undf" in masked.lower():
            rows.update(row for row, line in enumerate(self._masked) if "undf" in line.lower())
        if "" in self._masked or any(map(str.isspace, self._masked)):
            rows.update(row for row, line in enumerate(self._masked) if not line.strip())
        self._set_aside(list(rows))

    def _check_positions(self) -> bool:
        """Sets aside the rows with an entry that has no column to itself."""
        header, count = self.header, len(self.lines)
        if not count:
            return False
        size = max(map(len, self._masked)) // 8 + 1
        width = self._width = size * 8
        if width * count > 2**20 and width * count > 4 * sum(map(len, self._masked)):
            return self._set_aside(range(count))
        grid = "".join(map(str.ljust, self._masked, repeat(width))).encode()
        entries = int(grid.translate(_BITS)[::-1], 2)
        spans, captions, margin, starts = (
            int.from_bytes(row * count, "little")
            for row in _row_masks(header.lefts, header.rights, header.captions, size)
        )
        faulty = 0
        if not header.composite:
            first = (starts - entries - 1) & entries
            labels = (entries + first ^ entries) & entries
            entries ^= labels
            faulty = labels & ~margin | entries & captions
            self._label_end = self._merged(labels, count).bit_length()
        goes_on = entries << 1
        outside, vacant = entries & ~spans, spans & ~entries
        stray = outside + (outside & ~goes_on) & ~entries
        past_right = outside + (outside & goes_on & spans << 1)
        straddling = past_right & entries & spans
        sharing = vacant + (vacant & goes_on & spans << 1) & entries & spans
        self._right = outside & ~past_right
        self._left = outside ^ self._right
        faulty |= stray | straddling | sharing
        if not faulty:
            self.overhang = self.overhang_of(count)
            return False
        data, clean = faulty.to_bytes(size * count, "little"), bytes(size)
        return self._set_aside(
            [r for r in range(count) if data[r * size : (r + 1) * size] != clean]
        )

    def _check_labels(self) -> bool:
        self.labels = self.column(LABEL)
        every = "".join(self.labels)
        if not any(mark in every for mark in '.*"('):
            return False
        return self._set_aside([r for r, label in enumerate(self.labels) if not self._plain(label)])

    def _plain(self, label: str) -> bool:
        if label[0] != "(":
            return label[0] == "'" or not any(mark in label for mark in '.*"')
        if parts := _tuple_parts(label):
            self.tuples[label] = parts
        return bool(parts)

    @cached_property
    def forms(self) -> frozenset[str]:
        """The forms that the cells may have."""
        return frozenset({BLANK}).union(*map(_forms_of, self._shapes))

    def _merged(self, bits: int, rows: int) -> int:
        """The union of the first rows of a mask."""
        bits &= (1 << rows * self._width) - 1
        while rows > 1 and bits:
            rows = (rows + 1) // 2
            bits = bits >> rows * self._width | bits & (1 << rows * self._width) - 1
        return bits

    def overhang_of(self, rows: int) -> Overhang:
        return Overhang(self._merged(self._left, rows), self._merged(self._right, rows))

    def column(self, column: int) -> list[str]:
        """The text of each row in a column, or under `LABEL` its identifier; "" for a blank."""
        header = self.header
        if column == LABEL:
            end = self._label_end
            reach = self.overhang.left & (1 << header.lefts[header.captions]) - 1
            if not reach & (1 << end) - 1:
                labels = [line[:end] for line in self.lines]
                if self._masked is self.lines:
                    return " ".join(labels).split()
                return [label.strip(" ") for label in labels]
            return [self._word_at(row, 0, end) for row in range(len(self.lines))]
        if column < header.captions or not self.lines:
            return [""] * len(self.lines)
        if self._bands is None:
            extents = dict(self.overhang.extents(header))
            self._bands = [
                (-extents.get(~at, -left), extents.get(at, right))
                for at, (left, right) in enumerate(zip(header.lefts, header.rights, strict=True))
            ]
        left, right = self._bands[column]
        before = self._label_end if column == header.captions else self._bands[column - 1][1]
        after = self._bands[column + 1][0] if column + 1 < len(self._bands) else right
        if before <= left and right <= after:
            return [line[left:right].strip(" ") for line in self.lines]
        left, right = header.lefts[column], header.rights[column]
        return [self._word_at(row, left, right) for row in range(len(self.lines))]

    def _word_at(self, row: int, left: int, right: int) -> str:
        masked = self._masked[row]
        inside = masked[left:right].lstrip(" ")
        if not inside:
            return ""
        at = min(right, len(masked)) - len(inside)
        end = masked.find(" ", at)
        return self.lines[row][masked.rfind(" ", 0, at) + 1 : end if end >= 0 else None]


def _expand(text: str) -> str:
    return text.expandtabs(TAB_SIZE) if "\t" in text else text


def _filled(found: re.Match[str]) -> str:
    quoted = found[0]
    return quoted[0] + "_" * (len(quoted) - 2) + quoted[0]


def _mask(text: str, composite: bool) -> str:
    """The text with each quoted word and tuple label as one ASCII word of the same width."""
    if not composite and "(" in text:
        text = _TUPLE_LABEL.sub(lambda found: f"{found[1]}'{'_' * (len(found[2]) - 2)}'", text)
    if "'" in text or '"' in text:
        text = _QUOTES.sub(_filled, text)
    return text if text.isascii() else _OTHER_LETTER.sub("a", text)


@lru_cache(maxsize=16)
def _row_masks(
    lefts: tuple[int, ...], rights: tuple[int, ...], captions: int, size: int
) -> tuple[bytes, ...]:
    """For one row: the columns, the captions, all before the first column, the first position."""
    spans = list(zip(lefts, rights, strict=True))

    def mask(stretches: list[tuple[int, int]]) -> bytes:
        digits = bytearray(b"0" * size * 8)
        for left, right in stretches:
            # The last position stays clear, so that no carry reaches the next row.
            right = min(right, len(digits) - 1)
            digits[left:right] = b"1" * (right - left)
        return int(digits[::-1], 2).to_bytes(size, "little")

    return tuple(map(mask, (spans[captions:], spans[:captions], [(0, lefts[captions])], [(0, 1)])))


def suits(header: Header, lines: int) -> bool:
    """Whether bulk clearing is possible and worthwhile."""
    apart = all(map(int.__lt__, header.rights, header.lefts[1:]))
    return apart and not header.broken and lines * len(header.lefts) >= MIN_CELLS
