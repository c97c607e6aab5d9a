"""Values and elements, held against the declarations of their identifiers and sets."""

from collections.abc import Iterable
from typing import NamedTuple

from aimms_lsp.model import constants
from aimms_lsp.model.constants import Bounds
from aimms_lsp.model.declarations import ELEMENT_KINDS, NUMERIC_KINDS, Declaration
from aimms_lsp.rules.base import ERROR, WARNING, Rule
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.declared import MODEL
from aimms_lsp.rules.typos import likely_meant
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    NUMBER,
    SET,
    STAR,
    STRING,
    TUPLE,
    UNIT,
    Cell,
    Fault,
    Reference,
    Repair,
    Token,
    shorten,
)

_STOCK = "Stock(d) := DATA {{ {} }} ;"

RULES = (
    Rule(
        "wrong-value-type",
        ERROR,
        "A value is not of the type that its identifier takes",
        "Text for a numeric parameter is an error. Where AIMMS may convert the value, as with a "
        "number for a string parameter, it is a warning.",
        _STOCK.format('Oslo : "full"'),
        _STOCK.format("Oslo : 40"),
        model=MODEL,
    ),
    Rule(
        "value-out-of-range",
        ERROR,
        "A value lies outside its parameter's `Range`",
        "Only constant bounds are checked, and no value with a unit of its own. Zero, the usual "
        "default, is a warning.",
        _STOCK.format("Oslo : -4"),
        _STOCK.format("Oslo : 4"),
        model=MODEL,
    ),
    Rule(
        "calendar-format",
        WARNING,
        "An element of a calendar does not fit its `TimeslotFormat`",
        "A calendar takes no new elements, so such an entry has nowhere to go.",
        "Sales(m) := DATA { '2031-3' : 7 } ;",
        "Sales(m) := DATA { '2031-03' : 7 } ;",
        model='Calendar Months { Index: m; TimeslotFormat: "%c%y-%m"; }\n'
        "Parameter Sales { IndexDomain: m; }",
    ),
    Rule(
        "likely-typo",
        WARNING,
        "An element is not in its set, but one letter away from a member",
        "AIMMS adds an unknown element to the set without a word. The members are those that the "
        "model or the same file lists, up to 5,000. A difference in digits, in a short code or in "
        "the first letter is taken to be meant.",
        "Depots := DATA { Bergen, Tallinn } ;\n" + _STOCK.format("Talinn : 40"),
        "Depots := DATA { Bergen, Tallinn } ;\n" + _STOCK.format("Tallinn : 40"),
        "Unsafe: puts in the member.",
        MODEL,
    ),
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


class ElementCheck(NamedTuple):
    set_name: str
    members: frozenset[str]
    layout: str | None

    def fault(self, token: Token | Cell) -> Fault | None:
        element = words.unquote(token.text)
        if self.layout:
            if not element or constants.timeslot_pattern(self.layout).fullmatch(element):
                return None
            message = f"{shorten(token.text)} does not fit {self.set_name}: {shorten(self.layout)}"
            return Fault("calendar-format", token.start, token.end, message)
        meant = likely_meant(element, self.members)
        if not meant:
            return None
        text = words.quote(meant) if token.text[0] == "'" else words.spell(meant)
        message = f"{shorten(token.text)} is not in {self.set_name}; did you mean {shorten(text)}?"
        repair = Repair(f"Write {shorten(text)}", False, text=text)
        return Fault("likely-typo", token.start, token.end, message, (repair,))

    def objections(self, elements: Iterable[str]) -> set[str]:
        return {e for e in set(elements) if e and self.fault(Token(ELEMENT, e, 0, 0))}


def element_check(declaration: Declaration | None, context: Context) -> ElementCheck | None:
    if declaration is None or context.model is None:
        return None
    root = context.model.lineage(declaration)[-1]
    if root.kind == "calendar":
        layout = constants.timeslot_format(context.model, root)
        return ElementCheck(root.name, frozenset(), layout) if layout else None
    members = context.members(declaration)
    return ElementCheck(declaration.name, members, None) if members else None


class ValueCheck(NamedTuple):
    name: str
    kind: str
    bounds: Bounds | None
    elements: ElementCheck | None

    def fault(self, value: Token | Cell) -> Fault | None:
        kind, text = value.kind, value.text
        if kind not in _KIND_NAMES or text.upper() == "UNDF":
            return None
        if self.kind == ELEMENT and (
            kind in (ELEMENT, TUPLE) or (kind == NUMBER and "." not in text)
        ):
            return self.elements.fault(value) if self.elements and kind != TUPLE else None
        if kind == self.kind or (self.kind == SET and kind == STAR):
            return self._out_of_range(value) if self.bounds else None
        content = words.unquote(text)
        # Files in use quote their numbers.
        if self.kind == NUMBER and kind == ELEMENT and words.is_number(content):
            return None
        wanted = "members, not values" if self.kind == SET else _KIND_NAMES[self.kind]
        message = f"{shorten(text)} is {_KIND_NAMES[kind]}, but {self.name} takes {wanted}"
        rejected = self.kind == NUMBER and kind != STAR and content and not words.is_number(content)
        return Fault("wrong-value-type", value.start, value.end, message, (), not rejected)

    def _out_of_range(self, value: Token | Cell) -> Fault | None:
        try:
            number = float(value.text)
        except ValueError:  # NA, ZERO, or a value with a unit
            return None
        if not self.bounds or self.bounds.hold(number):
            return None
        allowed = shorten(self.bounds.text)
        message = f"{shorten(value.text)} lies outside the range of {self.name}, {allowed}"
        return Fault("value-out-of-range", value.start, value.end, message, (), number == 0)

    @property
    def takes_any_number(self) -> bool:
        return self.kind == NUMBER and not self.bounds

    def objections(self, values: Iterable[str]) -> set[str]:
        distinct = set(values) - {""}
        return {v for v in distinct if self.fault(Token(words.value_kind(v), v, 0, 0))}


def value_check(
    declaration: Declaration | None, reference: Reference, operator: str, context: Context
) -> ValueCheck | None:
    if declaration is None or context.model is None:
        return None
    name = declaration.name
    if declaration.kind in NUMERIC_KINDS:
        as_given = (
            declaration.kind == "parameter" and operator.startswith(":") and not reference.unit
        )
        return ValueCheck(name, NUMBER, constants.bounds(declaration) if as_given else None, None)
    if declaration.kind in ELEMENT_KINDS:
        elements = element_check(context.model.range_set(declaration), context)
        return ValueCheck(name, ELEMENT, None, elements)
    kind = SET if declaration.is_set else UNIT if declaration.kind == "unitparameter" else STRING
    return ValueCheck(name, kind, None, None)
