"""This module checks the scalar assignments, and all else between lists and tables."""

from __future__ import annotations

from aimms_lsp.engine.hooks import faults_of, in_run, odd_faults
from aimms_lsp.engine.schema import checked_target
from aimms_lsp.engine.word_checks import first_fault, value_checks
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import UnevenSides, ValueSlot
from aimms_lsp.syntax.nodes import SET, Scalar
from aimms_lsp.syntax.runs import Run


def check_scalars(run: Run, context: Context) -> list[Fault]:
    faults: list[Fault] = []
    for parsed in run.parse():
        faults += odd_faults(parsed.oddities, run)
        misspelt = {oddity.start for oddity in parsed.oddities}
        for scalar in parsed.nodes:
            if isinstance(scalar, Scalar):
                faults += _faults(scalar, run, context, scalar.value.start in misspelt)
    return faults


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
        checks = value_checks(ValueSlot(reference, target, scalar.operator, context))
        faults += in_run(filter(None, [first_fault(checks, scalar.value)]), run)
    return faults
