"""This module reads what is constant about the `Range` of a parameter or variable."""

from __future__ import annotations

from functools import lru_cache
from math import inf
from typing import NamedTuple

from aimms_lsp.model.closed_sets import Members, keys_in
from aimms_lsp.model.constants import constant_number, holds_integers
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.words import is_number

_INTERVAL = lazy(r"\{?([\[(])([^,]*),([^,]*)([\])])\}?|\{?\{([^{},]*?)\.\.([^{},]*)\}\}?")
_INTEGERS = lazy(r"(?i)(?:data|\s|\{)*(\{(?:[-+\d\s,]|\.\.|by)*\})[\s}]*")


class Bounds(NamedTuple):
    """Bounds are what is constant about a `Range`. With `values`, no others will do."""

    text: str
    low: float = -inf
    high: float = inf
    integer: bool = False
    open_low: bool = False
    open_high: bool = False
    values: Members | None = None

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
    "binary": Bounds("binary", 0, 1, True),
    "integer": Bounds("integer", integer=True),
    "nonnegative": Bounds("nonnegative", low=0),
    "nonpositive": Bounds("nonpositive", high=0),
}


@lru_cache(maxsize=4096)
def bounds_of(model: Model, declaration: Declaration) -> Bounds | None:
    """What is constant about a `Range`."""
    shown = " ".join(declaration.code("range").split())
    text = shown.replace(" ", "")
    if named := _NAMED_RANGES.get(text.lower()):
        return named
    found = _INTERVAL.fullmatch(text)
    if not found or " by " in shown.lower():
        owner = model.range_set(declaration)
        listed = _INTEGERS.fullmatch(owner.code("definition") if owner else shown)
        if listed and (keys := keys_in(listed[1])):
            least = -inf if "-" in listed[1] else 0
            return Bounds(shown, least, integer=True, values=Members(keys, True))
        is_integer = text.lower() == "integers" or (owner and holds_integers(model, owner))
        return Bounds(shown, integer=True) if is_integer else None
    ends = (found[2], found[3]) if found[1] else (found[5], found[6])
    low, high = (_end(model, end, declaration) for end in ends)
    return Bounds(
        shown,
        -inf if low is None else low,
        inf if high is None else high,
        integer=not found[1],
        open_low=found[1] == "(",
        open_high=found[4] == ")",
    )


def _end(model: Model, text: str, owner: Declaration) -> float | None:
    """A parameter's value counts only if it is in the unit of the range."""
    named = model.find(text, owner.scope)
    if named and named.code("unit") != owner.code("unit"):
        return None
    if named:
        return constant_number(model, named.code("definition"), named.scope)
    is_plain = is_number(text) or not owner.code("unit")
    return constant_number(model, text, owner.scope) if is_plain else None
