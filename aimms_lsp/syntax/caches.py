"""Caches are typed places in which later layers keep what they derive from a run or a section.

Runs and sections never change, so nothing is invalidated: an edit drops them, and their caches.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class CacheHolder:
    """A cache holder is something that caches hang on."""

    __slots__ = ("cached",)

    cached: dict[Hashable, object]


class Cache(Generic[T]):
    """A cache has one value for each owner. Declare it at the top of the module that fills it."""

    __slots__ = ()

    def get(self, owner: CacheHolder) -> T | None:
        return owner.cached.get(self)  # type: ignore[return-value]

    def put(self, owner: CacheHolder, value: T) -> T:
        owner.cached[self] = value
        return value

    def pop(self, owner: CacheHolder) -> T | None:
        return owner.cached.pop(self, None)  # type: ignore[return-value]

    def recall(self, owner: CacheHolder, compute: Callable[[], T]) -> T:
        known = self.get(owner)
        return self.put(owner, compute()) if known is None else known


class KeyedCache(Generic[T]):
    """A keyed cache has a value for the last `inputs`, for each owner and `variant`."""

    __slots__ = ()

    def get(self, owner: CacheHolder, inputs: object, variant: Hashable = None) -> T | None:
        known: tuple[object, T] | None = owner.cached.get((self, variant))  # type: ignore[assignment]
        return known[1] if known and (known[0] is inputs or known[0] == inputs) else None

    def put(self, owner: CacheHolder, inputs: object, value: T, variant: Hashable = None) -> T:
        owner.cached[self, variant] = inputs, value
        return value

    def recall(
        self, owner: CacheHolder, inputs: object, compute: Callable[[], T], variant: Hashable = None
    ) -> T:
        known = self.get(owner, inputs, variant)
        return self.put(owner, inputs, compute(), variant) if known is None else known
