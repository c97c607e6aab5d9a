"""What is expected of each row or item, worked out once for a list or a block of a DATA TABLE."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from aimms_lsp.engine.hooks import faults_of, in_run, plan
from aimms_lsp.engine.words import Checks, first_fault, value_checks
from aimms_lsp.model.inference import IndexColumns
from aimms_lsp.model.targets import Target, resolve
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context, first_items
from aimms_lsp.rules.subjects import (
    Assignee,
    Domain,
    ElementSlot,
    EmptyElement,
    RangedKey,
    RunCheck,
    TableBlock,
    UnevenKey,
    UnevenSides,
    ValueSlot,
    WrongKindOfList,
)
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.nodes import SET, Head, Key, Reference, Row
from aimms_lsp.syntax.ranges import is_plain
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

_SAMPLE_ROWS = 7
_FIRST_ROWS: Cache[list[Row]] = Cache()


class Schema(NamedTuple):
    """`dimension` and `elements` are about a row's key; `stars`, `takes` and `values` go by column.

    A list counts as one column, in which `stars` means members without values.
    """

    case_sensitive: bool
    dimension: int | None
    stars: tuple[bool | None, ...]
    takes: tuple[str | None, ...]
    elements: tuple[Checks, ...]
    values: tuple[Checks, ...]
    lines: tuple[RunCheck, ...] = ()
    header_run: Run | None = None
    column_dimension: int | None = None
    indices: IndexColumns | None = None


class Outline(NamedTuple):
    """A schema, and what was found on the way to it. `domains` are a row's, then a column's.

    They stand apart so that typing in a left side leaves the schema, and all reports, as they are.
    """

    schema: Schema
    domains: list[Domain]
    faults: list[Fault]


def mostly(flags: Sequence[bool]) -> bool | None:
    """What most of the flags are; at a tie, what the first is."""
    trues = sum(flags) * 2
    return None if not flags else flags[0] if trues == len(flags) else trues > len(flags)


def checked_target(
    reference: Reference | None,
    run: Run,
    context: Context,
    faults: list[Fault],
    in_composite: bool = False,
) -> Target:
    if reference is None:
        return Target()
    target = resolve(reference, context.model)
    faults += faults_of(Assignee(reference, target, context, in_composite), run)
    for element, declaration in target.fixed:
        checks = plan(ElementSlot(Domain(declaration), context))
        faults += in_run(filter(None, [first_fault(checks, element)]), run)
    return target


def element_checks(domains: list[Domain], context: Context) -> tuple[Checks, ...]:
    return tuple(plan(ElementSlot(domain, context)) for domain in domains)


def key_faults(
    key: Key, dimension: int | None, checks: tuple[Checks, ...], run: Run
) -> list[Fault]:
    if dimension is not None and not key.fits(dimension):
        return faults_of(UnevenKey(key, dimension), run)
    faults = [] if is_plain(key.parts) else faults_of(RangedKey(key), run)
    if "''" in key.text:
        empty = (EmptyElement(element) for element in key.elements if element.text == "''")
        faults += (fault for subject in empty for fault in faults_of(subject, run))
    if any(checks) and len(key.elements) == len(key.parts) == len(checks):
        faults += in_run(filter(None, map(first_fault, checks, key.elements)), run)
    return faults


def _key_dimension(keys: Sequence[Key], expected: int | None) -> int | None:
    """The expected dimension if any key has it, else the one that most keys can have."""
    if not keys or (expected is not None and any(key.fits(expected) for key in keys)):
        return expected
    votes = Counter(
        n for key in keys for n in dict.fromkeys((len(key.parts), len(key.split_parts)))
    )
    return votes.most_common(1)[0][0]


def _expected(head: Head, target: Target, members: bool | None) -> int | None:
    if target.sets is not None:
        return len(target.sets)
    if target.declaration or not head.target or not head.target.arguments:
        return None
    # The members of an indexed set add a dimension that its left side does not show.
    return len(head.target.indices) if not members else None


def _sides_differ(
    run: Run, target: Target, expected: int | None, given: int, sides: int, context: Context
) -> list[Fault]:
    """`sides` is how many keys make up an entry's indices: a row's and a column's, or one."""
    if expected is None or expected == given or not run.head or not run.head.target:
        return []
    compound = given > expected >= sides and (target.sets is None or None in target.sets)
    if compound and context.facts.has_relation:
        return []
    return faults_of(UnevenSides(run.head.target, expected, given, compound), run)


