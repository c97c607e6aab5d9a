"""The whole keys of the entries in a run, and the constant sets that they must be in."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from aimms_lsp.model.closed_sets import Members, closed_members, restrictions
from aimms_lsp.model.declarations import Declaration
from aimms_lsp.model.reads import common_filters
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.elements.members.filters import CONSEQUENCES
from aimms_lsp.rules.elements.members.written import MAX_SCALAR_LINES
from aimms_lsp.rules.model._reading import is_skipped, reads
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import Header, Item, Node, Reference, Row, Scalar, shorten
from aimms_lsp.syntax.oddities import Span
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import spell, unquote

_MAX_EXPANDED = 1000
_MAX_IN_RUN = 100
_LIMITED: KeyedCache[bool] = KeyedCache()
_FAULTS: KeyedCache[list[tuple[int, int, str]]] = KeyedCache()


class _Limit(NamedTuple):
    places: tuple[int, ...]
    members: Members
    reason: str


class _Entry(NamedTuple):
    target: Reference
    free: Parts
    culprit: Span


def outside_domain(file: File) -> Iterator[tuple[Position, Position, str] | None]:
    limits_of = partial(_limits, file.context)
    for line, section in file.document.placed_sections():
        is_limited = partial(_is_limited, section, limits_of)
        if not _LIMITED.recall(section, file.context, is_limited):
            continue
        for run in section.runs:
            if (faults := _FAULTS.get(run, inputs := (file.context, section.head))) is None:
                found = (f for e in _entries(section, run) for f in _faults(e, limits_of(e.target)))
                faults = _FAULTS.put(run, inputs, list(islice(found, _MAX_IN_RUN)))
                yield None
            for start, end, message in faults:
                first = line + section.lines[run]
                yield run.position(start, first), run.position(end, first), message


def _is_limited(section: Section, limits_of: Callable[[Reference], list[_Limit]]) -> bool:
    if not section.head:
        return section.size <= MAX_SCALAR_LINES and any("'" in run.text for run in section.runs)
    columns = (column for block in section.blocks for column in block.header.columns)
    targets = [section.head.target, *(column.reference for column in columns)]
    return any(map(limits_of, filter(None, targets)))


def _limits(context: Context, target: Reference) -> list[_Limit]:
    model = context.model
    declaration = model and model.certain(target.name.text)
    if not (model and declaration) or declaration.is_set or is_skipped(context, declaration):
        return []
    found: list[tuple[tuple[int, ...], Declaration, str]] = []
    for places, within in restrictions(model, declaration):
        found.append((places, within, f", the domain of {declaration.name}"))
    for keyword, indices, limit in common_filters(reads(context), declaration):
        domain = model.domain(declaration) or []
        if limit and len(indices) > 1 and all(index in domain for index in indices):
            found.append(
                (tuple(map(domain.index, indices)), limit, f", so {CONSEQUENCES[keyword]}")
            )
    return [
        _Limit(places, members, within.name + reason)
        for places, within, reason in found
        if (members := closed_members(within, context.options.case_sensitive))
        and len(members.keys[0]) == len(places)
    ]


def _entries(section: Section, run: Run) -> Iterator[_Entry]:
    target, block = section.head and section.head.target, section.block_of(run)
    if not section.head and "'" not in run.text:
        return
    nodes: Iterator[Node] = (node for parsed in run.parse() for node in parsed.nodes)
    for node in nodes:
        if isinstance(node, Scalar) and _counts(node.value.text):
            yield _Entry(node.target, (), node.target.name)
        elif isinstance(node, Item) and target and node.value and _counts(node.value.text):
            yield _Entry(target, node.key.parts, node.key)
        elif isinstance(node, Row) and block and not (node.broken or block.header.broken):
            yield from _in_row(node, block.header, target)


def _in_row(row: Row, header: Header, target: Reference | None) -> Iterator[_Entry]:
    for at, cell in enumerate(row.cells):
        if cell.column < 0 or not _counts(cell.text):
            continue
        _, key, quantity = header.columns[cell.column]
        if target and key and row.key:
            yield _Entry(target, row.key.parts + key.parts, cell)
        elif quantity and header.composite:
            leading = [each for n, each in enumerate(row.cells[:at]) if each.column == n]
            named = {header.columns[c.column].cell.text.lower(): c for c in leading}
            cells = [named.get(index.text.lower()) for index in quantity.indices] or [*leading]
            if all(cells):
                yield _Entry(quantity, tuple(unquote(c.text) for c in cells if c), cell)


def _counts(value: str) -> bool:
    """A default outside the domain loses nothing, and a full table has many."""
    return bool(value.strip("0.'\""))


def _faults(entry: _Entry, limits: list[_Limit]) -> Iterator[tuple[int, int, str]]:
    free, arguments = iter(entry.free), entry.target.arguments
    if not limits or (arguments and len(entry.target.indices) != len(entry.free)):
        return
    key = [next(free) if a.kind == "index" else unquote(a.text) for a in arguments] or entry.free
    for places, members, reason in limits:
        parts = tuple(key[place] for place in places) if max(places) < len(key) else None
        for elements in islice(ranges.expand(parts), _MAX_EXPANDED) if parts else ():
            if elements not in members:
                shown = ", ".join(map(spell, elements))
                shown = f"({shown})" if len(elements) > 1 else shown
                yield entry.culprit.start, entry.culprit.end, f"{shorten(shown)} is not in {reason}"
                return
