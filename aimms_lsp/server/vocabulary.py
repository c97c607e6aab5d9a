"""The elements that are known for a place in a key, from the model and the rest of the file."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import islice

from aimms_lsp.layout.entries import section_assignments
from aimms_lsp.model.constants import listed_members
from aimms_lsp.model.declarations import Declaration
from aimms_lsp.rules import declared
from aimms_lsp.rules.context import first_items
from aimms_lsp.rules.linter import Linter
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import LIST
from aimms_lsp.syntax.words import is_bare_element, is_number, unquote

# Only the start of each statement is consulted, so that completion costs the same in any file.
_SAMPLE = 3000

# A set of the model, the name of an index, or failing both a place in one identifier.
Domain = Hashable


def index_domain(linter: Linter, name: str) -> Domain:
    model = linter.model
    return (model and model.range_set(model.find(name))) or name.lower()


def key_domain(linter: Linter, target: Reference, place: int) -> Domain:
    sets = declared.resolve(target, linter.model, []).sets or ()
    if place < len(sets) and sets[place]:
        return sets[place]
    if place < len(target.indices):
        return index_domain(linter, target.indices[place].text)
    return target.identifier.lower(), place


def value_domain(linter: Linter, target: Reference) -> Domain:
    return (linter.model and linter.model.range_set(linter.model.find(target.name.text))) or (
        target.identifier.lower(),
        "value",
    )


def _seen_in(linter: Linter, section: Section) -> dict[Domain, set[str]]:
    blocks = [*section.blocks[:20], None]
    schemas = [schema for block in blocks if (schema := linter.schema(section, block))]
    header = section.blocks[0].header if section.blocks else None
    seen: dict[Domain, set[str]] = defaultdict(set)
    domains: dict[tuple[str, int], Domain] = {}
    for target, parts, text, *_ in islice(section_assignments(section, schemas, 0), _SAMPLE):
        for place, part in enumerate(parts):
            if (slot := (target.identifier, place)) not in domains:
                by_header = header and header.composite and not target.indices
                domains[slot] = (
                    index_domain(linter, header.name(place))
                    if header and by_header
                    else key_domain(linter, target, place)
                )
            if isinstance(part, str) and part:
                seen[domains[slot]].add(part)
        if text[:1] == "'" or (text and is_bare_element(text) and not is_number(text)):
            seen[value_domain(linter, target)].add(unquote(text))
    return seen


def _file_sets(linter: Linter) -> Iterable[frozenset[str]]:
    for section in linter.document.sections:
        is_list = section.head and section.head.kind == LIST
        if is_list and (items := first_items(section)) and not items[0].value:
            yield section.remember("members", None, lambda s=section: listed_members(s))  # type: ignore[misc]


def elements(linter: Linter, domain: Domain, typed: str) -> set[str]:
    found: set[str] = set()
    for section in linter.document.sections:
        if section.head:
            seen = section.remember("seen", linter, lambda s=section: _seen_in(linter, s))  # type: ignore[misc]
            found |= seen.get(domain, set())
    # The word being typed is in the file too.
    found.discard(typed)
    if isinstance(domain, Declaration):
        return found | linter.context().members(domain)
    # Nothing says which set an index belongs to: take those that share an element with it.
    lowered = set(map(str.lower, found))
    sets = list(_file_sets(linter))
    fitting = [members for members in sets if not lowered.isdisjoint(map(str.lower, members))]
    is_value = isinstance(domain, tuple) and domain[1] == "value"
    return found.union(*(fitting or ([] if is_value or found else sets)))
