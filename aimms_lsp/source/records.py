"""A `NamedTuple` that is defined in a fifth of the time: `check` defines a hundred as it starts.

To a type checker it is the one of `typing`. It takes fields, defaults, methods and a docstring.
"""

from __future__ import annotations

from collections import namedtuple
from functools import cache
from types import FunctionType
from typing import TYPE_CHECKING, Any

__all__ = ["NamedTuple"]


@cache
def _template(count: int) -> Any:
    """The standard library's class for so many fields. Its constructor and getters are lent."""
    return namedtuple("Template", [f"field{at}" for at in range(count)])


class _Record(tuple[Any, ...]):
    __slots__ = ()
    _fields: tuple[str, ...]

    def _replace(self, **changes: object) -> _Record:
        changed = tuple.__new__(type(self), map(changes.pop, self._fields, self))
        if changes:
            raise TypeError(f"{type(self).__name__} has no field {next(iter(changes))}")
        return changed

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(self)

    def __repr__(self) -> str:
        values = (f"{name}={value!r}" for name, value in zip(self._fields, self, strict=True))
        return f"{type(self).__name__}({', '.join(values)})"


class _Definition(type):
    def __new__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, Any]) -> type:
        if not bases:
            return super().__new__(cls, name, bases, namespace)
        fields = tuple(namespace["__annotations__"])
        template = _template(len(fields))
        code = template.__new__.__code__.replace(co_varnames=("_cls", *fields), co_name=name)
        defaults = tuple(namespace[field] for field in fields if field in namespace)
        namespace["__new__"] = FunctionType(code, template.__new__.__globals__, name, defaults)
        getters = map(vars(template).__getitem__, template._fields)
        namespace.update(zip(fields, getters, strict=True), __slots__=(), _fields=fields)
        return type(name, (_Record,), namespace)


if TYPE_CHECKING:
    from typing import NamedTuple
else:
    NamedTuple = _Definition("NamedTuple", (), {})
