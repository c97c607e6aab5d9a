"""This rule reports an element of an integer set that is no integer."""

from aimms_lsp.model.constants import holds_integers
from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import ElementNiche, Word, WordCheck
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.words import THOUSANDS, unquote

RULE = Rule(
    "not-an-integer",
    WARNING,
    "An element of a subset of `Integers` is not an integer",
    "Often it is a row of totals, a letter in place of a digit, or a year that a script wrote "
    "with decimals. Quotes do not help.",
    bad="Demand(y) := DATA { 2030 : 4, 2O31 : 5 } ;",
    good="Demand(y) := DATA { 2030 : 4, 2031 : 5 } ;",
    fix="Safe for decimals that are all zero, and cannot be thousands: drops them. Unsafe: puts in "
    "the digits that letters look like.",
    model="Set Years { SubsetOf: Integers; Index: y; }\nParameter Demand { IndexDomain: y; }",
)

_INTEGER = lazy(r"\s*([-+]?[0-9]+)(\.0*)?\s*")
_AS_DIGITS = str.maketrans("OoIl", "0011")


@RULE.plans(ElementNiche)
def _plan(niche: ElementNiche) -> WordCheck | None:
    model, domain = niche.context.model, niche.domain
    owner = model.certain(domain.identifier) if model and domain.are_members else domain.set
    return (
        WordCheck(_judge, owner.name) if model and owner and holds_integers(model, owner) else None
    )


def _judge(word: Word, name: str) -> Fault | None:
    element = unquote(word.text)
    found = _INTEGER.fullmatch(element)
    if not element or (found and not found[2]):
        return None
    meant = found or (
        any(map(str.isdigit, element)) and _INTEGER.fullmatch(element.translate(_AS_DIGITS))
    )
    # In `2.000` the point may part thousands.
    is_safe = bool(found) and not THOUSANDS.fullmatch(element)
    repairs = [Repair(f"Write {meant[1]}", is_safe, text=meant[1])] if meant else []
    message = f"{shorten(word.text)} is not an integer, but {name} is a subset of Integers"
    return RULE.fault(word, message, *repairs)
