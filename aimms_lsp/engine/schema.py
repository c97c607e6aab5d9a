"""A schema says what is expected of each row or item of a list or a block of a DATA TABLE."""

from __future__ import annotations

from functools import partial
from itertools import repeat
from typing import NamedTuple

from aimms_lsp.data.inference import IndexColumns
from aimms_lsp.data.knowledge import Spellings
from aimms_lsp.data.samples import list_sample, table_sample
from aimms_lsp.data.shapes import Shape, list_shape, mostly, table_shape
from aimms_lsp.engine.hooks import faults_of, in_run, plan
from aimms_lsp.engine.word_checks import Checks, first_fault, value_checks
from aimms_lsp.model.answers import spelling_in
from aimms_lsp.model.targets import Target, resolve
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import (
    Assignee,
    Domain,
    ElementNiche,
    EmptyElement,
    RangedKey,
    RunCheck,
    TableBlock,
    UnevenKey,
    UnevenSides,
    ValueNiche,
    WrongKindOfList,
)
from aimms_lsp.syntax.nodes import ELEMENT, Head, Key, Reference
from aimms_lsp.syntax.ranges import is_plain
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.words import value_kind

_new_domain = partial(tuple.__new__, Domain)


class Schema(NamedTuple):
    """This is the shape of a part, with the checks that the rules want made in it.

    `dimension` and `elements` are about a row's key; `stars`, `takes` and `values` go by column.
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
    spellings: Spellings = ()

    @property
    def shape(self) -> Shape:
        return Shape(self.dimension, self.column_dimension, self.indices, self.stars[0])


class Outline(NamedTuple):
    """This is a schema, and what was found on the way to it.

    `domains` are those of a row's key, a column's, and the values. They stand apart so that typing
    in a left side leaves the schema, and all reports, as they are.
    """

    schema: Schema
    domains: list[Domain]
    faults: list[Fault]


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


def spellings(domains: list[Domain], context: Context) -> Spellings:
    model = context.model
    found = tuple(spelling_in(model, each.set) for each in domains) if model else ()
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
        checks = plan(ElementNiche(Domain(declaration), context))
        faults += in_run(filter(None, [first_fault(checks, element)]), run)
    return target


def element_checks(domains: list[Domain], context: Context) -> tuple[Checks, ...]:
    if not context.model:
        return ((),) * len(domains)
    return tuple([plan(ElementNiche(domain, context)) for domain in domains])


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
    sample = list_sample(section)
    dimension, _, _, members, expected, is_wrong_kind = list_shape(head, target, sample)
    values, valued = list(filter(None, sample.values)), target
    if is_wrong_kind and head.target:
        faults += faults_of(WrongKindOfList(head.target.name, bool(members)), run)
        target, valued = Target(target.declaration), Target()
    faults += _sides_differ(run, target, expected, dimension or expected or 0, 1, context)
    domains = _domains(head, target if dimension == expected else Target(), dimension or 0)
    if members and domains and domains[-1].set is target.declaration and len(domains) == 1:
        domains[-1] = domains[-1]._replace(are_members=True)
    if members and domains and context.model and (own := domains[-1].set) is target.declaration:
        # The statement says what is in the set; only its superset can know better.
        superset = own and next(iter(context.model.lineage(own)[1:]), None)
        domains[-1] = domains[-1]._replace(set=superset)
    checks = value_checks(ValueNiche(head.target, valued, head.operator, context, None, values))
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
    """This is what all the blocks of a DATA TABLE expect, going by its head and its first rows."""

    run: Run
    head: Head
    target: Target
    stars: bool | None
    checks: Checks
    named: Domain | None


def table_entries(section: Section, target: Target, context: Context) -> Entries:
    head, sample = section.head, table_sample(section.blocks[0]).values
    assert head
    stars = mostly("*", sample)
    checks = value_checks(ValueNiche(head.target, target, head.operator, context, stars, sample))
    named = value_domain(head.target, target, sample, context)
    return Entries(section.runs[0], head, target, stars, checks, named)


def table_outline(entries: Entries, block: Block, context: Context) -> Outline:
    head_run, head, target, stars, checks, named = entries
    header, header_run = block.header, block.runs[0]
    rows, columns, _, _, expected, _ = table_shape(head, target, block, stars)
    faults = faults_of(TableBlock(block), header_run)
    if rows and columns:
        faults += _sides_differ(head_run, target, expected, rows + columns, 2, context)
    domains = _domains(head, target, (rows or 0) + (columns or 0))
    elements = element_checks(domains, context)
    column_keys = [column.key for column in header.columns[header.captions :] if column.key]
    are_even = all(len(key.parts) == columns for key in column_keys)
    if not are_even or any(elements) or any(map(header_run.text.__contains__, ("''", "..", "["))):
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
