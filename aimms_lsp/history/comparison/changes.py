"""The entries in which two versions differ, however they are written."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from operator import ne
from typing import NamedTuple

from aimms_lsp.editing.entries import Assignment, Entry, entries, section_assignments
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import finish
from aimms_lsp.history.comparison.moved_rows import find_moved_rows
from aimms_lsp.rules.context import Context
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.sections import Section

KINDS = MOVED, CHANGED, ADDED, REMOVED = "moved", "changed", "added", "removed"
# Unlike an export, a comparison keeps the entries in memory.
MAX_EXPANSION = 2_000_000

# A section after its first line.
Placed = tuple[int, Section]
# Of the old version and of the new.
Group = tuple[list[Placed], list[Placed]]
# The identifier and the elements, as AIMMS compares them; for `+=` and the like, also a count.
Key = tuple[str, tuple[str, ...], int]

_SPELLING = slice(Entry._fields.index("text"), None)
_fold = lru_cache(maxsize=4096)(fold_case)
_spell = lru_cache(maxsize=4096)(words.spell)


class EntryChange(NamedTuple):
    """`entry` is the new one, unless it is removed."""

    kind: str
    entry: Entry
    was: Entry | None = None


def reference(entry: Entry) -> str:
    """Such as `Flow(Riga,'Le Havre').upper`."""
    name, dot, suffix = entry.identifier.partition(".")
    elements = f"({','.join(map(_spell, entry.index))})" if entry.index else ""
    return name + elements + dot + suffix


def _names(section: Section) -> set[str]:
    """Those that a section may assign to. What has none, such as a comment, goes by its text."""
    references = [section.head.target] if section.head else []
    if not section.head:
        references += (each.target for each in section_assignments(section, [], 0))
    for block in section.blocks:
        references += (column.reference for column in block.header.columns)
    names = {each.identifier.lower() for each in references if each}
    return names or {*_texts([(0, section)])}


def changed_groups(old: Linter, new: Linter) -> list[Group]:
    """One statement may overrule another, so those that share a name are read together."""
    placed = [
        (side, first, section)
        for side, linter in enumerate((old, new))
        for first, section in linter.document.placed_sections()
    ]
    names = [_names(section) for *_, section in placed]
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
        group: Group = [], []
        for side, first, section in map(placed.__getitem__, sorted(members)):
            group[side].append((first, section))
        if _texts(group[0]) != _texts(group[1]):
            groups.append(group)
    return groups


def _texts(sections: list[Placed]) -> list[str]:
    return ["".join(run.text for run in section.runs) for _, section in sections]


def _within_limit(assignments: Iterator[Assignment]) -> Iterator[Assignment]:
    expanded = 0
    for each in assignments:
        expanded += ranges.size(each.parts) - 1
        if expanded > MAX_EXPANSION:
            raise SourceError(f"has ranges for more than the limit of {MAX_EXPANSION:,} entries")
        yield each


def _assigned(linter: Linter, context: Context, sections: list[Placed]) -> dict[Key, Entry]:
    """A later `:=` replaces an earlier value; any other operator builds on it."""
    case_sensitive = linter.options.case_sensitive
    found: dict[Key, Entry] = {}
    steps: dict[Key, int] = {}
    for first, section in sections:
        schemas = finish(linter.check(section, context)).schemas
        assignments = section_assignments(section, schemas, first, linter.model, linter.options)
        if any(".." in run.text or "[" in run.text for run in section.runs):
            assignments = _within_limit(assignments)
        for entry in entries(assignments):
            name, index, _, _, _, _, operator = entry
            key = _fold(name), index if case_sensitive else tuple(map(_fold, index)), 0
            if operator != ":=":
                steps[key] = steps.get(key, 0) + 1
                key = *key[:2], steps[key]
            elif steps:
                for step in range(steps.pop(key, 0)):
                    del found[*key[:2], step + 1]
            found[key] = entry
    return found


def _meaning(entry: Entry, case_sensitive: bool) -> Hashable:
    value, is_string = entry.value, entry.text[:1] == '"'
    if isinstance(value, str) and not is_string:
        is_special = words.is_number(words.split_unit(entry.text)[0])
        if is_special or not case_sensitive:
            value = fold_case(value.removeprefix("+") if is_special else value)
    return value, value is True, is_string, entry.unit.replace(" ", ""), entry.operator


def _is_same(was: Entry, entry: Entry, case_sensitive: bool) -> bool:
    if was.value == entry.value and was[_SPELLING] == entry[_SPELLING]:
        return True
    if was.value != entry.value and not isinstance(was.value, str):
        return False
    return _meaning(was, case_sensitive) == _meaning(entry, case_sensitive)


def compare(old: Linter, new: Linter, groups: list[Group]) -> list[EntryChange]:
    """In the order of the lines, which for a removed entry is that in the old version."""
    gone: dict[Key, Entry] = {}
    come: dict[Key, Entry] = {}
    contexts = old.context(), new.context()
    for group in groups:
        before = _assigned(old, contexts[0], group[0])
        for key, entry in _assigned(new, contexts[1], group[1]).items():
            if (was := before.get(key)) and _is_same(was, entry, new.options.case_sensitive):
                del before[key]
            else:
                come[key] = entry
        gone |= before
    changes = []
    for moves in (_slipped(old, new, gone, come), _relocated(gone, come)) if gone and come else ():
        changes += [EntryChange(MOVED, come.pop(to), gone.pop(source)) for source, to in moves]
    for key, entry in come.items():
        was = gone.pop(key, None)
        changes.append(EntryChange(CHANGED if was else ADDED, entry, was))
    changes += (EntryChange(REMOVED, entry) for entry in gone.values())
    return sorted(changes, key=lambda change: change.entry.line)


def _slipped(
    old: Linter, new: Linter, gone: dict[Key, Entry], come: dict[Key, Entry]
) -> Iterator[tuple[Key, Key]]:
    """The entries that `check --since` reports, so that it and `diff` agree."""
    slips = find_moved_rows(old, new.document).slips
    sources = _by_spot(gone, {slip.old_line + 1 for slip in slips})
    targets = _by_spot(come, {slip.line + 1 for slip in slips})
    for slip in slips:
        for text in dict.fromkeys(move.text for move in slip.moves):
            one, other = sources[slip.old_line + 1, text], targets[slip.line + 1, text]
            while one and other:
                yield one.popleft(), other.popleft()


def _by_spot(found: dict[Key, Entry], lines: set[int]) -> dict[tuple[int, str], deque[Key]]:
    spots: dict[tuple[int, str], deque[Key]] = defaultdict(deque)
    for key, entry in found.items() if lines else ():
        if entry.line in lines:
            spots[entry.line, entry.text].append(key)
    return spots


def _relocated(gone: dict[Key, Entry], come: dict[Key, Entry]) -> Iterator[tuple[Key, Key]]:
    """A value that one entry has lost, and one other gained, which differs in a single element.

    Where most of what an identifier has lost or gained is not like that, it is chance.
    """
    lost = [item for item in gone.items() if item[0] not in come]
    gained = [item for item in come.items() if item[0] not in gone]
    targets = _unique(gained)
    moves = [
        (source, to)
        for value, source in _unique(lost).items()
        if (to := targets.get(value)) and sum(map(ne, source[1], to[1])) == 1
    ]
    explained = Counter(source[0] for source, _ in moves)
    totals = Counter(key[0] for key, _ in lost) | Counter(key[0] for key, _ in gained)
    yield from (move for move in moves if explained[move[0][0]] * 2 >= totals[move[0][0]])


def _unique(found: Iterable[tuple[Key, Entry]]) -> dict[Hashable, Key]:
    values = [
        ((key[0], len(key[1]), entry.text, entry.unit, entry.operator), key)
        for key, entry in found
        if entry.value is not True
    ]
    counts = Counter(value for value, _ in values)
    return {value: key for value, key in values if counts[value] == 1}
