"""Two versions are compared here by what they assign in the end, however they are written."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import compress
from operator import attrgetter, itemgetter, ne
from typing import NamedTuple

from aimms_lsp.data.batches import Entry
from aimms_lsp.data.outcome import MAX_EXPANDED, Address, ModelOutcome, Outcome, value_meaning
from aimms_lsp.data.reader import identifiers
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.overlaps import linked
from aimms_lsp.history.comparison.moved_rows import find_moved_rows
from aimms_lsp.history.comparison.rekeyed_tables import MovedValue, find_rekeyed
from aimms_lsp.history.comparison.renamings import EntryStep, find_renamings, names_in
from aimms_lsp.history.comparison.table_pairs import PlacedSection
from aimms_lsp.rules.base import plural
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.syntax import words

KINDS = MOVED, RENAMED, CHANGED, ADDED, REMOVED = "moved", "renamed", "changed", "added", "removed"

# Of the old version and of the new.
SectionGroup = tuple[list[PlacedSection], list[PlacedSection]]
Steps = dict[EntryStep, Entry]

_MAX_NAMED = 4
_spell = lru_cache(maxsize=4096)(words.spell)


class EntryChange(NamedTuple):
    """This is one difference. `entry` is the new one, unless it is removed.

    With a `summary`, it stands for many, and `entry` is the first. It is `tallied` so many times.
    """

    kind: str
    entry: Entry
    was: Entry | None = None
    summary: str = ""
    tallied: int = 1


def reference(entry: Entry) -> str:
    """Such as `Flow(Riga,'Le Havre').upper`."""
    name, dot, suffix = entry.identifier.partition(".")
    elements = f"({','.join(map(_spell, entry.index))})" if entry.index else ""
    return name + elements + dot + suffix


def changed_groups(old: Linter, new: Linter) -> list[SectionGroup]:
    """One statement may overrule another, so those that share a name are read together."""
    # What assigns nothing, such as a comment, goes by its text.
    names = {
        (side, first, section): identifiers(section) or {section.text}
        for side, linter in enumerate((old, new))
        for first, section in linter.document.placed_sections()
    }
    groups = []
    for members in linked(names):
        before, after = ([each[1:] for each in members if each[0] == side] for side in (0, 1))
        if [each.text for _, each in before] != [each.text for _, each in after]:
            groups.append((before, after))
    return groups


def _outcome(linter: Linter, sections: list[PlacedSection]) -> Outcome:
    knowledge = linter.context().knowledge
    kind = ModelOutcome if linter.options.in_model else Outcome
    outcome = kind(linter.batches(sections), knowledge)
    if not outcome.is_exact:
        raise SourceError(f"has ranges for more than the limit of {MAX_EXPANDED:,} entries")
    return outcome


def _steps(outcome: Outcome, addresses: list[Address]) -> Steps:
    """In the order of the text."""
    found = {}
    for address in sorted(filter(outcome.__contains__, addresses), key=outcome.serials):
        entries = outcome.entries(address)
        for number, entry in enumerate(entries, entries[0].operator != ":="):
            found[address, number] = entry
    return found


def _differing(old: Outcome, new: Outcome) -> tuple[Steps, Steps]:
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


def compare(
    old: Linter, new: Linter, groups: list[SectionGroup], is_brief: bool = False
) -> list[EntryChange]:
    """In the order of the lines, which for a removed entry is that in the old version.

    If it `is_brief`, a renaming is one change, and so is a table whose keys have slipped.
    """
    gone: Steps = {}
    come: Steps = {}
    changes: list[EntryChange] = []
    addresses: tuple[list[Address], list[Address]] = [], []
    for group in groups:
        before, after = _outcome(old, group[0]), _outcome(new, group[1])
        lost, gained = _differing(before, after)
        gone |= lost
        come |= gained
        changed = [address for address, _ in lost.keys() ^ gained.keys()]
        changes += (EntryChange(ADDED, each) for each in _without_value(after, before, changed))
        changes += (EntryChange(REMOVED, each) for each in _without_value(before, after, changed))
        if changed and is_brief:
            addresses[0].extend(before)
            addresses[1].extend(after)
    # A value that has moved is both gone and come.
    if {each.text for each in gone.values()} & {each.text for each in come.values()}:
        changes += _in_rekeyed_tables(new, groups, gone, come, is_brief)
        changes += _moved(_paired(_in_moved_rows(old, new), gone, come), gone, come)
    if gone and come:
        changes += _renamed(gone, come, *addresses) if all(addresses) else ()
        changes += _moved(_relocated(gone, come), gone, come)
    for key, entry in come.items():
        was = gone.pop(key, None)
        changes.append(EntryChange(CHANGED if was else ADDED, entry, was))
    changes += (EntryChange(REMOVED, entry) for entry in gone.values())
    return sorted(changes, key=lambda change: change.entry.line)


def _moved(
    moves: Iterable[tuple[EntryStep, EntryStep]], gone: Steps, come: Steps
) -> list[EntryChange]:
    """Takes them out of `gone` and `come`, as do the others that explain a change."""
    return [EntryChange(MOVED, come.pop(to), gone.pop(source)) for source, to in moves]


def _in_rekeyed_tables(
    new: Linter, groups: list[SectionGroup], gone: Steps, come: Steps, is_brief: bool
) -> Iterator[EntryChange]:
    """What `check --since` reports is moved here too, so that it and `diff` agree."""
    before, after = (sorted((s for g in groups for s in g[n]), key=itemgetter(0)) for n in (0, 1))
    for told, values in find_rekeyed(before, after, new.context().knowledge, ""):
        moves = _moved(_paired(values, gone, come), gone, come)
        if is_brief and len(moves) > 1:
            entry = moves[0].entry._replace(line=told.start.line + 1)
            summary = f"{_listed(each.entry.identifier for each in moves)}: {told.message}"
            moves = [EntryChange(MOVED, entry, None, summary, len(moves))]
        yield from moves


def _in_moved_rows(old: Linter, new: Linter) -> list[MovedValue]:
    rows = find_moved_rows(old, new.document).rows
    return [(row.old_line, row.line, move.text) for row in rows for move in row.moves]


def _paired(
    values: Sequence[MovedValue], gone: Steps, come: Steps
) -> Iterator[tuple[EntryStep, EntryStep]]:
    sources = _by_spot(gone, {was + 1 for was, _, _ in values})
    targets = _by_spot(come, {line + 1 for _, line, _ in values})
    for was, line, text in values:
        one, other = sources[was + 1, text], targets[line + 1, text]
        while one and other:
            yield one.popleft(), other.popleft()


def _renamed(
    gone: Steps, come: Steps, old: list[Address], new: list[Address]
) -> Iterator[EntryChange]:
    """Gives a change for each new name, and for each value that has changed under it."""
    lost = {step: entry for step, entry in gone.items() if step not in come}
    gained = {step: entry for step, entry in come.items() if step not in gone}
    renamings = find_renamings(lost, gained, old, new) if lost and gained else {}
    uses: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for (address, number), was in lost.items() if renamings else ():
        now = tuple(renamings.get(name, name[2]) for name in names_in(address))
        if now != address and (entry := come.pop((now, number), None)):
            del gone[address, number]
            spelt = ((each.identifier, *map(_spell, each.index)) for each in (was, entry))
            for pair in dict.fromkeys(compress(zip(*spelt, strict=True), map(ne, address, now))):
                uses[pair].append(entry)
            if (was.value, was.unit, was.operator) != (entry.value, entry.unit, entry.operator):
                yield EntryChange(CHANGED, entry, was)
    # An element may also be a value.
    for step in [step for step in gone if step in come] if uses else ():
        if (pair := (_spell(str(gone[step].value)), _spell(str(come[step].value)))) in uses:
            del gone[step]
            uses[pair].append(come.pop(step))
    for (was_name, name), entries in uses.items():
        summary = f"{was_name} -> {name}: {plural(len(entries), 'entry', 'entries')}"
        if name != entries[0].identifier:
            summary += f" of {_listed(entry.identifier for entry in entries)}"
        yield EntryChange(RENAMED, min(entries, key=attrgetter("line")), None, summary)


def _listed(identifiers: Iterable[str]) -> str:
    names = list(dict.fromkeys(identifiers))
    rest = len(names) - _MAX_NAMED
    return ", ".join(names[:_MAX_NAMED]) + f" and {rest} more" * (rest > 0)


def _by_spot(found: Steps, lines: set[int]) -> dict[tuple[int, str], deque[EntryStep]]:
    spots: dict[tuple[int, str], deque[EntryStep]] = defaultdict(deque)
    for key, entry in found.items() if lines else ():
        if entry.line in lines:
            spots[entry.line, entry.text].append(key)
    return spots


def _relocated(gone: Steps, come: Steps) -> Iterator[tuple[EntryStep, EntryStep]]:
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
