"""This finds the stretch of a list or text that an edit has replaced, with no loop over items."""

from collections.abc import Sequence
from itertools import compress, count
from operator import ne
from typing import TypeVar

T = TypeVar("T")
_COMPARED_AT_ONCE = 256


def replaced(old: Sequence[T], new: Sequence[T]) -> tuple[slice, slice]:
    """Of `old` and of `new`. Outside those, both hold equal items."""
    start = _shared_start(old, new)
    same = _shared_start(old[start:][::-1], new[start:][::-1])
    return slice(start, len(old) - same), slice(start, len(new) - same)


def _shared_start(old: Sequence[T], new: Sequence[T]) -> int:
    shorter = min(len(old), len(new))
    for at in range(0, shorter, _COMPARED_AT_ONCE):
        one, other = old[at : at + _COMPARED_AT_ONCE], new[at : at + _COMPARED_AT_ONCE]
        if one != other:
            return next(compress(count(at), map(ne, one, other)), shorter)
    return shorter
