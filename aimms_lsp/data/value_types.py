"""These are the values that remember what a plain Python number or text cannot."""

from collections.abc import Callable
from math import inf, nan
from numbers import Real
from typing import Any

_ARITHMETIC = [
    *(
        f"__{side}{name}__"
        for name in ("add", "sub", "mul", "truediv", "pow")
        for side in ("", "r")
    ),
    *("__neg__", "__pos__", "__abs__"),
]


class ElementValue(str):
    """This is the value of an element parameter. It is written back as an element."""

    __slots__ = ()


class Measurement(float):
    """This is a number that has a unit of its own, as in `85 [km]`."""

    unit = ""

    def __repr__(self) -> str:
        return f"{float(self):.15g} [{self.unit}]"


class SpecialNumber(float):
    """This is `INF`, `-INF`, `NA` or `ZERO`. Arithmetic that leaves its value keeps its name."""

    def __repr__(self) -> str:
        return "NA" if self != self else "ZERO" if not self else "INF" if self > 0 else "-INF"

    def __reduce__(self) -> str | tuple[Any, ...]:
        return special_number, (repr(self),)


class SpecialText(str):
    """This is such a number in an `Entry`: it equals its text, and yet computes as the number."""

    __slots__ = ()

    def __float__(self) -> float:
        return float(_SPECIALS[self.upper()])


NA, ZERO, _INF = SpecialNumber(nan), SpecialNumber(0), SpecialNumber(inf)
_SPECIALS = {"NA": NA, "ZERO": ZERO, "INF": _INF, "+INF": _INF, "-INF": SpecialNumber(-inf)}


def special_number(text: str) -> SpecialNumber | None:
    return _SPECIALS.get(text.upper())


def _keeping_special(name: str) -> Callable[..., float]:
    def method(self: SpecialNumber, *others: float) -> float:
        result: float = getattr(float, name)(self, *others)
        is_same = result == self or (self is NA and result is not NotImplemented)
        return self if is_same else result

    return method


def _as_number(name: str) -> Callable[..., Any]:
    def method(self: SpecialText, *others: Any) -> Any:
        if not all(isinstance(other, Real | SpecialText) for other in others):
            return getattr(str, name)(self, *others) if hasattr(str, name) else NotImplemented
        result = getattr(special_number(self), name)(*map(float, others))
        # As a float, NA would be NaN, which is written as no entry at all.
        if isinstance(result, SpecialNumber):
            return self
        return SpecialText("NA") if result != result else result

    return method


for _name in _ARITHMETIC:
    setattr(SpecialNumber, _name, _keeping_special(_name))
for _name in (*_ARITHMETIC, "__lt__", "__le__", "__gt__", "__ge__"):
    setattr(SpecialText, _name, _as_number(_name))
