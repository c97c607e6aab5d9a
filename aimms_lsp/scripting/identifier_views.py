"""These show an identifier to a script, as a mapping or as a set."""

import warnings
from collections.abc import Iterable, Iterator, MutableMapping, MutableSet, Set
from html import escape
from itertools import islice
from typing import Any, Self

from aimms_lsp.data.batches import Value
from aimms_lsp.editing.setting.key_lookup import Elements
from aimms_lsp.importing.left_sides import LeftSide, read_target
from aimms_lsp.importing.python_cells import is_collection, shown
from aimms_lsp.importing.python_rows import statement_rows
from aimms_lsp.rules.base import plural
from aimms_lsp.scripting.changed_data import ChangedData, elements_of
from aimms_lsp.scripting.errors import Error, MissingKeyError, reporting
from aimms_lsp.syntax.nodes import NUMBER, SET

ShownKey = str | tuple[str, ...]
GivenKey = str | int | tuple[str | int, ...]

_SHOWN = 10


def _public(key: Elements) -> ShownKey:
    return key[0] if len(key) == 1 else key


def is_pandas(thing: object) -> bool:
    return hasattr(thing, "iloc")


def rows_of(data: ChangedData, given: Any) -> list[tuple[Any, ...]]:
    """The elements and the value of each entry, in any shape that `write_statement` takes."""
    names = tuple(name or f"index{at + 1}" for at, name in enumerate(data.index_names()))
    with reporting(data.name):
        return statement_rows(given, LeftSide(data.written.target.name.text, names))[0]


def left_units(given: object) -> set[str]:
    """Those of the statements that a loaded identifier comes from; none for any other data."""
    return given._data.written.left_units if isinstance(given, _IdentifierView) else set()


def require_one_unit(name: str, given: object, own: set[str]) -> None:
    """Numbers that have a unit on their left side must not come to stand under another."""
    if any(left_units(given)) and len(units := left_units(given) | own) > 1:
        listed = ", ".join(sorted(unit or "none" for unit in units))
        problem = f"{name} would mix units ({listed}), and nothing is converted"
        raise Error(f"{problem}; for the bare numbers, give a dict")


def with_unit_of(given: object, left: str) -> str:
    """A left side, with the unit that this data was loaded under."""
    target = read_target(left) if any(left_units(given)) else None
    if not target:
        return left
    require_one_unit(target.identifier, given, {target.unit} - {""})
    return str(target._replace(unit=max(left_units(given))))


