"""This module reads what is constant about the `Range` of a parameter or variable."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from aimms_lsp.model.closed_sets import Members, keys_in, members_of
from aimms_lsp.model.constants import constant_number, holds_integers
from aimms_lsp.model.declarations import Declaration, Model, remembered
from aimms_lsp.model.expressions import outermost, split_outermost, unwrapped
from aimms_lsp.model.units import units_of
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.words import is_number

_MEASURE = lazy(r"\(?([^\[\]()]*?)\)?\s*\[(.*)\]")
_INTEGERS = lazy(r"(?i)(?:data|\s|\{)*(\{(?:[-+\d\s,]|\.\.|by)*\})[\s}]*")


class Bounds(NamedTuple):
    """Bounds are what is constant about a `Range`.

    With `values`, no others will do. `unknown` is the part of it that is not constant.
    """

    text: str
    low: float = -inf
    high: float = inf
    integer: bool = False
    open_low: bool = False
    open_high: bool = False
    values: Members | None = None
    unknown: str = ""

    def hold(self, number: float) -> bool:
        if self.integer and abs(number) != inf and abs(number - round(number)) > 1e-6:
            return False
        if self.values is not None:
            return abs(number) != inf and (str(round(number)),) in self.values
        on_open_end = (self.open_low and number == self.low) or (
            self.open_high and number == self.high
        )
        return self.low <= number <= self.high and (abs(number) == inf or not on_open_end)

    def allow_sign_of(self, number: float) -> bool:
        """All that can be said of a number in a unit whose size we do not know."""
        return not (number < 0 <= self.low or number > 0 >= self.high)


_NAMED_RANGES = {
    "real": None,
    "free": None,
    "": None,
    "binary": Bounds("binary", 0, 1, True),
    "integer": Bounds("integer", integer=True),
    "nonnegative": Bounds("nonnegative", low=0),
    "nonpositive": Bounds("nonpositive", high=0),
}


@remembered
def bounds_of(model: Model, declaration: Declaration) -> Bounds | None:
    """None if all numbers will do."""
    shown = " ".join(declaration.code("range").split())
    if shown.lower() in _NAMED_RANGES:
        return _NAMED_RANGES[shown.lower()]
    inner = unwrapped(shown, "{}")
    is_interval = inner[:1] in "[(" and outermost(inner)[1:].lstrip("_") in (")", "]")
    ends = split_outermost(inner[1:-1]) if is_interval else split_outermost(inner, r"\.\.")
    is_sequence = inner != shown and len(split_outermost(inner, r",|\bby\b")) == 1
    if len(ends) != 2 or not (is_interval or is_sequence):
        return _of_set(model, declaration, shown)
    low, high = (_end(model, end, declaration) for end in ends)
    return Bounds(
        shown,
        -inf if low is None else low,
        inf if high is None else high,
        integer=not is_interval,
        open_low=is_interval and inner[0] == "(",
        open_high=is_interval and inner[-1] == ")",
        unknown=" and ".join(
            text for text, end in zip(ends, (low, high), strict=True) if end is None
        ),
    )


def _of_set(model: Model, declaration: Declaration, shown: str) -> Bounds:
    owner = model.range_set(declaration)
    listed = _INTEGERS.fullmatch(owner.code("definition") if owner else shown)
    if listed and (keys := keys_in(listed[1])):
        least = -inf if "-" in listed[1] else 0
        return Bounds(shown, least, integer=True, values=members_of(model, keys, True))
    if shown.lower() == "integers":
        return Bounds(shown, integer=True)
    return Bounds(shown, integer=bool(owner and holds_integers(model, owner)), unknown=shown)


def _end(model: Model, text: str, owner: Declaration) -> float | None:
    """Gives a bound in the unit of its owner. A parameter counts only if it has that unit."""
    named, unit = model.find(text, owner.scope), owner.code("unit")
    if measure := _MEASURE.fullmatch(text):
        units = units_of(model)
        ratio = units.ratio(measure[2].strip(), unit)
        number = constant_number(model, measure[1], owner.scope)
        return None if number is None or ratio is None else float(f"{number * ratio:.12g}")
    if named:
        is_alike = named.code("unit") == unit and not named.unknown_attribute
        return constant_number(model, named.code("definition"), named.scope) if is_alike else None
    text = text.replace(" ", "")
    return constant_number(model, text, owner.scope) if is_number(text) or not unit else None
