"""This rule reports a unit that is unknown, or of another quantity."""

from collections.abc import Iterator

from aimms_lsp.model.declarations import NUMERIC_KINDS, Declaration, Model
from aimms_lsp.model.units import Units, units_of
from aimms_lsp.rules.base import WARNING, Fault, Rule, closest
from aimms_lsp.rules.subjects import Assignee, ValueNiche, Word, WordCheck
from aimms_lsp.syntax.nodes import MEASURE, UNIT, Reference, shorten
from aimms_lsp.syntax.words import split_unit

RULE = Rule(
    "wrong-unit",
    WARNING,
    "A unit is not declared, or measures another quantity than its identifier's `Unit`",
    "It is checked on a value and on a left side, if the identifier has a unit and both are "
    "constant, and in the data of a unit parameter, against its `Quantity`.",
    bad="Load := 4 [km] ;",
    good="Load := 4000 [kg] ;",
    model="""\
Quantity Mass { BaseUnit: kg; Conversions: ton -> kg : # -> # * 1000; }
Quantity Length { BaseUnit: km; }
Parameter Load { Unit: ton; }""",
)

_IN_ITS_UNIT = ("", ".level", ".lower", ".upper")


def _units(model: Model | None, reference: Reference | None, owner: Declaration) -> Units | None:
    is_measured = owner.kind in NUMERIC_KINDS and owner.code("unit")
    if not (model and is_measured and reference and reference.suffix.lower() in _IN_ITS_UNIT):
        return None

    units = units_of(model)
    # Its own unit may come from a library that we cannot see.
    return None if units.unknown_symbol(owner.code("unit")) else units


@RULE.on(Assignee)
def _left_side(assignee: Assignee) -> Iterator[Fault]:
    reference, owner = assignee.reference, assignee.target.declaration
    units = owner and reference.unit and _units(assignee.context.model, reference, owner)
    if owner and units and (message := _objection(reference.unit.strip("[] "), units, owner)):
        yield RULE.fault(reference.name, message)


@RULE.plans(ValueNiche)
def _plan(niche: ValueNiche) -> WordCheck | None:
    owner = niche.target.declaration
    units = (
        owner and niche.operator[0] in ":+-" and _units(niche.context.model, niche.reference, owner)
    )
    return WordCheck(_judge, (units, owner), frozenset({MEASURE})) if units else None


@RULE.plans(ValueNiche)
def _plan_for_units(niche: ValueNiche) -> WordCheck | None:
    model = niche.context.model
    if not (model and niche.target.takes == UNIT):
        return None

    owner = niche.target.declaration
    quantity = owner and model.find(owner.code("quantity"), owner.scope)
    return WordCheck(_judge_unit, (units_of(model), owner, quantity), frozenset({UNIT}))


def _judge_unit(
    value: Word, expected: tuple[Units, Declaration, Declaration | None]
) -> Fault | None:
    (units, owner, quantity), text = expected, value.text.strip("[] ")
    measures = _other_quantity(text, units.base_unit(quantity), units)
    if quantity and measures:
        return RULE.fault(value, f"{measures}, but {owner.name} takes units of {quantity.name}")
    message = _unknown(value.text, units)
    return RULE.fault(value, message) if message else None


def _judge(value: Word, expected: tuple[Units, Declaration]) -> Fault | None:
    message = _objection(split_unit(value.text)[1], *expected)
    return RULE.fault(value, message) if message else None


def _objection(text: str, units: Units, owner: Declaration) -> str | None:
    declared = owner.code("unit")
    if measures := _other_quantity(text, declared, units):
        return f"{measures}, but {owner.name} is in {shorten(declared)}"
    return None if units.unit(text) else _unknown(text, units)


def _other_quantity(text: str, expected: str, units: Units) -> str | None:
    given, wanted = units.unit(text), units.unit(expected)
    if not (given and wanted and given.powers != wanted.powers):
        return None
    names = (quantity.name for quantity in units.quantities(text))
    return f"{shorten(text)} measures {next(names, 'another quantity')}"


def _unknown(text: str, units: Units) -> str | None:
    if not (unknown := units.unknown_symbol(text)):
        return None
    close = closest(unknown[:100], units.symbols)
    hint = f"; did you mean {close}?" if close else ""
    return f"the model declares no unit {shorten(unknown)}{hint}"
