"""This rule reports a value outside the range of its identifier."""

from __future__ import annotations

from collections.abc import Sequence
from math import isnan
from typing import TYPE_CHECKING, NamedTuple

from aimms_lsp.model.bounds import Bounds, bounds_of
from aimms_lsp.model.declarations import NUMERIC_KINDS, Declaration, Model
from aimms_lsp.rules.base import ERROR, Fault, Rule
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.model._reading import conventions, is_skipped
from aimms_lsp.rules.subjects import NUMBERS, ValueSlot, Word, WordCheck
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.words import split_unit

if TYPE_CHECKING:
    from aimms_lsp.model.units import Units

RULE = Rule(
    "value-out-of-range",
    ERROR,
    "A value lies outside the `Range` of its parameter or variable",
    "A bound may be a number or a parameter that is defined as one, and a range may be a constant "
    "set of integers. A value in another unit, its own or a `Convention`'s, is converted first. "
    "It is a warning for a variable, and for zero, the usual default. The project's options "
    "`warning_range_violation` and `warning_variable_range_violation` are followed.",
    bad="Stock(d) := DATA { Oslo : -4 } ;",
    good="Stock(d) := DATA { Oslo : 4 } ;",
    model=DEPOTS,
)

_OF_SUFFIXES = {".nonvar": Bounds("{-1..1}", -1, 1, True), ".relax": Bounds("{0..1}", 0, 1, True)}
# A solver's results miss their bounds by so much.
_SOLVER_DIGITS = 5


class _Range(NamedTuple):
    """This is the range that the values of a slot must lie in.

    `ratio` takes a bare number to the declared `unit`; None if only its sign is known.
    """

    name: str
    bounds: Bounds
    is_variable: bool
    is_error: bool
    units: Units
    unit: str
    ratio: float | None


def _level(model: Model, declaration: Declaration) -> str:
    if declaration.kind != "parameter":
        return model.level("warning_variable_range_violation")
    level = model.level("warning_range_violation", "error")
    # The code may change the option while it runs.
    return "warning" if level == "error" and "warning_range_violation" in model.code else level


@RULE.plans(ValueSlot)
def _plan(slot: ValueSlot) -> WordCheck | None:
    model, owner, reference = slot.context.model, slot.target.declaration, slot.reference
    if not (model and owner and reference and owner.kind in NUMERIC_KINDS):
        return None
    suffix = reference.suffix.lower()
    is_level = suffix in ("", ".level")
    bounds = bounds_of(model, owner) if is_level else _OF_SUFFIXES.get(suffix)
    if not bounds or slot.operator[0] != ":" or is_skipped(slot.context, owner):
        return None
    level = _level(model, owner)
    if level == "off" and RULE.name not in dict(slot.context.options.severities):
        return None
    from aimms_lsp.model.units import units_of

    units, unit = units_of(model), owner.code("unit") if is_level else ""
    given = reference.unit.strip("[] ") or (
        unit and units.in_file(owner, conventions(slot.context))
    )
    if given != unit and not units.keeps_sign(unit):
        return None
    name, is_variable = owner.name + reference.suffix, owner.kind != "parameter"
    ratio = units.ratio(given, unit)
    expected = _Range(name, bounds, is_variable, level == "error", units, unit, ratio)
    return WordCheck(_outside, expected, NUMBERS, _all_hold)


def _all_hold(texts: Sequence[str], expected: _Range) -> bool:
    bounds = expected.bounds
    try:
        numbers = set(map(float, filter(None, texts)))
    except ValueError:
        return False
    # The element `nan` reads as a number too, and has no order.
    if expected.ratio != 1 or any(map(isnan, numbers)):
        return False
    are_whole = bounds.values is None and (
        not bounds.integer or all(map(float.is_integer, numbers))
    )
    return all(map(bounds.hold, (min(numbers), max(numbers)) if are_whole and numbers else numbers))


def _outside(value: Word, expected: _Range) -> Fault | None:
    name, bounds, is_variable, is_error, units, unit, ratio = expected
    text = value.text
    if text[-1] == "]":
        text, given = split_unit(text)
        if given != unit and not units.keeps_sign(unit):
            return None
        ratio = units.ratio(given, unit)
    try:
        number = float(text)
    except ValueError:  # NA or ZERO
        return None
    if ratio not in (1, None):
        number = float(f"{number * (ratio or 0):.12g}")
    holds = bounds.allow_sign_of if ratio is None else bounds.hold
    if holds(number) or (is_variable and holds(round(number, _SOLVER_DIGITS))):
        return None
    shown = shorten(value.text) + (f" ({number:g} {unit})" if ratio not in (1, None) else "")
    message = f"{shown} lies outside the range of {name}, {shorten(bounds.text)}"
    return RULE.fault(value, message, uncertain=number == 0 or not is_error)
