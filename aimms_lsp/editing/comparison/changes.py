"""The entries in which two versions differ, however they are written."""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from aimms_lsp.editing.comparison.slips import find_slips
from aimms_lsp.editing.entries import Entry, entries, section_assignments
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import finish
from aimms_lsp.syntax import words
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.sections import Section

KINDS = MOVED, CHANGED, ADDED, REMOVED = "moved", "changed", "added", "removed"

# A section after its first line.
Placed = tuple[int, Section]
# The identifier and the elements, as AIMMS compares them; for `+=` and the like, also a count.
Key = tuple[str, tuple[str, ...], int]


class Change(NamedTuple):
    """`entry` is the new one, unless it is removed."""

    kind: str
    entry: Entry
    was: Entry | None = None


def reference(entry: Entry) -> str:
    """Such as `Flow(Riga,'Le Havre').upper`."""
    name, dot, suffix = entry.identifier.partition(".")
    elements = f"({','.join(map(words.spell, entry.index))})" if entry.index else ""
    return name + elements + dot + suffix


def _names(section: Section) -> set[str]:
    """Those that a section may assign to."""
    references = [section.head.target] if section.head else []
    if not section.head:
        references += (each.target for each in section_assignments(section, [], 0))
    for block in section.blocks:
        references += (column.reference for column in block.header.columns)
    return {each.identifier.lower() for each in references if each}


def sections_to_read(old: Linter, new: Linter) -> list[list[Placed]]:
    """Of each version, all that bears on an identifier whose statements are not the same."""
    versions = [list(linter.document.placed_sections()) for linter in (old, new)]
    texts = {s: "".join(run.text for run in s.runs) for version in versions for _, s in version}
    before, after = ([texts[section] for _, section in version] for version in versions)
    shared = set(before) & set(after)
    if list(filter(shared.__contains__, before)) != list(filter(shared.__contains__, after)):
        return versions
    names = {section: _names(section) for section in texts}
    # One statement may overrule another, so none is read without the others that share a name.
    owners: dict[str, list[Section]] = defaultdict(list)
    for section, own in names.items():
        for name in own:
            owners[name].append(section)
    wanted = {section for section, text in texts.items() if text not in shared}
    pending = list(wanted)
    while pending:
        more = {other for name in names[pending.pop()] for other in owners.pop(name, ())} - wanted
        wanted |= more
        pending += more
    return [[each for each in version if each[1] in wanted] for version in versions]


def _assigned(linter: Linter, sections: list[Placed]) -> dict[Key, Entry]:
    """A later `:=` replaces an earlier value; any other operator builds on it."""
    context, case_sensitive = linter.context(), linter.options.case_sensitive
    found: dict[Key, Entry] = {}
    steps: dict[Key, int] = {}
    for first, section in sections:
        schemas = finish(linter.check(section, context)).schemas
        for entry in entries(section_assignments(section, schemas, first)):
            index = entry.index if case_sensitive else tuple(map(fold_case, entry.index))
            key = entry.identifier.lower(), entry.index if index == entry.index else index, 0
            if entry.operator != ":=":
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


def compare(old: Linter, new: Linter, sections: list[list[Placed]]) -> list[Change]:
    """In the order of the lines, which for a removed entry is that in the old version."""
    before, after = _assigned(old, sections[0]), _assigned(new, sections[1])
    sensitive = new.options.case_sensitive
    gone: dict[Key, Entry] = {}
    come: dict[Key, Entry] = {}
    for key, entry in after.items():
        was = before.pop(key, None)
        if was is None:
            come[key] = entry
        elif (was.value, was.text, was.unit, was.operator) != (
            entry.value,
            entry.text,
            entry.unit,
            entry.operator,
        ) and _meaning(was, sensitive) != _meaning(entry, sensitive):
            gone[key], come[key] = was, entry
    del after
    gone |= before
    changes = []
    for moves in (_slipped(old, new, gone, come), _relocated(gone, come)) if gone and come else ():
        changes += [Change(MOVED, come.pop(to), gone.pop(source)) for source, to in moves]
    for key, entry in come.items():
        was = gone.pop(key, None)
        changes.append(Change(CHANGED if was else ADDED, entry, was))
    changes += (Change(REMOVED, entry) for entry in gone.values())
    return sorted(changes, key=lambda change: change.entry.line)


def _slipped(
    old: Linter, new: Linter, gone: dict[Key, Entry], come: dict[Key, Entry]
) -> Iterator[tuple[Key, Key]]:
    """The entries that `check --since` reports, so that it and `diff` agree."""
    slips = find_slips(old, new.document).slips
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
    """A value that one entry has lost, and one other gained, which differs in a single element."""
    lost = _unique(item for item in gone.items() if item[0] not in come)
    gained = _unique(item for item in come.items() if item[0] not in gone)
    for value, source in lost.items():
        to = gained.get(value)
        if to and sum(a != b for a, b in zip(source[1], to[1], strict=True)) == 1:
            yield source, to


def _unique(found: Iterable[tuple[Key, Entry]]) -> dict[Hashable, Key]:
    values = [
        ((key[0], len(key[1]), entry.text, entry.unit, entry.operator), key)
        for key, entry in found
        if entry.value is not True
    ]
    counts = Counter(value for value, _ in values)
    return {value: key for value, key in values if counts[value] == 1}
