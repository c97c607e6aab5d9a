"""The elements that the CHECKING or FILTERING clause of a READ statement keeps out."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from aimms_lsp.model.closed_sets import Members, closed_members, constant_keys, listed_keys
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.lookalikes import difference, shape_of
from aimms_lsp.model.reads import Filter, Read, common_filters
from aimms_lsp.rules.elements.members.census import OtherFiles
from aimms_lsp.rules.elements.members.written import located, respelling, written
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import Domain, Elements, File, Word
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import unquote

CONSEQUENCES = {"checking": "CHECKING stops the READ", "filtering": "FILTERING skips its data"}
_MAX_COMPARED = 2000
_MAX_REPORTED = 100
_STRANGERS: KeyedCache[frozenset[str]] = KeyedCache()


class _Gate(NamedTuple):
    """`may_grow`: reading another file may have added to the set."""

    name: str
    members: Members
    may_grow: bool


def nearest(word: Word, members: Members) -> tuple[str, list[Repair]]:
    """A hint and a repair, if just one member is a slip away, and not in a digit."""
    typed, close = unquote(word.text).lower(), []
    for element, *_ in members.keys if len(members.keys) <= _MAX_COMPARED else ():
        if isinstance(element, str) and len(element) > 2 and abs(len(element) - len(typed)) < 2:
            found = difference(typed, element.lower())
            if typed == element.lower() or (found and shape_of(typed) != shape_of(element.lower())):
                close.append(respelling(word, element))
    return (f"; did you mean {shorten(close[0].text)}?", close) if len(close) == 1 else ("", [])


def filtered_out(
    file: File, reads: list[Read], others: OtherFiles
) -> Iterator[tuple[Position, Position, str, list[Repair]]]:
    """Each such element, where it first stands."""
    model = file.context.model
    assert model
    case_sensitive = file.context.options.case_sensitive
    reported: set[tuple[str, str]] = set()
    for line, section, columns in written(file):
        for domain, parts in columns.items():
            for clause in _clauses(model, reads, section, domain, parts[0].run):
                limit = clause.within or model.range_set(clause.indices[0])
                if not (limit and (gate := _gate(file, model, limit, others))):
                    continue
                for part in parts:
                    find = partial(_strangers, part, gate.members)
                    strangers = _STRANGERS.recall(part.run, gate.members, find, (domain, limit))
                    if not strangers or len(reported) >= _MAX_REPORTED:
                        continue
                    for word in located(part.run, strangers, domain):
                        name = gate.name, unquote(word.text)
                        is_added = gate.may_grow and others.has(shape_of(name[1]), case_sensitive)
                        if name in reported or is_added:
                            continue
                        reported.add(name)
                        hint, repairs = nearest(word, gate.members)
                        effect = CONSEQUENCES[clause.keyword]
                        first = line + section.lines[part.run]
                        start, end = (part.run.position(at, first) for at in (word.start, word.end))
                        message = f"{shorten(word.text)} is not in {gate.name}, so {effect}{hint}"
                        yield start, end, message, repairs


def _strangers(part: Elements, members: Members) -> frozenset[str]:
    return frozenset(e for e in set(part.text.split("\n")) if e and (e,) not in members)


def _clauses(
    model: Model, reads: list[Read], section: Section, domain: Domain, run: Run
) -> list[Filter]:
    """Those with just the index of this place in the keys."""
    block = section.block_of(run)
    if block and block.header.composite and domain.index_name:
        names = [column.reference.name.text for column in block.header.columns if column.reference]
    else:
        names = [domain.identifier] * (domain.position >= 0 and not domain.are_members)
    found: list[Filter] = []
    for declaration in filter(None, map(model.certain, names)):
        indices = model.domain(declaration) or []
        if indices:
            declared = indices[domain.position] if domain.position < len(indices) else None
            index = model.find(domain.index_name) if domain.index_name else declared
            found += (c for c in common_filters(reads, declaration) if c.indices == (index,))
    return list(dict.fromkeys(found))


def _gate(file: File, model: Model, limit: Declaration, others: OtherFiles) -> _Gate | None:
    case_sensitive = file.context.options.case_sensitive
    if limit.attributes.get("definition"):
        members = closed_members(limit, case_sensitive)
        return _Gate(limit.name, members, False) if members else None
    name = model.global_name(limit)
    own = [s.section for _, s in file.statements if lists(s.section, name)]
    if model.is_assigned(limit) or (elsewhere := others.lists_of(name)) is None:
        return None
    members = _listed(limit, tuple(own), elsewhere, case_sensitive)
    return _Gate(limit.name, members, not limit.code("subsetof")) if members else None


def lists(section: Section, name: str) -> bool:
    target = section.head and section.head.target
    return bool(target and target.name.text.lower() == name.lower())


@lru_cache(maxsize=16)
def _listed(
    limit: Declaration, own: tuple[Section, ...], elsewhere: tuple[Parts, ...], case_sensitive: bool
) -> Members | None:
    sources = list(map(listed_keys, own))
    if limit.attributes.get("initialdata"):
        sources.append(constant_keys(limit, "initialdata"))
    keys = [*elsewhere, *(key for source in sources for key in source or ())]
    return Members(keys, case_sensitive) if keys and None not in sources else None
