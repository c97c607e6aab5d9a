"""This reads Python data as rows. It knows pandas by its ways, and never imports it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

from aimms_lsp.data.batches import Entry
from aimms_lsp.importing.arrangement import plain
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.importing.python_cells import is_collection, is_missing, shown
from aimms_lsp.importing.python_tables import (
    PythonRow,
    PythonRows,
    frame_rows,
    key_parts,
    reordered,
    table_rows,
)
from aimms_lsp.spelling.problems import DataError


def is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "itertuples")


def _in_order(collection: Iterable[Any]) -> Iterable[Any]:
    """The order of a set would differ from run to run."""
    if not isinstance(collection, set | frozenset):
        return collection
    try:
        return sorted(collection)
    except TypeError:
        return sorted(collection, key=repr)


def _flattened(mapping: Any, above: PythonRow) -> Iterator[PythonRow]:
    for key, value in mapping.items():
        if hasattr(value, "items") and len(above) < 32:
            yield from _flattened(value, above + key_parts(key))
        else:
            yield (*above, *key_parts(key), value)


def _named(record: Any) -> Mapping[Any, Any] | None:
    if isinstance(record, Mapping):
        return record
    if hasattr(record, "_fields"):
        return dict(zip(record._fields, record, strict=True))
    return (
        {f.name: getattr(record, f.name) for f in fields(record)} if is_dataclass(record) else None
    )


def as_entries(data: Any) -> list[Entry] | None:
    """The entries of `read_entries` in a list, also if they have been a frame or dictionaries."""
    if is_frame(data):
        data = data.to_dict("records") if set(data.columns) >= set(Entry._fields[:3]) else []
    if not (isinstance(data, list) and data):
        return None
    if all(isinstance(record, Entry) for record in data):
        return data
    if not all(isinstance(r, Mapping) and r.keys() >= set(Entry._fields[:3]) for r in data):
        return None
    return [
        Entry(r["identifier"], key_parts(r["index"]), r["value"], 0)._replace(
            **{name: r[name] for name in Entry._field_defaults if not is_missing(r.get(name))}
        )
        for r in data
    ]


def _record_rows(records: list[Any], target: LeftSide, is_set: bool) -> PythonRows:
    named = [fields for record in records if (fields := _named(record)) is not None]
    if len(named) < len(records):
        return map(_in_given_order, records), False
    names = list(dict.fromkeys(name for fields in named for name in fields))
    rows, is_grid = table_rows(
        names, [tuple(fields.get(name) for name in names) for fields in named], target, is_set
    )
    # A grid may have blanks, but a field that an entry needs is more likely misspelt.
    wanted = {plain(name) for name in (*target.indices, target.name, "value")}
    needs_all = len(names) <= len(target.indices) + 1
    for name in () if is_grid else [n for n in names if needs_all or plain(str(n)) in wanted]:
        if lacking := next((fields for fields in named if name not in fields), None):
            raise DataError(shown(lacking), f"{shown(name)} is missing")
    return rows, is_grid


def _in_given_order(record: Any) -> PythonRow:
    if (fields := _named(record)) is not None:
        record = fields.values()
    parts = tuple(record) if is_collection(record) else (record,)
    return (*key_parts(parts[0]), *parts[1:]) if parts else ()


def listed(data: Any) -> Any:
    """Records as a list, which can be looked at twice. Other data stays as it is."""
    return list(_in_order(data)) if is_collection(data) and not hasattr(data, "items") else data


def statement_rows(
    data: Any, target: LeftSide, is_set: bool = False
) -> tuple[list[PythonRow], bool]:
    """The elements, and then any value, of each entry; and whether they came as a grid."""
    data, is_grid = listed(data), False
    rows: Iterable[PythonRow]
    if entries := as_entries(data):
        rows = ((*e.index, e.text if e.unit and e.text[-1:] == "]" else e.value) for e in entries)
    elif is_frame(data):
        rows, is_grid = frame_rows(data, target, is_set)
    elif hasattr(data, "items"):
        names = getattr(getattr(data, "index", None), "names", ())
        rows = reordered(_flattened(data, ()), names, target)
    elif is_collection(data):
        rows, is_grid = _record_rows(data, target, is_set)
    else:
        rows = [(data,)]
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
    records: dict[PythonRow, dict[str, Any]] = {}
    for name, data in quantities.items():
        for row in statement_rows(data, LeftSide(name, tuple(index)))[0]:
            if len(row) != len(index) + 1:
                raise DataError(name, f"{shown(row)} is not {len(index)} elements and a value")
            record = records.setdefault(row[:-1], dict(zip(index, row, strict=False)))
            if name in record:
                raise DataError(name, f"{shown(row[:-1])} is given twice")
            record[name] = row[-1]
    return records.values()
