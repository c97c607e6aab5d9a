"""This rule reports a value of another type than its identifier takes."""

from collections.abc import Iterator

from aimms_lsp.model.declarations import Model
from aimms_lsp.rules.base import ERROR, Fault, Rule
from aimms_lsp.rules.misspelt_numbers import meant_number
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.repairs import writing
from aimms_lsp.rules.subjects import NUMBERS, ValueNiche, Word, WordCheck, WrongKindOfList
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, STAR, STRING, TUPLE, UNIT, shorten

RULE = Rule(
    "wrong-value-type",
    ERROR,
    "A value is not of the type that its identifier takes",
    "Text for a numeric parameter is an error. Where AIMMS may convert the value, as with a "
    "number for a string parameter, it is a warning, and so it is under a suffix.",
    bad="Stock(d) := DATA { Oslo : 4O } ;",
    good="Stock(d) := DATA { Oslo : 40 } ;",
    fix="Unsafe: puts in the digits that the letters look like, or `INF` for `Infinity`.",
    model=DEPOTS,
)

_KIND_NAMES = {
    NUMBER: "a number",
    ELEMENT: "an element",
    STRING: "a string",
    UNIT: "a unit",
    TUPLE: "a tuple",
    STAR: "a mark of membership",
    SET: "a set",
}
_ALL_FORMS = frozenset({*_KIND_NAMES, *NUMBERS})
_RIGHT_FORMS = {NUMBER: NUMBERS, ELEMENT: {ELEMENT, TUPLE, NUMBER}, SET: {SET, STAR}}


@RULE.plans(ValueNiche)
def _plan(niche: ValueNiche) -> WordCheck | None:
    declaration, takes = niche.target.declaration, niche.target.takes
    if not (declaration and takes):
        return None
    wrong = _ALL_FORMS - _RIGHT_FORMS.get(takes, {takes})
    suffix = niche.reference.suffix if niche.reference else ""
    within = niche.context.model if niche.context.options.in_model else None
    # AIMMS may well pass over the values of an identifier that the READ does not select.
    is_sure = not (suffix or declaration.unknown_attribute or niche.context.skips(declaration))
    return WordCheck(_wrong_type, (declaration.name + suffix, takes, within, is_sure), wrong)


def _wrong_type(value: Word, expected: tuple[str, str, Model | None, bool]) -> Fault | None:
    (name, takes, within, is_sure), kind, content = expected, value.kind, words.unquote(value.text)
    # In a model, a name makes the list an expression.
    if within and any(map(within.names, value.text.split("-"))):
        return None
    # Files in use quote their numbers.
    is_quoted_number = takes == NUMBER and kind == ELEMENT and words.is_number(content)
    if is_quoted_number or value.text.upper() == "UNDF":
        return None
    wanted = "members, not values" if takes == SET else _KIND_NAMES[takes]
    message = f"{shorten(value.text)} is {_KIND_NAMES[kind]}, but {name} takes {wanted}"
    rejected = takes == NUMBER and kind != STAR and content and not words.is_number(content)
    repairs = []
    if rejected and (number := meant_number(value.text)):
        message, repairs = f"{message}; did you mean {shorten(number)}?", [writing(number)]
    return RULE.fault(value, message, *repairs, uncertain=not (rejected and is_sure))


@RULE.on(WrongKindOfList)
def _list(wrong: WrongKindOfList) -> Iterator[Fault]:
    takes = "values, not members" if wrong.has_members else "members, not values"
    message = f"{shorten(wrong.name.text)} takes {takes}"
    yield RULE.fault(wrong.name, message, uncertain=not wrong.has_members)
