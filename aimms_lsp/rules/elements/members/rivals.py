"""A suspect element and a rival spelling, and what their columns say of the two."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from aimms_lsp.model.lookalikes import difference
from aimms_lsp.rules.elements.members.census import RARE, ElementCounts, Use
from aimms_lsp.rules.elements.members.slips import Slip, oddness
from aimms_lsp.syntax.ranges import fold_case


class Suspect(NamedTuple):
    spelling: str
    uses: list[Use]
    column: ElementCounts
    is_rare: bool


class Rival(NamedTuple):
    spelling: str
    slip: Slip
    uses: list[Use]
    is_beside: bool


def is_listed(uses: list[Use]) -> bool:
    return any(use.column.domain.are_members for use in uses)


def usual_spelling(uses: list[Use]) -> str:
    if len(uses) == 1:
        return uses[0].spelling
    tally: Counter[str] = Counter()
    for use in uses:
        tally[use.spelling] += use.times
    return min(tally, key=lambda spelling: (-tally[spelling], spelling))


def weight(uses: list[Use]) -> tuple[int, int]:
    """A set's list counts as two columns."""
    extra = is_listed(uses)
    return len({use.column for use in uses}) + extra, sum(use.times for use in uses) + extra


def mirror(one: ElementCounts, other: ElementCounts) -> bool:
    """Two sets with nearly the same members, such as the months of a year and of a horizon."""
    shared = sum(word in other.counts for word in one.counts)
    return shared >= 2 and shared >= len(one.counts) - 1


def are_related(one: ElementCounts, other: ElementCounts, kind: Slip) -> bool:
    """Whether they may hold members of one set."""
    ours, theirs = one.domain, other.domain
    return bool(
        (one.root and other.root)
        or (ours.index_name and ours.index_name == theirs.index_name)
        or (ours.identifier, ours.position) == (theirs.identifier or None, theirs.position)
        or (kind is Slip.WORD and min(len(one.counts), len(other.counts)) <= 2)
        or not _keys_of(one).isdisjoint(_keys_of(other))
    )


def _keys_of(column: ElementCounts) -> set[str]:
    return set(fold_case("\n".join(column.counts)).split("\n")) - {""}


def is_key(column: ElementCounts, suspect: Suspect) -> bool:
    """Whether no other element repeats in it."""
    return column.counts.total() - suspect.uses[0].times < len(column.counts)


def are_peers(rival: Rival, suspect: Suspect) -> bool:
    """Both are in one column. A slip would have taken the other's place, unless that repeats."""
    column, times = suspect.column, suspect.uses[0].times
    beside = [use.times for use in rival.uses if use.column is column]
    if column.domain.are_members:
        return True
    usual = Counter(column.counts.values()).most_common(1)[0][0]
    if sum(beside) >= 2 * times or sum(beside) + times == usual:
        return False
    return len(beside) == len(rival.uses) or is_key(column, suspect)


def takes_its_place(rival: Rival, suspect: Suspect) -> bool:
    """By the model, one is in the list of a set, and the other is taken for a member of it."""
    own, theirs = suspect.column, [use.column for use in rival.uses]
    return not rival.is_beside and any(
        other.owner in own.lineage or own.owner in other.lineage for other in theirs
    )


def _is_one_short(rival: Rival, suspect: Suspect) -> bool:
    """The elements of the column repeat equally often, but for this one."""
    counts = suspect.column.counts
    usual = Counter(counts.values()).most_common(1)[0][0]
    return usual > RARE and counts[rival.spelling] + counts[suspect.spelling] == usual


def sole(suspect: Suspect, rivals: list[Rival]) -> Rival | None:
    """Beside several look-alikes, an element is rather one more of their kind."""
    clearest = [rival for rival in rivals if rival.slip == max(each.slip for each in rivals)]
    missing = [rival for rival in clearest if not rival.is_beside] or clearest
    missing = [rival for rival in missing if _is_one_short(rival, suspect)] or missing
    if len(missing) > 1 and missing[0].slip is Slip.WORD:
        typed = suspect.spelling.lower()
        changes = {(difference(typed, rival.spelling.lower()) or ())[:2] for rival in missing}
        if len(changes) > 1 or any(len(rival.spelling) != len(typed) for rival in missing):
            return max(missing, key=lambda rival: (weight(rival.uses), rival.spelling))
    return missing[0] if len(missing) == 1 else None


def odder(one: str, other: str) -> float:
    return oddness(one, other) - oddness(other, one)


def wins_tie(rival: Rival, suspect: Suspect) -> bool:
    """Between two files nothing may say which is right: then each is told of the other."""
    column = suspect.column
    other = min((use.column for use in rival.uses), key=lambda c: (not c.source, c.order))
    depths = len(column.lineage), len(other.lineage)
    if column.owner and other.owner and depths[0] != depths[1]:
        return depths[0] > depths[1]
    if lead := odder(suspect.spelling, rival.spelling):
        return lead > 0
    if is_listed(suspect.uses) != is_listed(rival.uses):
        return is_listed(rival.uses)
    return bool(other.source) or other.order < column.order
