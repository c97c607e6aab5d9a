"""This module finds the keys that share a tuple with an earlier key, without expanding ranges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import islice
from math import gcd
from typing import TypeVar

from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.ranges import Parts, Range

K = TypeVar("K")
# In a pile of ranges that all overlap, a few are enough to report each against.
_PARTNERS = 16
# A key is compared with at most this many whose bounds enclose it, which keeps the time linear.
MAX_OPEN_RANGES = 256


def earlier_overlaps(keys: Sequence[Parts]) -> dict[int, list[int]]:
    """For each key that has any, the earlier keys it overlaps; of equal keys, just the first.

    The list is empty for a key that too many ranges enclose to compare it with them all.
    """
    first_of: dict[Parts, int] = {}
    found: dict[int, list[int]] = defaultdict(list)
    for at, key in enumerate(keys):
        if (first := first_of.setdefault(key, at)) != at:
            found[at].append(first)
    by_dimension = defaultdict(list)
    for key in first_of:
        by_dimension[len(key)].append(key)
    for group in by_dimension.values():
        for one, other in _overlapping(group):
            first, second = sorted((first_of[one], first_of[other]))
            if first not in found[second] and first != second:
                found[second].append(first)
    return {at: sorted(found[at]) for at in sorted(found)}


def _overlapping(keys: list[Parts]) -> Iterator[tuple[Parts, Parts]]:
    if all(map(ranges.is_plain, keys)):
        return
    # Only keys that agree in their plain elements, and in step, can overlap.
    labels = [_labels([key[axis] for key in keys]) for axis in range(len(keys[0]))]
    buckets = defaultdict(list)
    for key, label in zip(keys, zip(*labels, strict=True), strict=True):
        buckets[label].append(key)
    for bucket in buckets.values():
        if len(bucket) > 1:
            axis = max(range(len(labels)), key=lambda axis: len({key[axis] for key in bucket}))
            yield from _sweep(bucket, axis)


def _labels(parts: list[ranges.Part]) -> Sequence[Hashable]:
    if all(isinstance(part, str) for part in parts):
        return parts
    spans = [part for part in parts if isinstance(part, Range)]
    if len(spans) == len(parts) and len({(span.prefix, span.suffix) for span in spans}) == 1:
        step = gcd(*(span.step for span in spans))
        return [span.low % step for span in spans]
    return [None] * len(parts)


def _sweep(keys: list[Parts], axis: int) -> Iterator[tuple[Parts, Parts]]:
    """A key that is paired with itself has not been compared with all."""
    intervals = sorted(
        (ranges.bounds(atom), at) for at, key in enumerate(keys) for atom in ranges.atoms(key[axis])
    )
    reaching: list[tuple[ranges.Coordinate, int]] = []
    for (low, high), at in intervals:
        while reaching and reaching[0][0] < low:
            heappop(reaching)
        key = keys[at]
        others = (keys[other] for _, other in islice(reaching, MAX_OPEN_RANGES) if other != at)
        met = list(islice((other for other in others if ranges.common(key, other)), _PARTNERS))
        yield from ((key, other) for other in met)
        if not met and len(reaching) > MAX_OPEN_RANGES:
            yield key, key
        heappush(reaching, (high, at))


def linked(marks: Mapping[K, Collection[Hashable]]) -> list[list[K]]:
    """Groups the things that share a mark, also by way of others. All keep their order."""
    owners: dict[Hashable, list[K]] = defaultdict(list)
    for thing, own in marks.items():
        for mark in own:
            owners[mark].append(thing)
    firsts: dict[K, K] = {}
    groups: dict[K, list[K]] = defaultdict(list)
    for start in marks:
        found = [] if start in firsts else [start]
        for thing in found:
            firsts[thing] = start
            found += {other for mark in marks[thing] for other in owners.pop(mark, ())}
        groups[firsts[start]].append(start)
    return list(groups.values())
