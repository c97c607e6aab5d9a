"""This reads Python data as rows. It knows pandas by its ways, and never imports it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import fields, is_dataclass
from typing import Any

from aimms_lsp.data.batches import Entry
from aimms_lsp.importing.arrangement import plain
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.syntax.nodes import shorten

Row = tuple[Any, ...]


def shown(thing: object) -> str:
    return shorten(repr(thing), 100)


def is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "itertuples")


def is_collection(data: Any) -> bool:
    return isinstance(data, Iterable) and not isinstance(data, str | bytes)


def _parts(key: Any) -> Row:
    return tuple(key) if isinstance(key, tuple | list) else (key,)


def _in_order(collection: Iterable[Any]) -> Iterable[Any]:
    """The order of a set would differ from run to run."""
    if not isinstance(collection, Set) or hasattr(collection, "mapping"):
        return collection
    try:
        return sorted(collection)
    except TypeError:
        return sorted(collection, key=repr)


def _flattened(mapping: Any, above: Row) -> Iterator[Row]:
    for key, value in mapping.items():
        if hasattr(value, "items") and len(above) < 32:
            yield from _flattened(value, above + _parts(key))
        else:
            yield (*above, *_parts(key), value)


def _named(record: Any) -> Mapping[Any, Any] | None:
    if isinstance(record, Mapping):
        return record
    if hasattr(record, "_fields"):
        return dict(zip(record._fields, record, strict=True))
    return (
        {f.name: getattr(record, f.name) for f in fields(record)} if is_dataclass(record) else None
    )


def _wanted(names: Sequence[Any], target: LeftSide) -> Sequence[Any]:
    """The fields of the indices and of the value: by their names, or else all in order."""
    by_name = {plain(str(name)): name for name in names}
    keys = [by_name[plain(index)] for index in target.indices if plain(index) in by_name]
    if not keys or len(set(keys)) < len(target.indices):
        misplaced = (key for key in keys if plain(str(key)) not in _at(names, key, target))
        if (key := next(misplaced, None)) is not None:
            problem = f"{shown(key)} names an index of {target}, but stands in another's place"
            raise DataError("", f"{problem}: name all the fields after their indices")
        return names
    rest = [name for name in names if name not in keys]
    value = [by_name[name] for name in (plain(target.name), "value") if name in by_name]
    return keys + ([name for name in value if name in rest][:1] or rest)


def _at(names: Sequence[Any], name: Any, target: LeftSide) -> list[str]:
    at = names.index(name)
    return [plain(index) for index in target.indices[at : at + 1]]


def _record_rows(records: Iterable[Any], target: LeftSide) -> Iterator[Row]:
    wanted = None
    for record in records:
        if isinstance(record, Entry):
            value = record.text if record.unit and record.text[-1:] == "]" else record.value
            yield (*record.index, value)
        elif (named := _named(record)) is not None:
            wanted = wanted or _wanted(list(named), target)
            if missing := [name for name in wanted if name not in named]:
                raise DataError(shown(record), f"{shown(missing[0])} is missing")
            yield tuple(named[name] for name in wanted)
        else:
            parts = tuple(record) if is_collection(record) else (record,)
            yield (*_parts(parts[0]), *parts[1:]) if parts else ()


def _is_row_count(index: Any) -> bool:
    """Whether an index may be the one that pandas makes up, or what a filter has left of that."""
    return index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"


def _is_long(frame: Any, target: LeftSide) -> bool:
    """Whether a frame's columns alone hold the elements and the values."""
    count, names = len(target.indices), {plain(str(name)) for name in frame.columns}
    if count and names >= set(map(plain, target.indices)):
        return True
    if not _is_row_count(frame.index) or (count and len(frame.columns) != count + 1):
        return False
    is_from_zero = list(frame.index) == list(range(len(frame)))
    has_text = any(dtype.kind not in "iufb" for dtype in frame.dtypes[:count])
    if count == 2 and not (has_text or (is_from_zero and not _is_row_count(frame.columns))):
        problem = "this frame may be a grid, or have a row for each entry"
        raise DataError("", f"{problem}: name its index, or else its columns, after the indices")
    return True


