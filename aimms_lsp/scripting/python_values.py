"""This gives the values of a data file as Python objects."""

import operator
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any

from aimms_lsp.data.batches import Value, plain_numbers, value_of
from aimms_lsp.data.value_types import ElementValue, Measurement, SpecialText, special_number

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}


def python_value(text: str, is_element: bool = False) -> Value:
    """What the text of a cell stands for."""
    value, unit = value_of(text, is_element)
    if isinstance(value, str) and text[0] != '"':
        special = special_number(value) if isinstance(value, SpecialText) else None
        if special is not None:
            return special
        # Digits with zeros in front are an element, unless the model says otherwise.
        return ElementValue(value)
    if unit and not isinstance(value, bool | str):
        value = Measurement(value)
        value.unit = unit
    return value


def python_values(texts: list[str], is_element: bool) -> Iterator[Value]:
    """This is `python_value` in bulk."""
    values, others = plain_numbers(set(texts), is_element)
    values.update((text, python_value(text, is_element)) for text in others)
    return map(values.__getitem__, texts)


def combined(first: Value, terms: list[tuple[str, Value]]) -> Value:
    """A value after operators such as `+=`, each given with its term."""
    return reduce(lambda value, term: _OPERATIONS[term[0][0]](value, term[1]), terms, first)
