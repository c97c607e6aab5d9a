"""The whole key of each entry is checked here against the constant sets that it must be in."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import compress, product
from math import lcm
from typing import NamedTuple

from aimms_lsp.data.batches import Batch, Template, filled
from aimms_lsp.data.reader import identifiers, part_readers
from aimms_lsp.model.closed_sets import Members, Restriction, closed_members, conditions
from aimms_lsp.model.declarations import Declaration
from aimms_lsp.model.reads import common_filters
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.elements.members.filters import CONSEQUENCES
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import Part, Parts, Range
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import in_brackets, spell

_LIMITED: KeyedCache[bool] = KeyedCache()
_FAULTS: KeyedCache[list[tuple[int, int, str]]] = KeyedCache()


class _Limit(NamedTuple):
    """The elements in these `places` of a key must make one of the `members`."""

    places: tuple[int, ...]
    members: Members
    reason: str


def outside_domain(file: File) -> Iterator[tuple[Position, Position, str] | None]:
    context, limits_of = file.context, cache(partial(_limits, file.context))
    knowledge, faults_in = context.knowledge, partial(_faults, limits_of)
    for line, section in file.document.placed_sections():
        if not _LIMITED.recall(section, context, partial(_is_limited, section, limits_of)):
            continue
        for reader in part_readers([(line, section)], knowledge):
            for run in reader.runs:
                for start, end, message in reader.derived(run, _FAULTS, context, faults_in):
                    yield *section.placed(run, line).span(start, end), message
                yield None


def _is_limited(section: Section, limits_of: Callable[[str], list[_Limit]]) -> bool:
    # Scalars are looked at run by run, and only a slice has a key.
    if not section.head:
        return any("(" in run.text or "[" in run.text for run in section.runs)
    return any(limits_of(name.partition(".")[0]) for name in identifiers(section))


def _limits(context: Context, name: str) -> list[_Limit]:
    model = context.model
    declaration = model and model.certain(name)
    if not (model and declaration) or declaration.is_set or context.skips(declaration):
        return []
    found: list[tuple[tuple[int, ...], Declaration, str]] = []
    for test in conditions(model, declaration):
        if isinstance(test, Restriction):
            found.append((*test, f", the domain of {declaration.name}"))
    for keyword, indices, limit in common_filters(context.reads, declaration):
        domain = model.domain(declaration) or []
        if limit and len(indices) > 1 and all(index in domain for index in indices):
            found.append(
                (tuple(map(domain.index, indices)), limit, f", so {CONSEQUENCES[keyword]}")
            )
    return [
        _Limit(places, members, within.name + reason)
        for places, within, reason in found
        if (members := closed_members(within, context.options.case_sensitive, model))
        and len(members.keys[0]) == len(places)
    ]


def _faults(
    limits_of: Callable[[str], list[_Limit]], batches: Iterator[Batch]
) -> list[tuple[int, int, str]]:
    faults: dict[tuple[int, int, int], str] = {}
    for batch in batches:
        for at, (column, texts) in enumerate(zip(batch.columns, batch.texts, strict=True)):
            target = column.target
            if column.lists_members or (
                target.arguments and len(target.indices) != len(column.parts)
            ):
                continue
            # Of the limits that an entry breaks, the first is reported.
            for limit in reversed(limits_of(target.name.text.lower())):
                for row, outsider in _outsiders(batch, column.template, texts, limit):
                    span, shown = batch.key_span(row, at), in_brackets(list(map(spell, outsider)))
                    faults[span.start, span.end, row] = f"{shorten(shown)} is not in {limit.reason}"
    return [(start, end, message) for (start, end, _), message in faults.items()]


def _outsiders(
    batch: Batch, template: Template, texts: list[str], limit: _Limit
) -> Iterator[tuple[int, tuple[str, ...]]]:
    """The rows of one column that break the limit, each with a tuple that does."""
    if max(limit.places) >= len(template):
        return
    # A default outside the domain loses nothing, and a full table has many.
    counts = [text.strip("0.'\"") for text in texts]
    keys = filled([template[place] for place in limit.places], batch.keys, batch.size)
    outsider = cache(partial(_outsider, limit.members))
    for row, key in compress(enumerate(keys), counts):
        if found := outsider(key):
            yield row, found


def _outsider(members: Members, key: Parts) -> tuple[str, ...] | None:
    places = (_telling(part, at, members) for at, part in enumerate(key))
    return next((elements for elements in product(*places) if elements not in members), None)


def _telling(part: Part, place: int, members: Members) -> Iterator[str]:
    """As many elements of a part as can tell whether all belong, however large its ranges are.

    Between the ends of the members' own ranges, the answer repeats with their steps.
    """
    for atom in ranges.atoms(part):
        if isinstance(atom, str):
            yield atom
            continue
        known = {
            each for key in members.keys if place < len(key) for each in ranges.atoms(key[place])
        }
        spans = [each for each in known if isinstance(each, Range)]
        enough = (len(known) + 1) * lcm(*(each.step for each in spans))
        ends = {atom.low, *(n for each in spans for n in (each.low, each.high + 1))}
        # Zeros in front end at a power of ten.
        ends.update(10**digits for digits in range(len(str(atom.high))))
        numbers = range(atom.low, atom.high + 1, atom.step)
        chosen = {
            n for end in ends for n in numbers[max(-((atom.low - end) // atom.step), 0) :][:enough]
        }
        yield from map(atom.member, sorted(chosen))
