"""A changed row is explained as edits: typing keeps its entries' order, but not their columns."""

from typing import NamedTuple

# A longer stretch with changes all over is taken for rewritten.
_MAX_ALIGNED = 150

# The slot, negative for none, and the text of each cell of a row that is not blank.
SlotTexts = list[tuple[int, str]]


class Move(NamedTuple):
    """The cell at this `place` among those of the new row `was` in another slot."""

    place: int
    text: str
    was: int
    now: int


class Shift(NamedTuple):
    """Besides the `moves`, it took so many `edits` of one cell: to fill, clear or change it.

    `overgrown` are the changed cells that no longer stand in any one column.
    """

    moves: list[Move]
    edits: int
    overgrown: list[Move]


def differences(old: SlotTexts, new: SlotTexts) -> int:
    """How many edits of one cell it would take without any move."""
    differing = set(old).symmetric_difference(new)
    return len({slot for slot, _ in differing if slot >= 0}) + sum(slot < 0 for slot, _ in new)


def shift(old: SlotTexts, new: SlotTexts) -> Shift:
    moves, edits, done = [], 0, (0, 0)
    overgrown: list[Move] = []
    for at, new_at in [*_aligned(old, new), (len(old), len(new))]:
        edits += max(at - done[0], new_at - done[1])
        if at - done[0] == new_at - done[1]:
            for (was, _), place in zip(old[done[0] : at], range(done[1], new_at), strict=True):
                overgrown += [Move(place, new[place][1], was, -1)] * (new[place][0] < 0)
        done = at + 1, new_at + 1
        if at < len(old) and old[at] != new[new_at]:
            moves.append(Move(new_at, old[at][1], old[at][0], new[new_at][0]))
    return Shift(moves, edits, overgrown)


def _aligned(old: SlotTexts, new: SlotTexts) -> list[tuple[int, int]]:
    """The places of the cells that are one and the same. Of equal texts, the unmoved come first."""
    most, head, tail = min(len(old), len(new)), 0, 0
    for whole in (slice(0, 2), slice(1, 2)):
        while head + tail < most and old[head][whole] == new[head][whole]:
            head += 1
        while head + tail < most and old[~tail][whole] == new[~tail][whole]:
            tail += 1
    before, after = ([text for _, text in row[head : len(row) - tail]] for row in (old, new))
    pairs = [(at, at) for at in range(head)]
    if not set(before).isdisjoint(after) and max(len(before), len(after)) <= _MAX_ALIGNED:
        from difflib import SequenceMatcher

        for at, new_at, size in SequenceMatcher(None, before, after, False).get_matching_blocks():
            pairs += ((head + at + step, head + new_at + step) for step in range(size))
    return pairs + [(len(old) - left, len(new) - left) for left in range(tail, 0, -1)]
