"""Work is a generator that yields between its pieces, so that a server can pause or drop it."""

from __future__ import annotations

import gc
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from itertools import filterfalse
from typing import Generic, NamedTuple, TypeVar

from aimms_lsp.syntax.stretches import replaced

K = TypeVar("K")
T = TypeVar("T")
Work = Generator[None, None, T]


class Effort(NamedTuple):
    """An effort says how a text is to be checked.

    `live`: the text will be edited. Past `limit` errors, the rest of a block is estimated.

    """

    live: bool = False
    limit: int | None = None


class Memo(Generic[K, T]):
    """A memo has a value for each key of the last list that it saw, and works out only new ones."""

    def __init__(self) -> None:
        self._keys: list[K] = []
        self._values: list[T] = []
        self._unfinished: dict[K, T] = {}

    def each_of(self, keys: list[K], work: Callable[[K], Work[T]]) -> Work[list[T]]:
        """The list that it gives must not be changed."""
        # Work that is dropped half-way has added to what is known.
        values, known = self._values, self._unfinished
        gone, come = replaced(self._keys, keys)
        known.update(zip(self._keys[gone], values[gone], strict=True))
        for key in filterfalse(known.__contains__, keys[come]):
            known[key] = yield from work(key)
        values = values.copy()
        values[gone] = map(known.__getitem__, keys[come])
        self._keys, self._values, self._unfinished = keys.copy(), values, {}
        return values

    def known_of(self, keys: list[K], compute: Callable[[K], T]) -> list[T]:
        """As `each_of`, for what needs no pause."""

        def work(key: K) -> Work[T]:
            yield from ()
            return compute(key)

        return finish(self.each_of(keys, work))


def finish(work: Work[T], after_each_piece: Callable[[], None] = lambda: None) -> T:
    try:
        while True:
            next(work)
            after_each_piece()
    except StopIteration as done:
        result: T = done.value
        return result


@contextmanager
def uncollected() -> Iterator[None]:
    """Our work makes many objects that all live to its end: collecting would only cost time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
