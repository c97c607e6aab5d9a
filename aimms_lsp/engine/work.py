"""Work is a generator that yields between its pieces, so that a server can pause or drop it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from itertools import filterfalse
from typing import Generic, NamedTuple, TypeVar

from aimms_lsp.syntax.stretches import replaced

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


class Aligned(Generic[K, T]):
    """A value for each key of a list. Python runs only for the stretch that an edit replaces."""

    def __init__(self) -> None:
        self._keys: list[K] = []
        self._values: list[T] = []
        # What has been found since, by work that may have been dropped.
        self._known: dict[K, T] = {}

    def each_of(self, keys: list[K], work: Callable[[K], Work[T]]) -> Work[list[T]]:
        """The result must not be changed."""
        keys, values, gone, come, known = self._compare(keys)
        for key in filterfalse(known.__contains__, come):
            known[key] = yield from work(key)
        return self._keep(keys, values, gone, map(known.__getitem__, come))

    def known_of(self, keys: list[K], compute: Callable[[K], T]) -> list[T]:
        """As `each_of`, for what needs no pause."""
        keys, values, gone, come, known = self._compare(keys)
        new = list(filterfalse(known.__contains__, come))
        known.update(zip(new, map(compute, new), strict=True))
        return self._keep(keys, values, gone, map(known.__getitem__, come))

    def _compare(self, keys: list[K]) -> tuple[list[K], list[T], slice, list[K], dict[K, T]]:
        gone, come = replaced(self._keys, keys)
        self._known.update(zip(self._keys[gone], self._values[gone], strict=True))
        return list(keys), list(self._values), gone, keys[come], self._known

    def _keep(self, keys: list[K], values: list[T], gone: slice, new: Iterable[T]) -> list[T]:
        values[gone] = new
        self._keys, self._values, self._known = keys, values, {}
        return values


def finish(work: Work[T], after_each_piece: Callable[[], None] = lambda: None) -> T:
    try:
        while True:
            next(work)
            after_each_piece()
    except StopIteration as done:
        result: T = done.value
        return result
