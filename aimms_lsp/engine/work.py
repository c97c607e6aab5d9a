"""Work is a generator that yields between its pieces, so that a server can pause or drop it."""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

T = TypeVar("T")
Work = Generator[None, None, T]


class Effort(NamedTuple):
    """`live`: the text will be edited. Past `limit` errors, the rest of a block is estimated.

    Without `fast`, no row is cleared in bulk: the tests hold the fast path to that.
    """

    live: bool = False
    limit: int | None = None
    fast: bool = True


def finish(work: Work[T], after_each_piece: Callable[[], None] = lambda: None) -> T:
    try:
        while True:
            next(work)
            after_each_piece()
    except StopIteration as done:
        result: T = done.value
        return result
