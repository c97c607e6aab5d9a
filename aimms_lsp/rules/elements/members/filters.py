"""This finds the elements that the CHECKING or FILTERING clause of a READ statement keeps out."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

from aimms_lsp.model.closed_sets import Members, closed_members, constant_keys, listed_keys
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.lookalikes import Lookalikes, stem_of
from aimms_lsp.model.reads import Filter, Read, common_filters
from aimms_lsp.rules.elements.members.known import OtherFiles, other_files
from aimms_lsp.rules.elements.members.written import elements_in, located, respelling
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import Domain, File, RunElements, Word
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import unquote

CONSEQUENCES = {"checking": "CHECKING stops the READ", "filtering": "FILTERING skips its data"}
_STRANGERS: KeyedCache[frozenset[str]] = KeyedCache()


class _Gate(NamedTuple):
    """This is a set that a clause lets through. It `may_grow` by what other files have."""

    name: str
    members: Members
    may_grow: bool


@lru_cache(maxsize=64)
def _spellings(members: Members) -> tuple[dict[str, str], Lookalikes]:
    """Any two words of two characters are alike, so those are left out."""
    plain = (key[0] for key in members.keys if isinstance(key[0], str) and len(key[0]) > 2)
    spellings = {element.lower(): element for element in plain}
    return spellings, Lookalikes(spellings)


def nearest(word: Word, members: Members) -> tuple[str, list[Repair]]:
    """A hint and a repair, if just one member is a keystroke away, and not in a digit."""
    typed, (spellings, lookalikes) = unquote(word.text).lower(), _spellings(members)
    close = [each for each in lookalikes.near(typed) if stem_of(each, True) != stem_of(typed, True)]
    close += [typed] * (typed in spellings)
    if len(close) != 1:
        return "", []
    repair = respelling(word, spellings[close[0]])
    return f"; did you mean {shorten(repair.text)}?", [repair]


def filtered_out(
    file: File,
) -> Iterator[tuple[Position, Position, str, *tuple[Repair, ...]] | None]:
    """Each such element, where it first stands; and None where the search may be paused."""
    model, reads, others = file.context.model, file.context.reads, other_files(file)
    assert model
    gate_of = cache(partial(_gate, file, model, others=others))
    reported: set[tuple[str, str]] = set()
    for (line, section), statement in zip(
        file.document.placed_sections(), file.statements, strict=True
    ):
        for part in (yield from elements_in(statement, file.context)):
            for clause in _clauses(model, reads, section, part.domain, part.run):
                limit = clause.within or model.range_set(clause.indices[0])
                if not (limit and (gate := gate_of(limit))):
                    continue
                for word in _outside(part, gate, file.context.options.case_sensitive, others):
                    if (name := (gate.name, unquote(word.text))) not in reported:
                        reported.add(name)
                        hint, repairs = nearest(word, gate.members)
                        effect = CONSEQUENCES[clause.keyword]
                        start, end = section.placed(part.run, line).span(word.start, word.end)
                        message = f"{shorten(word.text)} is not in {gate.name}, so {effect}{hint}"
                        yield start, end, message, *repairs


def _outside(
    part: RunElements, gate: _Gate, case_sensitive: bool, others: OtherFiles
) -> list[Word]:
    purpose = part.domain, gate.name
    find = partial(_strangers, part, gate.members)
    strangers = _STRANGERS.recall(part.run, gate.members, find, purpose)
    if strangers and gate.may_grow:
        lacking = others.lacking({stem_of(each, case_sensitive) for each in strangers})
        strangers = frozenset(e for e in strangers if stem_of(e, case_sensitive) in lacking)
    return located(part.run, strangers, purpose) if strangers else []


def _strangers(part: RunElements, members: Members) -> frozenset[str]:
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
        members = closed_members(limit, case_sensitive, model)
        return _Gate(limit.name, members, False) if members else None
    name = model.global_name(limit)
    own = [
        s for s in file.document.sections if s.target and s.target.name.text.lower() == name.lower()
    ]
    if model.is_assigned(limit) or (elsewhere := others.lists_of(name)) is None:
        return None
    members = _listed(limit, tuple(own), elsewhere, case_sensitive)
    return _Gate(limit.name, members, not limit.code("subsetof")) if members else None


@lru_cache(maxsize=16)
def _listed(
    limit: Declaration, own: tuple[Section, ...], elsewhere: tuple[Parts, ...], case_sensitive: bool
) -> Members | None:
    sources = list(map(listed_keys, own))
    if limit.attributes.get("initialdata"):
        sources.append(constant_keys(limit, "initialdata"))
    keys = [*elsewhere, *(key for source in sources for key in source or ())]
    return Members(keys, case_sensitive) if keys and None not in sources else None
