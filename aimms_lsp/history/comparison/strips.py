"""A strip is the values of one row or column. This finds those that are under other keys.

Rows and columns are treated alike. Whole strips that move with their labels, new labels in the
place of old ones, and new figures leave no old value under another key, and are not found.
"""

from collections import Counter
from collections.abc import Hashable, Mapping
from itertools import chain, compress, count
from operator import ne

from aimms_lsp.history.comparison.chance import is_beyond_chance, is_raised, is_ranked_anew

Strip = tuple[str, ...]
# By label, in the order of the text.
Strips = Mapping[Hashable, Strip]

# The share of a strip's changed cells that a move must explain. The rest may be new figures.
_MOST = 0.75
# So many different values make a strip unmistakable.
_WHOLE = 3
_DISTANCES = (1, -1, 2, -2, 3, -3)


def _differing(one: Strip, other: Strip | None) -> list[int]:
    return list(compress(count(), one if other is None else map(ne, one, other)))


def relabelled(old: Strips, new: Strips) -> dict[Hashable, Hashable]:
    """Gives for each label that has taken over the values of another, that other."""
    lost = {label: strip for label, strip in old.items() if new.get(label) != strip and any(strip)}
    gained = {label: each for label, each in new.items() if old.get(label) != each and any(each)}
    if not (lost and gained):
        return {}
    in_place = dict(zip(new, old, strict=False))

    def is_move(label: Hashable, source: Hashable) -> bool:
        """A new label for the values of one that is gone is a renaming."""
        return label != source and (label in old or source in new)

    if not any(map(ne, old.values(), new.values())):
        # Only labels were edited, so there is nothing to guess.
        edited = ((a, b) for a, b in in_place.items() if a in gained and (a in old or b in lost))
        return {label: source for label, source in edited if is_move(label, source)}

    alike = Counter(lost.values())
    owners = {strip: label for label, strip in lost.items() if alike[strip] == 1}
    moves: dict[Hashable, Hashable] = {}
    cells: list[tuple[str, str]] = []
    other_changes = 0
    for label, strip in gained.items():
        changed, source = _differing(strip, old.get(label)), owners.get(strip, in_place.get(label))
        was = lost.get(source, ())
        found = [at for at in changed if was and strip[at] == was[at]]
        if not found or len(found) < _MOST * (len(found) + len(_differing(strip, was))):
            other_changes += len(changed)
        elif is_move(label, source):
            moves[label] = source
            cells += ((old[label][at] if label in old else "", strip[at]) for at in found)
            other_changes += len(changed) - len(found)
    # One strip alone may have been copied on purpose, before its source got new figures.
    if len(moves) < 2 or is_raised(*zip(*cells, strict=True)):
        return {}
    moved = [text for _, text in cells]
    # Strips that have only changed places, each whole, are no chance among any new figures.
    if moves.keys() == set(moves.values()) and len(set(moved)) >= _WHOLE * len(moves):
        other_changes = 0
    return moves if is_beyond_chance(moved, other_changes, chain(*old.values())) else {}


def slid(old: Strips, new: Strips, are_whole: bool) -> dict[Hashable, dict[int, int]]:
    """Gives by label, for each place whose value was in another place of that strip, that other.

    Only strips that `are_whole` can have been sorted: else they have gained or lost values too.
    """
    slides: dict[Hashable, dict[int, int]] = {}
    other_changes = 0
    for label in (each for each in new if each in old and old[each] != new[each]):
        before, after = old[label], new[label]
        changed = _differing(after, before)
        moves = _shifted(before, after, changed)
        moves = moves or (_reordered(before, after, changed) if are_whole else {})
        if moves and not is_raised(*([each[at] for at in moves] for each in (before, after))):
            slides[label] = moves
        else:
            other_changes += len(changed)
    moved = [new[label][at] for label, moves in slides.items() for at in moves]
    return slides if is_beyond_chance(moved, other_changes, chain(*old.values())) else {}


def _shifted(old: Strip, new: Strip, changed: list[int]) -> dict[int, int]:
    """All cells from the first that has changed to the last have gone the same way."""
    stretch = range(changed[0], changed[-1] + 1)
    for distance in _DISTANCES:
        fitting = {at for at in stretch if 0 <= at - distance < len(old)}
        fitting = {at for at in fitting if new[at] == old[at - distance]}
        moves = {at: at - distance for at in changed if at in fitting}
        # The cells that were left behind may hold anything.
        reached = stretch[distance:] if distance > 0 else stretch[:distance]
        misfits = len(set(reached) - fitting)
        if len(moves) > abs(distance) and misfits <= (1 - _MOST) * len(moves):
            # A cell that was left blank speaks for the move, as no new figure would.
            return moves | {at: at for at in changed if at not in reached and not new[at]}
    return {}


def _reordered(old: Strip, new: Strip, changed: list[int]) -> dict[int, int]:
    before, after = (sorted(changed, key=each.__getitem__) for each in (old, new))
    if any(old[was] != new[at] for was, at in zip(before, after, strict=True)):
        return {}
    return {} if is_ranked_anew(new) else dict(sorted(zip(after, before, strict=True)))
