"""These are the plain three-way merges: of one thing, and of a sequence of things with keys."""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from operator import ne
from typing import Generic, NamedTuple, TypeVar

from aimms_lsp.editing.remarks import RULER

VERSIONS = ("the base", "ours", "theirs")

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)


class Three(NamedTuple, Generic[T]):
    """This is something as it is in each of the three versions."""

    base: T
    ours: T
    theirs: T

    @property
    def changed(self) -> T:
        """Theirs if only that differs from the base, and else ours."""
        return self.theirs if self.ours == self.base else self.ours

    @property
    def is_disputed(self) -> bool:
        return self.base != self.ours != self.theirs != self.base


class Wording(NamedTuple):
    """This is the key of a line that assigns nothing: a comment, a ruler or a blank line."""

    words: tuple[str, ...]

    @staticmethod
    def of(text: str) -> "Wording":
        return Wording(("-",) if RULER.fullmatch(text) else tuple(text.replace("!", "! ").split()))


def unique_keys(versions: Three[list[Hashable]]) -> Three[list[Hashable]]:
    """Tells apart the keys that are repeated, in the same way in each version.

    A blank line or a repeated comment is known by what follows it, and all else by its count.
    """
    repeated = {key for each in versions for key, count in Counter(each).items() if count > 1}
    repeated.add(Wording(()))
    found = []
    for keys in versions:
        seen, own = Counter[Hashable](), list(keys)
        for at, key in enumerate(keys):
            if key in repeated and not isinstance(key, Wording):
                own[at] = (key, seen[key]) if seen[key] else key
                seen[key] += 1
        anchor: Hashable = None
        for at, key in reversed(list(enumerate(own))):
            if key in repeated and isinstance(key, Wording):
                seen[key, anchor] += 1
                own[at] = key, anchor, seen[key, anchor]
            else:
                anchor = key
        found.append(own)
    return Three(*found)


def is_reordered(base: Sequence[K], side: Sequence[K]) -> bool:
    shared = set(base).intersection(side)
    return any(map(ne, filter(shared.__contains__, base), filter(shared.__contains__, side)))


def merged_order(versions: Three[list[K]], kept: Collection[K] = ()) -> list[K]:
    """The keys that neither side has removed, or that are `kept`, and those that either has added.

    The order is that of the side which has changed it. What the other has added stands before what
    follows it there, but not between that and a comment that the first has put above it.
    """
    base, first, second = versions
    if is_reordered(base, second) and not is_reordered(base, first):
        first, second = second, first
    old, in_first, in_second = set(base), set(first), set(second)
    # By the key that they precede, which is None at the end.
    added: dict[K | None, list[K]] = {}
    pending: list[K] = []
    for key in second:
        if key in in_first:
            added[key], pending = pending, []
        elif key not in old or key in kept:
            pending.append(key)
    order: list[K] = []
    comments: list[K] = []
    for key in first:
        if isinstance(key, Wording) and key not in old and key not in in_second:
            comments.append(key)
            continue
        order += [*added.get(key, ()), *comments]
        comments = []
        if key in in_second or key not in old or key in kept:
            order.append(key)
    return order + comments + pending
