"""This module reads many keys at once: row identifiers, or the keys of a list."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import call, itemgetter
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.calendar import digit_shapes, is_timeslot
from aimms_lsp.syntax.cells import read_cell_key
from aimms_lsp.syntax.nodes import TUPLE, Cell, Key, Sizes
from aimms_lsp.syntax.oddities import Oddity
from aimms_lsp.syntax.ranges import Parts, Range, is_plain, make_range

_BARE_RANGE = lazy(r"([\w+-]+) ?\.\. ?([\w+-]+)")
_COMPONENT = r"[ \t]*+(?:[\w+-]++|'[^',()]++')[ \t]*+"
_APART = str.maketrans("\n", ",", "()")

Cutter = Callable[[str], Sequence[str]]


class Keys(NamedTuple):
    """These are many keys, taken apart.

    `columns` have the elements, unquoted. In them, each of the `others` is all "".

    Those are by their row: the parts of a flawless key with ranges, or None for any other.
    """

    columns: list[list[str]]
    others: dict[int, Parts | None]


def unquoted(texts: list[str]) -> list[str]:
    """For flawless elements, which hold no escapes."""
    joined = "\n".join(texts)
    return joined.replace("'", "").split("\n") if "'" in joined else texts


def read_keys(labels: list[str], dimension: int) -> Keys:
    joined = "\n".join(labels)
    if dimension == 1 and not any(map(joined.__contains__, '.*"([')):
        if "'" not in joined:
            return Keys([labels], {})
        elements = joined.replace("'", "").split("\n")
        empty = (
            (row for row, element in enumerate(elements) if not element) if "" in elements else ()
        )
        return Keys([elements], dict.fromkeys(empty))
    # `(May, 2031)` may be one date, but not where two elements are wanted.
    if dimension > 1 and _simple_tuples(dimension).fullmatch(joined):
        flat = joined.translate(_APART).split(",")
        elements = list(map(str.strip, flat)) if " " in joined or "\t" in joined else flat
        elements = unquoted(elements) if "'" in joined else elements
        return Keys([elements[at::dimension] for at in range(dimension)], {})
    return _by_shape(labels, joined, dimension)


@lru_cache(maxsize=8)
def _simple_tuples(dimension: int) -> re.Pattern[str]:
    return lazy(rf"(?:\({_COMPONENT}(?:,{_COMPONENT}){{{dimension - 1}}}\)(?:\n|\Z))+")


def _by_shape(labels: list[str], joined: str, dimension: int) -> Keys:
    """The plain parser reads one key of each shape, and the others are cut in the same places."""
    shapes = digit_shapes(joined).split("\n")
    cutters = {shape: _cutter(shape, dimension) for shape in set(shapes)}
    others: dict[int, Parts | None] = {}
    if None in cutters.values():
        rows = (row for row, shape in enumerate(shapes) if cutters[shape] is None)
        others = {row: _ranged(labels[row], dimension) for row in rows}
    blank = itemgetter(*[slice(0)] * (dimension + 1))
    chosen = {shape: cutter or blank for shape, cutter in cutters.items()}
    keys = map(call, map(chosen.__getitem__, shapes), labels)
    return Keys(list(map(list, zip(*keys, strict=True)))[:dimension], others)


@lru_cache(maxsize=4096)
def _cutter(shape: str, dimension: int) -> Cutter | None:
    """It gives the elements, and one more piece, so that even one element comes in a tuple."""
    if shape[0] != "(":
        is_quoted = shape[0] == "'" and shape.find("'", 1) == len(shape) - 1 > 1
        if dimension > 1 or not (is_quoted or words.is_bare_element(shape) or _is_date(shape)):
            return None
        return itemgetter(slice(1, -1) if is_quoted else slice(None), slice(0))
    # Eight digits may be a date or not, which their shape does not tell.
    key = None if "7" * 8 in shape else _flawless_key(shape)
    if not (key and is_plain(key.parts) and len(key.parts) == dimension and all(key.parts)):
        return None
    insets = (element.text[0] == "'" for element in key.elements)
    spans = (
        slice(e.start + inset, e.end - inset) for e, inset in zip(key.elements, insets, strict=True)
    )
    return itemgetter(*spans, slice(0))


def _is_date(text: str) -> bool:
    return not words.is_number(text) and is_timeslot(text)


def _ranged(label: str, dimension: int) -> Parts | None:
    if dimension == 1 and (bounds := _BARE_RANGE.fullmatch(label)):
        found = make_range(bounds[1], bounds[2], 1)
        return (found,) if isinstance(found, Range) else None
    if (label[0] != "(" and ".." not in label) or label[0] == "'":
        return None
    key = _flawless_key(label)
    # Elements beside a range are for the word checks to see.
    return key.parts if key and not key.elements and len(key.parts) == dimension else None


def _flawless_key(text: str) -> Key | None:
    oddities: list[Oddity] = []
    key = read_cell_key(Cell(TUPLE, text, 0, len(text), 0, len(text)), oddities)
    return None if oddities else key


def sizes_of(labels: list[str]) -> list[Sizes]:
    """Of keys that have been skimmed, or cleared in bulk."""
    if "(" not in "".join(labels):
        return [(1, 1)] * len(labels)
    shapes = digit_shapes("\n".join(labels))
    return list(map(_sizes, labels if "7" * 8 in shapes else shapes.split("\n")))


@lru_cache(maxsize=4096)
def _sizes(shape: str) -> Sizes:
    cell = Cell(TUPLE, shape, 0, len(shape), 0, len(shape))
    key = read_cell_key(cell, []) if shape[0] == "(" else None
    return key.sizes if key else (1, 1)
