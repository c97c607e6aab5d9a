"""Two versions of a file are compared by the lists of their sets, and nothing else is read."""

from collections.abc import Container, Iterator
from typing import NamedTuple

from aimms_lsp.data.outcome import MAX_EXPANDED
from aimms_lsp.data.reader import read_batches
from aimms_lsp.engine.linter import Linter
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Section

# The members of a set: as they are compared, and as they are written.
Listed = dict[str, str]


class ListChange(NamedTuple):
    """A set's list has other members `now` than it had `before`."""

    before: Listed
    now: Listed


def changed_lists(old: Linter, new: Document) -> dict[str, ListChange]:
    """Gives them by the set's name in lower case, also if one version has no such list."""
    both = old.document, new
    texts = [{(name, section.text) for name, _, section in _candidates(each)} for each in both]
    names = {name for name, _ in texts[0] ^ texts[1]}
    before, now = (_lists(each, names, old) for each in both)
    changes = {name: ListChange(before.get(name, {}), now.get(name, {})) for name in sorted(names)}
    return {name: each for name, each in changes.items() if each.before.keys() != each.now.keys()}


def spelt_name(name: str, document: Document) -> str:
    targets = (section.target for *_, section in _candidates(document))
    return next((t.name.text for t in targets if t and t.identifier.lower() == name), name)


def compared(element: str, linter: Linter) -> str:
    return element if linter.options.case_sensitive else ranges.fold_case(element)


def elements_of(part: ranges.Part) -> Iterator[str]:
    """A range that is too vast to compare gives none."""
    if isinstance(part, str):
        yield part
    elif ranges.size((part,)) <= MAX_EXPANDED:
        yield from (element for (element,) in ranges.expand((part,)))


def _candidates(document: Document) -> Iterator[tuple[str, int, Section]]:
    for first, section in document.placed_sections():
        if (target := section.target) and not target.arguments and not section.blocks:
            yield target.identifier.lower(), first, section


def _lists(document: Document, names: Container[str], old: Linter) -> dict[str, Listed]:
    lists: dict[str, Listed] = {}
    for name, first, section in _candidates(document):
        for batch in read_batches([(first, section)]) if name in names else ():
            if batch.cleared:
                lists[name] = {}
            if len(batch.keys) == 1 and batch.columns and batch.columns[0].lists_members:
                listed = {compared(e, old): e for part in batch.keys[0] for e in elements_of(part)}
                if batch.operator == "-=":
                    lists[name] = {k: e for k, e in lists.get(name, {}).items() if k not in listed}
                else:
                    lists.setdefault(name, {}).update(listed)
    return lists
