"""Which stretch of a long list an edit has replaced, with no Python run for each item."""

from collections.abc import Sequence
from itertools import compress, count, islice
from operator import is_not


def replaced(old: Sequence[object], new: Sequence[object]) -> tuple[slice, slice]:
    """Of `old` and of `new`. Outside those, both hold the same objects."""
    shorter = min(len(old), len(new))
    start = next(compress(count(), map(is_not, old, new)), shorter)
    from_end = islice(map(is_not, reversed(old), reversed(new)), shorter - start)
    same = next(compress(count(), from_end), shorter - start)
    return slice(start, len(old) - same), slice(start, len(new) - same)