def _domains(head: Head, target: Target, count: int) -> list[Domain]:
    name = head.target.name.text.lower() if head.target else ""
    indices = [index.text.lower() for index in head.target.indices] if head.target else []
    sets = target.sets if target.sets and len(target.sets) == count else [None] * count
    indices = indices if len(indices) == count else [""] * count
    return [Domain(sets[at], indices[at], name, at) for at in range(count)]


def list_outline(section: Section, target: Target, context: Context) -> Outline:
    run, head = section.runs[0], section.head
    assert head
    faults: list[Fault] = []
    items = first_items(section)
    values = [item.value for item in items if item.value]
    members = mostly([item.value is None for item in items])
    takes = target.takes
    wants_values = takes not in (None, SET) or bool(head.target and head.target.indices and values)
    if wants_values and values:
        members = False
    nested = any(value.kind == SET for value in values)
    valued = target
    if takes and head.target and items and not nested and bool(members) == wants_values:
        faults += faults_of(WrongKindOfList(head.target.name, bool(members)), run)
        target, valued = Target(target.declaration), Target()
    expected = None if nested and target.declaration else _expected(head, target, members)
    dimension = _key_dimension([item.key for item in items], expected)
    faults += _sides_differ(run, target, expected, dimension or expected or 0, 1, context)
    domains = _domains(head, target if dimension == expected else Target(), dimension or 0)
    if members and domains and domains[-1].set is target.declaration and len(domains) == 1:
        domains[-1] = domains[-1]._replace(are_members=True)
    if members and domains and context.model and (own := domains[-1].set) is target.declaration:
        # The statement says what is in the set; only its superset can know better.
        superset = own and next(iter(context.model.lineage(own)[1:]), None)
        domains[-1] = domains[-1]._replace(set=superset)
    sample = [value.text for value in values]
    checks = value_checks(ValueSlot(head.target, valued, head.operator, context, None, sample))
    elements = element_checks(domains, context)
    case_sensitive = context.options.case_sensitive
    schema = Schema(case_sensitive, dimension, (members,), (valued.takes,), elements, (checks,))
    return Outline(schema, domains, faults)


def _rows_of(run: Run) -> Iterator[Row]:
    return (node for parsed in run.parse() for node in parsed.nodes if isinstance(node, Row))


def _first_rows(block: Block) -> list[Row]:
    rows: list[Row] = []
    for run in block.runs:
        if len(rows) >= _SAMPLE_ROWS:
            break
        first = _FIRST_ROWS.get(run)
        if first is None:
            first = _FIRST_ROWS.put(run, list(islice(_rows_of(run), _SAMPLE_ROWS)))
        rows += first
    return rows[:_SAMPLE_ROWS]


def table_outline(section: Section, block: Block, target: Target, context: Context) -> Outline:
    head, header, header_run = section.head, block.header, block.runs[0]
    assert head
    rows_above = (row for row in _first_rows(section.blocks[0]) if not row.broken)
    sample = [cell.text for row in rows_above for cell in row.cells[:50]]
    stars = mostly([text == "*" for text in sample])
    row_keys = [row.key for row in _first_rows(block) if row.key]
    column_keys = [column.key for column in header.columns[header.captions :] if column.key]
    expected = _expected(head, target, stars)
    columns, rows = _split_dimension(column_keys, row_keys, expected)
    faults = faults_of(TableBlock(block), header_run)
    if rows and columns:
        faults += _sides_differ(section.runs[0], target, expected, rows + columns, 2, context)
    domains = _domains(head, target, (rows or 0) + (columns or 0))
    elements = element_checks(domains, context)
    for key in column_keys:
        faults += key_faults(key, columns, elements[rows or 0 :], header_run)
    checks = value_checks(ValueSlot(head.target, target, head.operator, context, stars, sample))
    width = len(header.columns)
    schema = Schema(
        context.options.case_sensitive,
        rows,
        (stars,) * width,
        (target.takes,) * width,
        elements[: rows or 0],
        (checks,) * width,
        plan(TableBlock(block)),
        header_run,
        columns,
    )
    return Outline(schema, domains, faults)


def _split_dimension(
    columns: list[Key], rows: list[Key], expected: int | None
) -> tuple[int | None, int | None]:
    usual = _key_dimension(columns, None)
    if expected is not None and usual is not None:
        others = (n for key in columns for n in (len(key.split_parts), len(key.parts)))
        for count in dict.fromkeys([usual, *others]):
            if any(key.fits(expected - count) for key in rows):
                return count, expected - count
    return usual, _key_dimension(rows, None)
