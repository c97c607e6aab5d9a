"""The schema of a composite table: which columns are indices, and what may stand in each."""

from __future__ import annotations

from collections.abc import Sequence

from aimms_lsp.data.inference import IndexColumns, infer_index_columns
from aimms_lsp.data.samples import composite_runs, composite_sample
from aimms_lsp.engine.hooks import faults_of, plan
from aimms_lsp.engine.schema import (
    Outline,
    Schema,
    checked_target,
    element_checks,
    mostly,
    spellings,
    value_domain,
)
from aimms_lsp.engine.word_checks import Checks, value_checks
from aimms_lsp.model.declarations import DATA_KINDS
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import (
    CompositeSlot,
    Domain,
    IndexHeading,
    LateIndex,
    Quantity,
    TableBlock,
    ValueSlot,
)
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import Header, Reference
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block

_OUTLINES: KeyedCache[Outline] = KeyedCache()


def composite_outline(
    block: Block, context: Context, fast: bool = True, key: int | None = None
) -> Outline:
    """With a `key` of so many columns, if the rows further down have overruled our guess."""
    runs = composite_runs(block)
    return _OUTLINES.recall(
        block.runs[0], (context, runs), lambda: _outline(block, runs, context, fast, key), key
    )


def _outline(
    block: Block, runs: list[Run], context: Context, fast: bool, key: int | None
) -> Outline:
    header, run, model = block.header, block.runs[0], context.model
    sample = composite_sample(runs, header, fast)
    references = [column.reference for column in header.columns if column.reference]
    indices, faults = _index_columns(run, header, references, context, sample)
    indices = indices._replace(likely=key) if key else indices
    keys, names = references[: indices.likely], [r.name.text.lower() for r in references]
    for index in keys:
        faults += faults_of(IndexHeading(index.name, names, context), run) if index.is_bare else ()
    sets = [model.range_set(model.certain(name)) if model else None for name in names[: len(keys)]]
    domains = list(map(Domain, sets, names))
    checks: list[Checks] = list(element_checks(domains, context))
    stars: list[bool | None] = [None] * len(keys)
    takes: list[str | None] = [None] * len(keys)
    named: list[int] = []
    for quantity, column in zip(references[len(keys) :], sample[len(keys) :], strict=True):
        target = checked_target(quantity, run, context, faults, in_composite=True)
        if indices.likely == indices.certain == indices.most:
            faults += faults_of(Quantity(quantity, target, keys, header, context), run)
        values = list(filter(None, column))
        stars.append(mostly("*", values))
        takes.append(target.takes)
        if domain := value_domain(quantity, target, values, context):
            named.append(len(takes) - 1)
            domains.append(domain)
        checks.append(value_checks(ValueSlot(quantity, target, ":=", context, stars[-1], values)))
    faults += faults_of(TableBlock(block), run)
    schema = Schema(
        context.options.case_sensitive,
        indices.likely,
        tuple(stars),
        tuple(takes),
        (),
        tuple(plan(CompositeSlot(run, header, at, indices)) + own for at, own in enumerate(checks)),
        plan(TableBlock(block)),
        run,
        indices=indices,
        named=tuple(named),
        spellings=spellings(domains[: len(keys)], context),
    )
    return Outline(schema, domains, list(dict.fromkeys(faults)))


def _roles(
    references: list[Reference], context: Context, sample: Sequence[Sequence[str]]
) -> list[bool | None]:
    """True for an index, False for a quantity, by the model or else the header itself."""
    own = {index.text.lower() for reference in references for index in reference.indices}
    roles: list[bool | None] = []
    for at, reference in enumerate(references):
        name = reference.name.text.lower()
        declaration = context.model.certain(name) if context.model else None
        if not reference.is_bare:
            roles.append(False)
        elif declaration and declaration.is_set:
            in_place = at < len(references) - 1 and False not in roles
            roles.append(at == 0 or (in_place and "*" not in sample[at] and any(sample[at])))
        elif declaration and declaration.kind in ("index", *DATA_KINDS):
            roles.append(declaration.kind == "index")
        else:
            roles.append(True if name in own or name in context.options.indices else None)
    return roles


def _index_columns(
    run: Run, header: Header, references: list[Reference], context: Context, sample: list[list[str]]
) -> tuple[IndexColumns, list[Fault]]:
    known = _roles(references, context, sample)
    facts = context.facts
    roles = [
        True if role is None and name in facts.indices else role
        for role, name in zip(known, (r.name.text.lower() for r in references), strict=True)
    ]
    for at, reference in enumerate(references):
        if roles[at] is None and reference.name.text.lower() in facts.quantities:
            roles[at] = False
    first_quantity = next((at for at, role in enumerate(known) if role is False), len(known))
    if late := [at for at in range(first_quantity + 1, len(roles)) if roles[at]]:
        subjects = (LateIndex(run, header, at, first_quantity, bool(known[at])) for at in late)
        faults = [fault for subject in subjects for fault in faults_of(subject, run)]
        # No prefix of the columns is the key, so repeats are not looked for.
        return IndexColumns(max(first_quantity, 1), max(first_quantity, 1), 0), faults
    if exact := _declared_count(references, known, first_quantity, context):
        return IndexColumns(exact, exact, exact), []
    return infer_index_columns(references, roles, sample), []


def _declared_count(
    references: list[Reference], known: list[bool | None], first_quantity: int, context: Context
) -> int | None:
    if all(known[:first_quantity]):
        return first_quantity or 1
    if not context.model or first_quantity == len(references):
        return None
    quantity = references[first_quantity]
    declaration = context.model.certain(quantity.name.text)
    domain = context.model.domain(declaration) if declaration and quantity.is_bare else None
    fits = domain and len(domain) <= first_quantity and not any(known[len(domain) : first_quantity])
    return len(domain) if domain and fits else None
