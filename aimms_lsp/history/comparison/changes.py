"""Two versions are compared here by what they assign in the end, however they are written."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from operator import ne
from typing import NamedTuple

from aimms_lsp.data.batches import Entry
from aimms_lsp.data.outcome import MAX_EXPANDED, Address, Outcome, value_meaning
from aimms_lsp.data.reader import identifiers
from aimms_lsp.engine.linter import Linter
from aimms_lsp.history.comparison.moved_rows import find_moved_rows
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.syntax import words
from aimms_lsp.syntax.sections import Section

KINDS = MOVED, CHANGED, ADDED, REMOVED = "moved", "changed", "added", "removed"

# A section after its first line.
PlacedSection = tuple[int, Section]
# Of the old version and of the new.
SectionGroup = tuple[list[PlacedSection], list[PlacedSection]]
# An entry, and 0 for its `:=` or else the number of an operator that builds on that.
EntryStep = tuple[Address, int]

_spell = lru_cache(maxsize=4096)(words.spell)


class EntryChange(NamedTuple):
    """This is one difference. `entry` is the new one, unless it is removed."""

    kind: str
    entry: Entry
    was: Entry | None = None


def reference(entry: Entry) -> str:
    """Such as `Flow(Riga,'Le Havre').upper`."""
    name, dot, suffix = entry.identifier.partition(".")
    elements = f"({','.join(map(_spell, entry.index))})" if entry.index else ""
    return name + elements + dot + suffix


def changed_groups(old: Linter, new: Linter) -> list[SectionGroup]:
    """One statement may overrule another, so those that share a name are read together."""
    placed = [
        (side, first, section)
        for side, linter in enumerate((old, new))
        for first, section in linter.document.placed_sections()
    ]
    # What assigns nothing, such as a comment, goes by its text.
    names = [identifiers(section) or {*_texts([(0, section)])} for *_, section in placed]
    owners: dict[str, list[int]] = defaultdict(list)
    for at, own in enumerate(names):
        for name in own:
            owners[name].append(at)
    groups, seen = [], set[int]()
    for start in range(len(placed)):
        members = [start] * (start not in seen)
        seen.add(start)
        for at in members:
            more = {other for name in names[at] for other in owners.pop(name, ())} - seen
            seen |= more
            members += more
        group: SectionGroup = [], []
        for side, first, section in map(placed.__getitem__, sorted(members)):
            group[side].append((first, section))
        if _texts(group[0]) != _texts(group[1]):
            groups.append(group)
    return groups


def _texts(sections: list[PlacedSection]) -> list[str]:
    return ["".join(run.text for run in section.runs) for _, section in sections]


def _outcome(linter: Linter, sections: list[PlacedSection]) -> Outcome:
    knowledge = linter.context().knowledge
    outcome = Outcome(linter.batches(sections), knowledge)
    if not outcome.is_exact:
        raise SourceError(f"has ranges for more than the limit of {MAX_EXPANDED:,} entries")
    return outcome


def _steps(outcome: Outcome, addresses: list[Address]) -> dict[EntryStep, Entry]:
    """In the order of the text."""
    found = {}
    for address in sorted(filter(outcome.__contains__, addresses), key=outcome.serials):
        entries = outcome.entries(address)
        for number, entry in enumerate(entries, entries[0].operator != ":="):
            found[address, number] = entry
    return found


def _differing(old: Outcome, new: Outcome) -> tuple[dict[EntryStep, Entry], dict[EntryStep, Entry]]:
    addresses, knowledge = new.differing(old), new.knowledge
    gone, come = _steps(old, addresses), _steps(new, addresses)
    for step in gone.keys() & come.keys():
        was, entry = gone[step], come[step]
        may_be_same = was.value == entry.value or isinstance(was.value, str)
        if may_be_same and value_meaning(was, knowledge) == value_meaning(entry, knowledge):
            del gone[step], come[step]
    return gone, come


def _without_value(outcome: Outcome, other: Outcome, changed: list[Address]) -> Iterator[Entry]:
    """The statements and rows that only this version has, and that no changed entry shows."""
    for each in outcome.emptied(other, changed):
        yield from each.entries()
    yield from outcome.bare_rows(other)


def compare(old: Linter, new: Linter, groups: list[SectionGroup]) -> list[EntryChange]:
    """In the order of the lines, which for a removed entry is that in the old version."""
    gone: dict[EntryStep, Entry] = {}
    come: dict[EntryStep, Entry] = {}
    changes: list[EntryChange] = []
    for group in groups:
        before, after = _outcome(old, group[0]), _outcome(new, group[1])
        lost, gained = _differing(before, after)
        gone |= lost
        come |= gained
        changed = [address for address, _ in lost.keys() ^ gained.keys()]
        changes += (EntryChange(ADDED, each) for each in _without_value(after, before, changed))
        changes += (EntryChange(REMOVED, each) for each in _without_value(before, after, changed))
    for moves in (
        (_in_moved_rows(old, new, gone, come), _relocated(gone, come)) if gone and come else ()
    ):
        changes += [EntryChange(MOVED, come.pop(to), gone.pop(source)) for source, to in moves]
    for key, entry in come.items():
        was = gone.pop(key, None)
        changes.append(EntryChange(CHANGED if was else ADDED, entry, was))
    changes += (EntryChange(REMOVED, entry) for entry in gone.values())
    return sorted(changes, key=lambda change: change.entry.line)


def _in_moved_rows(
    old: Linter, new: Linter, gone: dict[EntryStep, Entry], come: dict[EntryStep, Entry]
) -> Iterator[tuple[EntryStep, EntryStep]]:
    """The entries that `check --since` reports, so that it and `diff` agree."""
    rows = find_moved_rows(old, new.document).rows
    sources = _by_spot(gone, {row.old_line + 1 for row in rows})
    targets = _by_spot(come, {row.line + 1 for row in rows})
    for row in rows:
        for text in dict.fromkeys(move.text for move in row.moves):
            one, other = sources[row.old_line + 1, text], targets[row.line + 1, text]
            while one and other:
                yield one.popleft(), other.popleft()


def _by_spot(
    found: dict[EntryStep, Entry], lines: set[int]
) -> dict[tuple[int, str], deque[EntryStep]]:
    spots: dict[tuple[int, str], deque[EntryStep]] = defaultdict(deque)
    for key, entry in found.items() if lines else ():
        if entry.line in lines:
            spots[entry.line, entry.text].append(key)
    return spots


def _relocated(
    gone: dict[EntryStep, Entry], come: dict[EntryStep, Entry]
) -> Iterator[tuple[EntryStep, EntryStep]]:
    """A value that one entry has lost, and one other gained, which differs in a single element.

    Where most of what an identifier has lost or gained is not like that, it is chance.
    """
    lost = [item for item in gone.items() if item[0] not in come]
    gained = [item for item in come.items() if item[0] not in gone]
    targets = _unique(gained)
    moves = [
        (source, to)
        for value, source in _unique(lost).items()
        if (to := targets.get(value)) and sum(map(ne, source[0], to[0])) == 1
    ]
    explained = Counter(_name(source) for source, _ in moves)
    totals = Counter(_name(step) for step, _ in lost) | Counter(_name(step) for step, _ in gained)
    yield from (pair for pair in moves if explained[_name(pair[0])] * 2 >= totals[_name(pair[0])])


def _name(step: EntryStep) -> str:
    return step[0][0]


def _unique(found: Iterable[tuple[EntryStep, Entry]]) -> dict[Hashable, EntryStep]:
    values = [
        ((_name(key), len(key[0]), entry.text, entry.unit, entry.operator), key)
        for key, entry in found
        if entry.value is not True
    ]
    counts = Counter(value for value, _ in values)
    return {value: key for value, key in values if counts[value] == 1}
