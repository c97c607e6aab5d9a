"""The schema of a composite table says what may stand in each of its columns."""

from __future__ import annotations

from aimms_lsp.data.samples import composite_runs, composite_sample
from aimms_lsp.data.shapes import composite_shape, mostly
from aimms_lsp.engine.hooks import faults_of, plan
from aimms_lsp.engine.schema import (
    Outline,
    Schema,
    checked_target,
    element_checks,
    spellings,
    value_domain,
)
from aimms_lsp.engine.word_checks import Checks, value_checks
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import (
    CompositeNiche,
    Domain,
    IndexHeading,
    LateIndex,
    Quantity,
    TableBlock,
    ValueNiche,
)
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block

_OUTLINES: KeyedCache[Outline] = KeyedCache()


def composite_outline(block: Block, context: Context, key: int | None = None) -> Outline:
    """With a `key` of so many columns, if the rows further down have overruled our guess."""
    runs = composite_runs(block)
    return _OUTLINES.recall(
        block.runs[0], (context, runs), lambda: _outline(block, runs, context, key), key
    )


def _outline(block: Block, runs: list[Run], context: Context, key: int | None) -> Outline:
    header, run, model = block.header, block.runs[0], context.model
    sample = composite_sample(runs, header)
    references = [column.reference for column in header.columns if column.reference]
    shape, misplaced = composite_shape(header, sample, context.knowledge)
    indices = (shape.with_key_of(key) if key else shape).indices
    assert indices
    faults = [
        fault for each in misplaced for fault in faults_of(LateIndex(run, header, *each), run)
    ]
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
        checks.append(value_checks(ValueNiche(quantity, target, ":=", context, stars[-1], values)))
    faults += faults_of(TableBlock(block), run)
    schema = Schema(
        context.options.case_sensitive,
        indices.likely,
        tuple(stars),
        tuple(takes),
        (),
        tuple(
            plan(CompositeNiche(run, header, at, indices)) + own for at, own in enumerate(checks)
        ),
        plan(TableBlock(block, indices, sample)),
        run,
        indices=indices,
        named=tuple(named),
        spellings=spellings(domains[: len(keys)], context),
    )
    return Outline(schema, domains, list(dict.fromkeys(faults)))
