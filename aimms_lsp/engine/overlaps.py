"""This module finds the keys that share a tuple with an earlier key, without expanding ranges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from math import gcd

from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.ranges import Parts, Range

# A key is compared with at most this many whose bounds enclose it, which keeps the time linear.
MAX_OPEN_RANGES = 256


def earlier_overlaps(keys: Sequence[Parts]) -> dict[int, list[int]]:
    """For each key that has any, the earlier keys it overlaps; of equal keys, just the first."""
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
            if first not in found[second]:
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
    intervals = sorted(
        (ranges.bounds(atom), at) for at, key in enumerate(keys) for atom in ranges.atoms(key[axis])
    )
    reaching: list[tuple[ranges.Coordinate, int]] = []
    for (low, high), at in intervals:
        reaching = [(end, other) for end, other in reaching if end >= low]
        met = False
        for _, other in reaching:
            if other != at and ranges.common(keys[at], keys[other]):
                yield keys[at], keys[other]
                met = True
        # In a pile of ranges that all overlap, a few are enough to report the rest against.
        if len(reaching) < (16 if met else MAX_OPEN_RANGES):
            reaching.append((high, at))
