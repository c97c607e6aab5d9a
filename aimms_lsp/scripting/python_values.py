"""These are the values of a data file as Python objects, which remember what a plain one cannot."""

import operator
from collections.abc import Callable
from functools import reduce
from math import inf, nan
from typing import Any

from aimms_lsp.data.batches import value_of
from aimms_lsp.syntax import words

Value = int | float | str | bool

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


class ElementValue(str):
    """This is the value of an element parameter. It is written back as an element."""

    __slots__ = ()


class Measurement(float):
    """This is a number that has a unit of its own, as in `85 [km]`."""

    unit = ""

    def __repr__(self) -> str:
        return f"{float(self):.15g} [{self.unit}]"


def _keeping_special(name: str) -> Callable[..., float]:
    def method(self: "SpecialNumber", *others: float) -> float:
        result: float = getattr(float, name)(self, *others)
        is_same = result == self or (self is NA and result is not NotImplemented)
        return self if is_same else result

    return method


class SpecialNumber(float):
    """This is `INF`, `-INF`, `NA` or `ZERO`. Arithmetic that leaves its value keeps its name."""

    def __repr__(self) -> str:
        return "NA" if self != self else "ZERO" if not self else "INF" if self > 0 else "-INF"

    def __reduce__(self) -> str | tuple[Any, ...]:
        return python_value, (repr(self),)


for _name in ("add", "sub", "mul", "truediv", "pow"):
    for _side in ("", "r"):
        setattr(SpecialNumber, f"__{_side}{_name}__", _keeping_special(f"__{_side}{_name}__"))
for _name in ("__neg__", "__pos__", "__abs__"):
    setattr(SpecialNumber, _name, _keeping_special(_name))

NA, ZERO = SpecialNumber(nan), SpecialNumber(0)
_SPECIALS = {"NA": NA, "ZERO": ZERO, "INF": SpecialNumber(inf), "-INF": SpecialNumber(-inf)}


def python_value(text: str, is_element: bool = False) -> Value:
    """What the text of a cell stands for."""
    value, unit = value_of(text, is_element)
    if isinstance(value, str) and text[0] != '"':
        is_special = not is_element and words.is_number(words.split_unit(text)[0])
        special = _SPECIALS.get(value.upper().removeprefix("+")) if is_special else None
        if special is not None:
            return special
        # Digits with zeros in front are an element, unless the model says otherwise.
        return ElementValue(value)
    if unit and not isinstance(value, bool | str):
        value = Measurement(value)
        value.unit = unit
    return value


def combined(first: Value, terms: list[tuple[str, Value]]) -> Value:
    """A value after operators such as `+=`, each given with its term."""
    return reduce(lambda value, term: _OPERATIONS[term[0][0]](value, term[1]), terms, first)
