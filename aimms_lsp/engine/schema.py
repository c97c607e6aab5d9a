"""What is expected of each row or item, worked out once for a list or a block of a DATA TABLE."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import chain, repeat
from operator import itemgetter
from typing import NamedTuple

from aimms_lsp.data.inference import IndexColumns
from aimms_lsp.data.samples import list_sample, table_sample
from aimms_lsp.engine.hooks import faults_of, in_run, plan
from aimms_lsp.engine.word_checks import Checks, first_fault, value_checks
from aimms_lsp.model.targets import Target, resolve
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context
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
from aimms_lsp.syntax.nodes import ELEMENT, SET, Head, Key, Reference, Sizes
from aimms_lsp.syntax.ranges import is_plain
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.words import value_kind

_last_character = itemgetter(-1)
_new_domain = partial(tuple.__new__, Domain)
Spelling = Callable[[str], str]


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
    # The columns whose values are elements.
    named: tuple[int, ...] = ()
    # For each element of an entry's key, if some set has several spellings for one member.
    spellings: tuple[Spelling | None, ...] = ()


class Outline(NamedTuple):
    """A schema, and what was found on the way to it.

    `domains` are those of a row's key, a column's, and the values. They stand apart so that typing
    in a left side leaves the schema, and all reports, as they are.
    """

    schema: Schema
    domains: list[Domain]
    faults: list[Fault]


def mostly(text: str, texts: list[str]) -> bool | None:
    """Whether most of the texts are that one; at a tie, whether the first is."""
    twice = texts.count(text) * 2
    return None if not texts else texts[0] == text if twice == len(texts) else twice > len(texts)


def value_domain(
    reference: Reference | None, target: Target, sample: list[str], context: Context
) -> Domain | None:
    """Of values that are elements, by their declaration or else by the first few."""
    model, name = context.model, reference.name.text.lower() if reference else ""
    if model and target.declaration:
        own = model.range_set(target.declaration)
        return Domain(own, "", name, -1) if target.takes == ELEMENT else None
    if not sample or sample[0][0] in "0123456789-.*" or sample[-1][0] in "0123456789-.*":
        return None
    kinds = list(map(value_kind, sample[:20]))
    return Domain(None, "", name, -1) if mostly(ELEMENT, kinds) else None


def spellings(domains: list[Domain], context: Context) -> tuple[Spelling | None, ...]:
    if not context.model:
        return ()
    from aimms_lsp.model.timeslots import canonical

    found = tuple(canonical(context.model, each.set) if each.set else None for each in domains)
    return found if any(found) else ()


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
    if not context.model:
        return ((),) * len(domains)
    return tuple([plan(ElementSlot(domain, context)) for domain in domains])


def key_faults(
    key: Key, dimension: int | None, checks: tuple[Checks, ...], run: Run
) -> list[Fault]:
    if dimension is not None and not key.fits(dimension):
        return faults_of(UnevenKey(key, dimension), run)
    faults = [] if is_plain(key.parts) else faults_of(RangedKey(key.parts, key.start, key.end), run)
    if "''" in key.text:
        empty = (EmptyElement(element) for element in key.elements if element.text == "''")
        faults += (fault for subject in empty for fault in faults_of(subject, run))
    if any(checks) and len(key.elements) == len(key.parts) == len(checks):
        faults += in_run(filter(None, map(first_fault, checks, key.elements)), run)
    return faults


def _key_dimension(sizes: list[Sizes], expected: int | None) -> int | None:
    """The expected dimension if any key has it, else the one that most keys can have."""
    if not sizes or (expected is not None and expected in chain.from_iterable(sizes)):
        return expected
    if sizes.count(sizes[0]) == len(sizes):
        return sizes[0][0]
    return Counter(n for pair in sizes for n in dict.fromkeys(pair)).most_common(1)[0][0]


def _expected(head: Head, target: Target, members: bool | None) -> int | None:
    if target.sets is not None:
        return len(target.sets)
    if target.declaration or target.expressions or not head.target or not head.target.arguments:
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
    # Without declarations, any name in a model's code may be an element parameter.
    may_be_sliced = given < expected and context.options.in_model and not context.model
    return faults_of(UnevenSides(run.head.target, expected, given, compound or may_be_sliced), run)


def _domains(head: Head, target: Target, count: int) -> list[Domain]:
    name = head.target.name.text.lower() if head.target else ""
    indices = head.target.indices if head.target else []
    sets = target.sets if target.sets and len(target.sets) == count else [None] * count
    names = [index.text.lower() for index in indices] if len(indices) == count else [""] * count
    return list(map(_new_domain, zip(sets, names, repeat(name), range(count), repeat(False))))


def list_outline(section: Section, target: Target, context: Context) -> Outline:
    run, head = section.runs[0], section.head
    assert head
    faults: list[Fault] = []
    sizes, texts = list_sample(section)
    values, members = list(filter(None, texts)), mostly("", texts)
    takes = target.takes
    wants_values = takes not in (None, SET) or bool(head.target and head.target.indices and values)
    if wants_values and values:
        members = False
    nested = "}" in "".join(map(_last_character, values))
    valued = target
    if takes and head.target and texts and not nested and bool(members) == wants_values:
        faults += faults_of(WrongKindOfList(head.target.name, bool(members)), run)
        target, valued = Target(target.declaration), Target()
    expected = None if nested and target.declaration else _expected(head, target, members)
    dimension = _key_dimension(sizes, expected)
    faults += _sides_differ(run, target, expected, dimension or expected or 0, 1, context)
    domains = _domains(head, target if dimension == expected else Target(), dimension or 0)
    if members and domains and domains[-1].set is target.declaration and len(domains) == 1:
        domains[-1] = domains[-1]._replace(are_members=True)
    if members and domains and context.model and (own := domains[-1].set) is target.declaration:
        # The statement says what is in the set; only its superset can know better.
        superset = own and next(iter(context.model.lineage(own)[1:]), None)
        domains[-1] = domains[-1]._replace(set=superset)
    checks = value_checks(ValueSlot(head.target, valued, head.operator, context, None, values))
    elements, spelt = element_checks(domains, context), spellings(domains, context)
    named = value_domain(head.target, valued, values, context)
    schema = Schema(
        context.options.case_sensitive,
        dimension,
        (members,),
        (valued.takes,),
        elements,
        (checks,),
        named=(0,) if named else (),
        spellings=spelt,
    )
    return Outline(schema, [*domains, named] if named else domains, faults)


class Entries(NamedTuple):
    """What all the blocks of a DATA TABLE expect, going by its head and its first rows."""

    run: Run
    head: Head
    target: Target
    stars: bool | None
    checks: Checks
    named: Domain | None


def table_entries(section: Section, target: Target, context: Context, fast: bool = True) -> Entries:
    head, sample = section.head, table_sample(section.blocks[0], fast).values
    assert head
    stars = mostly("*", sample)
    checks = value_checks(ValueSlot(head.target, target, head.operator, context, stars, sample))
    named = value_domain(head.target, target, sample, context)
    return Entries(section.runs[0], head, target, stars, checks, named)


def table_outline(entries: Entries, block: Block, context: Context, fast: bool = True) -> Outline:
    head_run, head, target, stars, checks, named = entries
    header, header_run, row_sizes = block.header, block.runs[0], table_sample(block, fast).sizes
    column_keys = [column.key for column in header.columns[header.captions :] if column.key]
    expected = _expected(head, target, stars)
    column_sizes = [(len(key.parts), len(key.split_parts)) for key in column_keys]
    columns, rows = _split_dimension(column_sizes, row_sizes, expected)
    faults = faults_of(TableBlock(block), header_run)
    if rows and columns:
        faults += _sides_differ(head_run, target, expected, rows + columns, 2, context)
    domains = _domains(head, target, (rows or 0) + (columns or 0))
    elements = element_checks(domains, context)
    are_plain = column_sizes.count((columns or 0, columns or 0)) == len(column_sizes) and not any(
        elements
    )
    if not are_plain or any(map(header_run.text.__contains__, ("''", "..", "["))):
        misspelt = {oddity.start for oddity in header_run.parse_line(0).oddities}
        for key in column_keys:
            if misspelt.isdisjoint(range(key.start, key.end)):
                faults += key_faults(key, columns, elements[rows or 0 :], header_run)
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
        named=tuple(range(width)) if named else (),
        spellings=spellings(domains, context),
    )
    return Outline(schema, domains + [named] * width if named else domains, faults)


def _split_dimension(
    columns: list[Sizes], rows: list[Sizes], expected: int | None
) -> tuple[int | None, int | None]:
    usual = _key_dimension(columns, None)
    if expected is not None and usual is not None:
        others = (n for pair in dict.fromkeys(columns) for n in pair[::-1])
        for count in chain([usual], others):
            if expected - count in chain.from_iterable(rows):
                return count, expected - count
    return usual, _key_dimension(rows, None)
