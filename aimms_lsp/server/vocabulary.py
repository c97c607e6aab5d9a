"""This gathers the elements that completion offers for a place in a key or for a value."""

from collections.abc import Iterator
from functools import partial

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import finish
from aimms_lsp.model.constants import given_members, listed_members
from aimms_lsp.model.targets import resolve
from aimms_lsp.rules.elements.members.known import ElementColumn, KnownMembers, known_members
from aimms_lsp.rules.elements.members.written import VALUES
from aimms_lsp.rules.subjects import Domain
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.workspace.vocabularies import checked_file

# Only the start of a long column is consulted, so that completion costs the same in any file.
_SAMPLED_ELEMENTS = 2000
_MEMBERS: Cache[frozenset[str]] = Cache()


def index_domain(linter: Linter, name: str) -> Domain:
    model = linter.model
    return Domain(model.range_set(model.find(name)) if model else None, name.lower())


def key_domain(linter: Linter, target: Reference, place: int) -> Domain:
    sets = resolve(target, linter.model).sets or ()
    if place < len(sets) and sets[place]:
        return Domain(sets[place])
    if place < len(target.indices):
        return index_domain(linter, target.indices[place].text)
    return Domain(None, "", target.name.text.lower(), place)


def value_domain(linter: Linter, target: Reference) -> Domain:
    name, model = target.name.text.lower(), linter.model
    return Domain(model.range_set(model.find(name)) if model else None, "", name, VALUES)


def _is_same_place(one: Domain, other: Domain) -> bool:
    if one.set or other.set:
        return one.set is other.set
    if one.index_name or other.index_name:
        return one.index_name == other.index_name
    return (one.identifier, one.position) == (other.identifier, other.position)


def _first_elements(column: ElementColumn) -> set[str]:
    found: set[str] = set()
    for tally in column.tallies:
        found.update(tally.written if len(found) < _SAMPLED_ELEMENTS else ())
    return found


def _lists(known: KnownMembers) -> Iterator[tuple[ElementColumn, frozenset[str]]]:
    """The sets that the file lists, with the members of their ranges written out."""
    for column in known.columns.values():
        tallies = column.tallies if column.is_list else ()
        for section in {known.section_of(tally.run) for tally in tallies}:
            yield column, _MEMBERS.recall(section, partial(listed_members, section))


def elements(linter: Linter, domain: Domain, typed: str) -> set[str]:
    known = finish(known_members(checked_file(linter)))
    same = (c for c in known.columns.values() if _is_same_place(c.domain, domain))
    # The word being typed is in the file too.
    found = set[str]().union(*map(_first_elements, same)) - {typed, ""}
    if domain.set and linter.model:
        lineage = linter.model.lineage(domain.set)
        names = [each.scope + each.name for each in lineage]
        listed = (members for column, members in _lists(known) if column.lists in names)
        return found.union(*map(given_members, lineage), *listed)
    # Nothing says which set an index belongs to: take those that share an element with it.
    lowered, sets = set(map(str.lower, found)), [members for _, members in _lists(known)]
    fitting = [members for members in sets if not lowered.isdisjoint(map(str.lower, members))]
    return found.union(*(fitting or ([] if found or domain.position == VALUES else sets)))
