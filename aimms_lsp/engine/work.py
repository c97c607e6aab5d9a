"""Work is a generator that yields between its pieces, so that a server can pause or drop it."""

from __future__ import annotations

from collections.abc import Callable, Generator
from itertools import compress, count, repeat
from operator import is_
from typing import Any, TypeVar

from aimms_lsp.source.records import NamedTuple

K = TypeVar("K")
T = TypeVar("T")
Work = Generator[None, None, T]


class Effort(NamedTuple):
    """`live`: the text will be edited. Past `limit` errors, the rest of a block is estimated.

    Without `fast`, no row is cleared in bulk: the tests hold the fast path to that.
    """

    live: bool = False
    limit: int | None = None
    fast: bool = True


def _gaps(values: list[T | None]) -> list[int]:
    return list(compress(count(), map(is_, values, repeat(None))))


def _forget_others(known: dict[K, T], keys: list[K], values: list[Any]) -> list[T]:
    if len(known) > len(keys) + len(keys) // 64:
        known.clear()
        known.update(zip(keys, values, strict=True))
    return values


def each_of(known: dict[K, T], keys: list[K], work: Callable[[K], Work[T]]) -> Work[list[T]]:
    """The value for each key. Python runs only for the new ones, so an edit pays for few."""
    values = list(map(known.get, keys))
    for at in _gaps(values):
        values[at] = known[keys[at]] = yield from work(keys[at])
    return _forget_others(known, keys, values)


def known_of(known: dict[K, T], keys: list[K], compute: Callable[[K], T]) -> list[T]:
    """As `each_of`, for what needs no pause."""
    values = list(map(known.get, keys))
    for at in _gaps(values):
        values[at] = known[keys[at]] = compute(keys[at])
    return _forget_others(known, keys, values)


def finish(work: Work[T], after_each_piece: Callable[[], None] = lambda: None) -> T:
    try:
        while True:
            next(work)
            after_each_piece()
    except StopIteration as done:
        result: T = done.value
        return result
