"""This is a data file as a mapping of its identifiers, which a script changes and saves."""

import os
import warnings
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from typing import Any

from aimms_lsp.importing.left_sides import LeftSide, read_target
from aimms_lsp.importing.python_cells import is_collection, shown
from aimms_lsp.rules.base import plural
from aimms_lsp.scripting.changed_data import ChangedData, elements_of
from aimms_lsp.scripting.errors import Error, in_doubt
from aimms_lsp.scripting.identifier_views import (
    MemberSet,
    ValueMapping,
    html_table,
    is_pandas,
    left_units,
    member_rows,
    require_one_unit,
    rows_of,
)
from aimms_lsp.scripting.pending_file import PendingFile
from aimms_lsp.syntax.nodes import SET


class DataFile(MutableMapping[str, Any]):
    """This maps each identifier of a file to a single value, a mapping or a set."""

    def __init__(self, file: PendingFile) -> None:
        self._file = file
        if unread := file.written.unread():
            problem = f"{in_doubt(file.shown_path, unread)}; what that assigns is left out"
            warnings.warn(problem, stacklevel=4)

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._file.names.values()))

    def __len__(self) -> int:
        return len(self._file.names)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and _identifier(name).lower() in self._file.names

    def __getitem__(self, name: str) -> Any:
        data = self._file.data(_identifier(name))
        if left := _whole_left_side(name):
            data.require_order(left.indices)
        if data.size == 0 and (entry := data.get(())):
            return entry.value
        is_bare = data.kind is None and data.size is None and not data.was_given_mapping
        is_set = data.kind == SET or is_bare
        return MemberSet(data) if is_set else ValueMapping(data)

    def __setitem__(self, name: str, given: Any) -> None:
        """A new identifier may name its indices, as in `Cost(d,c)`."""
        if not (left := _whole_left_side(name)):
            raise Error(f"{shown(name)} is not an identifier, such as Cost or Cost(d,c)")
        source = given._data if isinstance(given, MemberSet | ValueMapping) else None
        if source and left.identifier in self and source is self._file.data(left.identifier):
            # As after `|=`: the changes have been made, and the script goes on with this view.
            source.require_order(left.indices)
            return
        with self._file.data_to_set(left._replace(unit=max(left_units(given), default=""))) as data:
            require_one_unit(data.name, given, data.written.left_units)
            if data.size is None and data.kind != SET:
                _take_shape(data, left, given)
            data.require_order(left.indices)
            if data.kind == SET:
                data.put(rows := member_rows(data, given), replaces=True)
                if isinstance(given, Sequence):
                    _warn_of_order(data, rows)
            elif is_collection(given):
                _replace_values(data, given)
            else:
                data.put([(given,)], replaces=True)

    def __delitem__(self, name: str) -> None:
        self._file.remove(_identifier(name))

    def setdefault(self, key: str, default: Any = None, /) -> Any:
        if key not in self:
            self[key] = default
        return self[key]

    def dumps(self) -> str:
        """The text, with the changes."""
        return self._file.dumps()

    def save(self, path: str | os.PathLike[str] | None = None) -> None:
        """Writes the file whole, in its encoding; over the loaded one only if that is as it was."""
        self._file.save(path)

    def __repr__(self) -> str:
        return f"<{self._file.shown_path}: {', '.join(self) or 'no identifiers'}>"

    def _repr_html_(self) -> str:
        rows = ((name, self._summary(name)) for name in self)
        return html_table(self._file.shown_path, ["identifier", "data"], rows)

    def _summary(self, name: str) -> str:
        try:
            data = self[name]
            if isinstance(data, MemberSet | ValueMapping):
                return plural(len(data), "member" if isinstance(data, MemberSet) else "value")
        except Error as error:
            return str(error)
        return repr(data)


def _whole_left_side(name: object) -> LeftSide | None:
    """An identifier with or without its indices, but with no slice and no unit."""
    left = read_target(name) if isinstance(name, str) else None
    return left if left and not left.unit and len(left.indices) == len(left.arguments) else None


def _identifier(name: str) -> str:
    left = _whole_left_side(name)
    return left.identifier if left else name


def _warn_of_order(data: ChangedData, rows: list[tuple[Any, ...]]) -> None:
    wanted = dict.fromkeys(data.address(elements_of(row[:-1])) for row in rows)
    if data.size == 1 and list(wanted) != list(data.entries()):
        problem = f"the members of {data.name} keep their order, and new ones follow"
        warnings.warn(f"{problem}; for another order, del it first", stacklevel=3)


def _replace_values(data: ChangedData, given: Any) -> None:
    """If no key stays, the data is likely turned, or has lost its labels or their zeros."""
    old = dict(data.entries())
    data.put(rows_of(data, given), True, is_pandas(given))
    if old and (new := data.entries()) and old.keys().isdisjoint(new):
        was, now = (", ".join(next(iter(each.values())).key) for each in (old, new))
        problem = f"{data.name} keeps none of its keys: it had ({was}), and now has ({now})"
        warnings.warn(f"{problem}; clear() it first if that is meant", stacklevel=3)


def _take_shape(data: ChangedData, left: LeftSide, given: Any) -> None:
    """An identifier without entries has the shape of what it is given."""
    names: list[str | None] = [*left.indices]
    data.was_given_mapping = isinstance(given, Mapping)
    if isinstance(given, MemberSet):
        data.kind = SET
    elif isinstance(given, ValueMapping):
        names = names or given._data.index_names()
    elif is_pandas(given) and not names:
        axes = given.axes if len(getattr(given, "columns", ())) > 1 else [given.index]
        names = [name for axis in axes for name in axis.names]
        if not all(isinstance(name, str) and read_target(name) for name in names):
            raise Error(f'name the indices, as in data["{left.name}(i,j)"]')
    if names:
        data.size, data.given_names = len(names), names
    elif is_collection(given) and not isinstance(given, Mapping):
        data.kind = SET
