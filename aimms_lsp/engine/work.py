"""Work is a generator that yields between its pieces, so that a server can pause or drop it."""

from __future__ import annotations

from collections.abc import Callable, Generator
from itertools import filterfalse
from typing import Generic, NamedTuple, TypeVar

K = TypeVar("K")
T = TypeVar("T")
Work = Generator[None, None, T]


class Effort(NamedTuple):
    """An effort says how a text is to be checked.

    `live`: the text will be edited. Past `limit` errors, the rest of a block is estimated.

    Without `fast`, no row is cleared in bulk: the tests hold the fast path to that.
    """

    live: bool = False
    limit: int | None = None
    fast: bool = True


class Memo(Generic[K, T]):
    """A memo has a value for each key of the last list that it saw, and works out only new ones."""

    def __init__(self) -> None:
        self._known: dict[K, T] = {}

    def each_of(self, keys: list[K], work: Callable[[K], Work[T]]) -> Work[list[T]]:
        # Work that is dropped half-way has added to these.
        known = self._known
        for key in filterfalse(known.__contains__, keys):
            known[key] = yield from work(key)
        return self._keep(keys, known)

    def known_of(self, keys: list[K], compute: Callable[[K], T]) -> list[T]:
        """As `each_of`, for what needs no pause."""
        known = self._known
        for key in filterfalse(known.__contains__, keys):
            known[key] = compute(key)
        return self._keep(keys, known)

    def _keep(self, keys: list[K], known: dict[K, T]) -> list[T]:
        values = list(map(known.__getitem__, keys))
        self._known = dict(zip(keys, values, strict=True))
        return values


def finish(work: Work[T], after_each_piece: Callable[[], None] = lambda: None) -> T:
    try:
        while True:
            next(work)
            after_each_piece()
    except StopIteration as done:
        result: T = done.value
        return result
