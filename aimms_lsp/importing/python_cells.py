"""This turns Python objects into cells, and takes no text for a number."""

import sys
from collections.abc import Iterable
from datetime import date, time
from decimal import Decimal
from enum import Enum
from numbers import Integral, Real
from typing import Any

from aimms_lsp.data.value_types import Measurement, SpecialNumber
from aimms_lsp.spelling.sheet_cells import SheetCell, UnusableCell, number_text
from aimms_lsp.syntax.nodes import shorten


def shown(thing: object) -> str:
    return shorten(repr(thing), 100)


def is_collection(data: Any) -> bool:
    return isinstance(data, Iterable) and not isinstance(data, str | bytes)


def is_missing(thing: Any) -> bool:
    return thing is None or type(thing).__name__ == "NAType" or bool(thing != thing)


def python_cell(thing: Any, truth: type[int | str] = int) -> SheetCell:
    """`truth` is what becomes of a boolean."""
    if type(thing) is str:
        return thing
    if type(thing) is float:
        return thing if thing == thing else ""
    if isinstance(thing, SpecialNumber):
        return repr(thing)
    if isinstance(thing, Measurement):
        return f"{number_text(float(thing))} [{thing.unit}]"
    if isinstance(thing, Enum):
        thing = thing.name
    if is_collection(thing):
        return UnusableCell(f"{shown(thing)} is no single element or value")
    if is_missing(thing):
        return ""
    if type(thing).__module__ == "numpy" and thing.dtype.kind == "f":
        # As a double, the 0.1 of a narrower type would get digits that it never had.
        return float(str(thing))
    if type(thing).__module__ == "numpy":
        thing = (thing.astype("M8[us]") if thing.dtype.kind == "M" else thing).item()
    if isinstance(thing, bool):
        return truth(thing)
    if isinstance(thing, Integral):
        fits = abs(int(thing)) < sys.float_info.max
        return int(thing) if fits else UnusableCell("a number is too large")
    if isinstance(thing, Real):
        return float(thing)
    if isinstance(thing, date | time):
        return thing
    if isinstance(thing, str | Decimal) or type(thing).__name__ == "Period":
        return str(thing)
    return UnusableCell(f"{shown(thing)} is no number, text or date")
