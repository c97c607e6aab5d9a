from aimms_lsp.model import constants
from aimms_lsp.model.constants import Bounds
from aimms_lsp.rules.base import (
    ERROR,
    Fault,
    Rule,
)
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.subjects import (
    NUMBERS,
    ValueSlot,
    Word,
    WordCheck,
)
from aimms_lsp.syntax.nodes import (
    shorten,
)

RULE = Rule(
    "value-out-of-range",
    ERROR,
    "A value lies outside its parameter's `Range`",
    "Only constant bounds are checked, and no value with a unit of its own. Zero, the usual "
    "default, is a warning.",
    bad="Stock(d) := DATA { Oslo : -4 } ;",
    good="Stock(d) := DATA { Oslo : 4 } ;",
    model=DEPOTS,
)


@RULE.plans(ValueSlot)
def _plan(slot: ValueSlot) -> WordCheck | None:
    declaration = slot.target.declaration
    as_given = slot.operator.startswith(":") and slot.reference and not slot.reference.unit
    if not (declaration and declaration.kind == "parameter" and as_given):
        return None
    bounds = constants.bounds(declaration)
    return WordCheck(_outside, (declaration.name, bounds), NUMBERS) if bounds else None


def _outside(value: Word, expected: tuple[str, Bounds]) -> Fault | None:
    name, bounds = expected
    try:
        number = float(value.text)
    except ValueError:  # NA, ZERO, or a value with a unit
        return None
    if bounds.hold(number):
        return None
    message = f"{shorten(value.text)} lies outside the range of {name}, {shorten(bounds.text)}"
    return RULE.fault(value, message, uncertain=number == 0)
