"""This module checks the scalar assignments, and all else between lists and tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from aimms_lsp.data.scalar_batches import ScalarText, scalar_at, scalar_texts
from aimms_lsp.engine.hooks import faults_of, in_run, odd_faults
from aimms_lsp.engine.schema import checked_target, element_checks
from aimms_lsp.engine.word_checks import element_objections, first_fault, objections, value_checks
from aimms_lsp.model.targets import resolve
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import Domain, UnevenSides, ValueNiche
from aimms_lsp.syntax.nodes import SET, Scalar
from aimms_lsp.syntax.runs import Run


def check_scalars(run: Run, context: Context) -> list[Fault]:
    faults: list[Fault] = []
    lines = sorted(_suspects(run, context)) if run.simple else range(run.segment_count)
    for parsed in map(run.parse_line, lines):
        faults += odd_faults(parsed.oddities, run)
        misspelt = {oddity.start for oddity in parsed.oddities}
        for scalar in parsed.nodes:
            if isinstance(scalar, Scalar):
                faults += _faults(scalar, run, context, scalar.value.start in misspelt)
    return faults


def _suspects(run: Run, context: Context) -> Iterator[int]:
    """The lines that may have a fault. The scalars of one identifier are checked like a list."""
    lists: dict[object, list[ScalarText]] = defaultdict(list)
    for each in scalar_texts(run):
        lists[each.name, each.unit, len(each.elements)].append(each)
    for scalars in lists.values():
        if len(scalars) < 3 or _has_objection(scalars, run, context):
            yield from (run.position(each.start).line for each in scalars)


def _has_objection(scalars: list[ScalarText], run: Run, context: Context) -> bool:
    first = scalar_at(run, scalars[0].start)
    target = resolve(first.target, context.model)
    checks = element_checks([Domain(declared) for _, declared in target.fixed], context)
    columns = zip(*(each.elements for each in scalars), strict=True)
    values = value_checks(ValueNiche(first.target, target, first.operator, context))
    return bool(
        _faults(first, run, context, False)
        or any(map(element_objections, checks, columns))
        or objections(values, [each.value for each in scalars])
    )


def _faults(scalar: Scalar, run: Run, context: Context, is_misspelt: bool) -> list[Fault]:
    faults: list[Fault] = []
    reference = scalar.target
    target = checked_target(reference, run, context, faults)
    if target.sets is not None and not reference.arguments:
        dimension = 0 if target.takes == SET else len(target.sets)
    else:
        dimension = len(reference.indices if target.sets is None else target.sets)
    if dimension and not (target.declaration and target.sets is None):
        faults += faults_of(UnevenSides(reference, dimension, 0), run)
    elif not is_misspelt:
        checks = value_checks(ValueNiche(reference, target, scalar.operator, context))
        faults += in_run(filter(None, [first_fault(checks, scalar.value)]), run)
    return faults