def _levels(names: Sequence[Any], target: LeftSide) -> list[int]:
    """The order in which the levels of a pandas index give the target's indices."""
    own, wanted = [plain(str(name)) for name in names], list(map(plain, target.indices))
    if len(own) != len(wanted) or len(set(wanted)) < len(wanted):
        return list(range(len(own)))
    unnamed = (at for at, name in enumerate(own) if name not in wanted or name in own[:at])
    return [own.index(name) if name in own else next(unnamed) for name in wanted]


def _reordered(rows: Iterable[Row], names: Sequence[Any], target: LeftSide) -> Iterable[Row]:
    order = _levels(names, target)
    return rows if order == sorted(order) else ((*(r[at] for at in order), r[-1]) for r in rows)


def _frame_rows(frame: Any, target: LeftSide) -> tuple[Iterable[Row], bool]:
    count, levels = len(target.indices), frame.index.nlevels + frame.columns.nlevels
    is_long = _is_long(frame, target)
    if levels == count and not is_long:
        rows = (
            (*_parts(row[0]), *_parts(column), value)
            for row in frame.itertuples(name=None)
            for column, value in zip(frame.columns, row[1:], strict=True)
        )
        return _reordered(rows, [*frame.index.names, *frame.columns.names], target), True
    if not is_long:
        frame = frame.reset_index()
    return frame[list(_wanted(list(frame.columns), target))].itertuples(False, None), False


def statement_rows(data: Any, target: LeftSide) -> tuple[list[Row], bool]:
    """The elements, and then any value, of each entry; and whether they came as a grid."""
    is_grid = False
    if is_frame(data):
        rows, is_grid = _frame_rows(data, target)
    elif hasattr(data, "items"):
        names = getattr(getattr(data, "index", None), "names", ())
        rows = _reordered(_flattened(data, ()), names, target)
    else:
        rows = _record_rows(_in_order(data), target) if is_collection(data) else [(data,)]
    return list(rows), is_grid


def composite_columns(data: Any, index: Sequence[str]) -> dict[str, list[Any]]:
    """By name: from a frame, from records, or from a mapping of names to data by key."""
    if is_frame(data):
        frame = _with_index_columns(data, index)
        if not frame.columns.is_unique:
            raise DataError("", "two columns have the same name")
        return {str(name): list(frame[name]) for name in frame.columns}
    if isinstance(data, Mapping) and set(index) <= set(data):
        return {name: list(column) for name, column in data.items()}
    if isinstance(data, Mapping):
        data = _joined(data, index)
    records = []
    for record in data if is_collection(data) else [data]:
        if (named := _named(record)) is None:
            raise DataError("", f"{shown(record)} is no record with named fields")
        records.append(named)
    names = dict.fromkeys([*index, *(name for record in records for name in record)])
    return {str(name): [record.get(name) for record in records] for name in names}


def _with_index_columns(frame: Any, index: Sequence[str]) -> Any:
    missing = [name for name in index if name not in frame.columns]
    if not missing:
        return frame
    if set(missing) <= set(frame.index.names):
        return frame.reset_index(missing)
    is_made_up = list(frame.index) == list(range(len(frame)))
    if is_made_up or list(frame.index.names) != [None] * len(missing):
        raise DataError("", f"no column or level is named {shown(missing[0])}")
    return frame.reset_index(names=missing)


def _joined(quantities: Mapping[str, Any], index: Sequence[str]) -> Iterable[dict[str, Any]]:
    records: dict[Row, dict[str, Any]] = {}
    for name, data in quantities.items():
        for row in statement_rows(data, LeftSide(name, tuple(index)))[0]:
            if len(row) != len(index) + 1:
                raise DataError(name, f"{shown(row)} is not {len(index)} elements and a value")
            record = records.setdefault(row[:-1], dict(zip(index, row, strict=False)))
            if name in record:
                raise DataError(name, f"{shown(row[:-1])} is given twice")
            record[name] = row[-1]
    return records.values()