def html_table(caption: str, header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    def row(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    body = row("th", header) + "".join(row("td", cells) for cells in rows)
    return f"<table><caption>{escape(caption)}</caption>{body}</table>"


class _IdentifierView:
    """This is what a mapping and a set have in common."""

    def __init__(self, data: ChangedData) -> None:
        self._data = data

    def __iter__(self) -> Iterator[ShownKey]:
        return iter([_public(entry.key) for entry in self._data.entries().values()])

    def __len__(self) -> int:
        return len(self._data.entries())

    def __contains__(self, key: object) -> bool:
        return self._data.get(elements_of(key)) is not None

    def clear(self) -> None:
        self._data.put([], replaces=True)

    def _missing(self, key: object) -> MissingKeyError:
        data, elements = self._data, elements_of(key)
        problem = f"{data.name} has no {shown(key)}"
        if data.size not in (None, len(elements)):
            problem += f"; its keys have {plural(data.size or 0, 'element')}"
        words = ((element, data.elements(at)) for at, element in enumerate(elements))
        return MissingKeyError(key, problem, () if data.written.doubts else words)

    def _title(self) -> str:
        names = self._data.index_names()
        return self._data.name + (f"({','.join(filter(None, names))})" if all(names) else "")

    def _index(self) -> Any:
        """An element that the file spells in several ways gets the first of them."""
        import pandas

        names, places = self._data.index_names(), self._data.columns().places
        places = places or [[] for _ in names or [None]]
        levels = [self._data.respelt(*each) for each in enumerate(places)]
        if len(levels) == 1:
            return pandas.Index(levels[0], name=next(iter(names), None))
        return pandas.MultiIndex.from_arrays(levels, names=names)


class ValueMapping(_IdentifierView, MutableMapping[Any, Any]):
    """This is the data of a parameter, by key. Changes go to its file."""

    def __getitem__(self, key: GivenKey) -> Any:
        if (entry := self._data.get(elements_of(key))) is None:
            raise self._missing(key)
        return entry.value

    def __setitem__(self, key: GivenKey, value: Value) -> None:
        self._data.put([(*elements_of(key), value)], replaces=False)

    def __delitem__(self, key: GivenKey) -> None:
        if key not in self:
            raise self._missing(key)
        self._data.remove(elements_of(key))

    def update(self, given: Any = (), /, **more: Value) -> None:
        """Sets several entries, also from a series or a frame, and leaves the others."""
        require_one_unit(self._data.name, given, self._data.written.left_units)
        self._data.put(rows_of(self._data, given), False, is_pandas(given))
        self._data.put(list(more.items()), replaces=False)

    def __copy__(self) -> dict[Any, Any]:
        return dict(self)

    def to_series(self) -> Any:
        """A pandas series, whose index has a named level for each index of the identifier."""
        import pandas

        data = self._data
        if len(units := data.units()) > 1:
            listed = ", ".join(sorted(unit or "none" for unit in units))
            warnings.warn(f"the values of {data.name} differ in unit: {listed}", stacklevel=2)
        kind = None if data.kind == NUMBER else object
        return pandas.Series(data.columns().values, self._index(), dtype=kind, name=data.name)

    def to_frame(self) -> Any:
        """A pandas frame, with a column for each element of the last of two or more indices."""
        series = self.to_series()
        if series.index.nlevels == 1:
            return series.to_frame()
        rows, columns = series.index.droplevel(-1), series.index.get_level_values(-1)
        return series.unstack().reindex(index=rows.unique(), columns=columns.unique())

    def __repr__(self) -> str:
        if doubts := self._data.written.doubts:
            return f"<{self._data.name}, with {plural(len(doubts), 'finding')} to mend>"
        some = ", ".join(f"{key!r}: {self[key]!r}" for key in islice(self, _SHOWN))
        return (
            f"<{self._title()}, {plural(len(self), 'value')}: {some}{', …' * (len(self) > _SHOWN)}>"
        )

    def _repr_html_(self) -> str | None:
        if self._data.written.doubts:
            return None
        header = [*(name or "" for name in self._data.index_names()), self._data.name]
        rows = ((*key, value) for key, value in islice(self._data.entries().values(), _SHOWN))
        return html_table(f"{self._title()}: {plural(len(self), 'value')}", header, rows)


class MemberSet(_IdentifierView, MutableSet[Any]):
    """These are the members of a set, in their order. Changes go to its file."""

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> set[Any]:
        return set(members)

    def add(self, value: GivenKey) -> None:
        self._put([(*elements_of(value), True)])

    def update(self, members: Iterable[GivenKey]) -> None:
        self._put(member_rows(self._data, members))

    def _put(self, rows: list[tuple[Any, ...]]) -> None:
        # An empty list does not show that it is a set.
        self._data.kind = SET
        self._data.put(rows, replaces=False)

    def _respelt(self, members: Iterable[Any]) -> set[Any]:
        """Those that it has are spelt as it spells them, for Python to compare."""
        found = set()
        for member in members:
            try:
                entry = self._data.get(elements_of(member))
            except Error:
                self._data.written.require_certain()
                entry = None
            found.add(_public(entry.key) if entry else member)
        return found

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Set) and set(self) == self._respelt(other)

    def __le__(self, other: Set[Any]) -> bool:
        return set(self) <= self._respelt(other)

    def __lt__(self, other: Set[Any]) -> bool:
        return set(self) < self._respelt(other)

    def __and__(self, other: Iterable[Any]) -> set[Any]:
        return set(self) & self._respelt(other)

    def __or__(self, other: Iterable[Any]) -> set[Any]:
        return set(self) | self._respelt(other)

    def __sub__(self, other: Iterable[Any]) -> set[Any]:
        return set(self) - self._respelt(other)

    def __xor__(self, other: Iterable[Any]) -> set[Any]:
        return set(self) ^ self._respelt(other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __ior__(self, other: Iterable[Any]) -> Self:
        self.update(other)
        return self

    def __copy__(self) -> set[Any]:
        return set(self)

    def discard(self, value: GivenKey) -> None:
        if value in self:
            self._data.remove(elements_of(value), prunes=True)

    def remove(self, value: GivenKey) -> None:
        if value not in self:
            raise self._missing(value)
        self.discard(value)

    def to_series(self) -> Any:
        """A pandas series of True, indexed by the members."""
        import pandas

        return pandas.Series(True, self._index(), name=self._data.name)

    def to_frame(self) -> Any:
        """A pandas frame, with a row for each member and a column for each of its elements."""
        return self._index().to_frame(index=False)

    def __repr__(self) -> str:
        if doubts := self._data.written.doubts:
            return f"<{self._data.name}, with {plural(len(doubts), 'finding')} to mend>"
        some = ", ".join(map(repr, islice(self, _SHOWN))) + ", …" * (len(self) > _SHOWN)
        return f"<{self._data.name}, {plural(len(self), 'member')}: {some}>"


def member_rows(data: ChangedData, given: Any) -> list[tuple[Any, ...]]:
    """Members come as a collection, as the rows of a frame, or as a series that marks them."""
    if hasattr(given, "columns"):
        names = [str(name).lower() for name in given.columns]
        own = [(name or "").lower() for name in data.index_names()]
        order = list(map(names.index, own)) if sorted(own) == sorted(names) else slice(None)
        given = list(given.iloc[:, order].itertuples(False, None))
    elif is_pandas(given):
        given = list(given.index[given] if given.dtype == bool else given)
    elif not is_collection(given) or hasattr(given, "items"):
        raise Error(f"{data.name} is a set, and takes members, not {shown(given)}")
    with reporting(data.name):
        return [(*row, True) for row in statement_rows(given, LeftSide(data.name))[0]]
