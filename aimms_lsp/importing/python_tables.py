"""This reads a frame, or records with named fields, in the way that `import` reads a sheet."""

import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from aimms_lsp.importing import grids
from aimms_lsp.importing.arrangement import arrange, plain
from aimms_lsp.importing.extents import check_counter, check_extent, has_own_labels
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.importing.python_cells import python_cell, shown
from aimms_lsp.importing.sheet import Selection, Sheet
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.numbers import first_fraction, is_number
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.syntax.nodes import SET

PythonRow = tuple[Any, ...]
# The elements, and then any value, of each entry; and whether they came as a grid.
PythonRows = tuple[Iterable[PythonRow], bool]

_SAMPLE = 100
_HOW = "for a grid, put its elements in the frame's index; else name the columns after the indices"
_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def _warn(note: str) -> None:
    """At the caller's line."""
    level, caller = 1, sys._getframe()
    while caller.f_back and caller.f_code.co_filename.startswith(_PACKAGE + os.sep):
        level, caller = level + 1, caller.f_back
    warnings.warn(note, stacklevel=level)


def _without_option(note: str) -> str:
    """A note has a cell before its colon, and an option of `import` after its semicolon."""
    return note.partition(": ")[2].partition("; ")[0]


def _as_frame(names: Sequence[Any], rows: Iterable[PythonRow]) -> Frame:
    sheet = Sheet((), Selection(range="A1"))
    header = ["" if name is None else python_cell(name, str) for name in names]
    sheet.rows = [header, *(list(map(python_cell, row)) for row in rows)]
    return Frame.whole(sheet)


def _names_all(names: Sequence[Any], target: LeftSide) -> bool:
    return {plain(str(name)) for name in names} >= set(map(plain, target.indices))


def table_rows(
    names: Sequence[Any], rows: Sequence[PythonRow], target: LeftSide, is_set: bool
) -> PythonRows:
    """For columns that hold both the elements and the values."""
    count = len(target.indices)
    is_named = _names_all(names, target)
    if not rows or not count or not (is_named or any(isinstance(name, str) for name in names)):
        return rows, False
    if not is_named:
        _refuse_misplaced(names, target)
    frame = _as_frame(names, rows[:_SAMPLE] if is_named else rows)
    keys = [[plain(str(n)) for n in names].index(plain(i)) for i in target.indices if is_named]
    choices = Choices(keys=[frame.option_value(at) for at in keys if len(set(keys)) == count])
    choices = choices._replace(kinds={"": SET} if is_set else {})
    notes: list[str] = []
    try:
        if not is_named:
            _question_headers(frame, count)
            check_counter(frame, False, notes.append)
        down, across, values = arrange(frame, target, choices, notes.append, is_header_sure=True)
    except DataError as error:
        raise DataError("", f"{error.problem.removeprefix(error.place + ': ')}: {_HOW}") from None
    if not across:
        # Beside numbers, columns in the order of the indices need no word.
        if values and not (is_named or grids.has_numbers(frame, values[0])):
            _warn_of(notes, _HOW)
        wanted = [*(down[at] for at in range(count)), *values]
        if not (values or is_set):
            raise DataError(
                "", f'{target} has no column of values: for a set, say values="members"'
            )
        return (tuple(row[at] for at in wanted) for row in rows), False
    _warn_of(notes, _HOW)
    return (
        (*(row[down[at]] if at in down else names[column] for at in range(count)), row[column])
        for row in rows
        for column in values
    ), True


def _question_headers(frame: Frame, count: int) -> None:
    notes: list[str] = []
    check_extent(frame, count, notes.append)
    _warn_of(notes, "it is written as data (the frame's own header is row 1)")


def _warn_of(notes: list[str], advice: str) -> None:
    while notes:
        _warn(f"{_without_option(notes.pop(0))}: {advice}")


def _refuse_misplaced(names: Sequence[Any], target: LeftSide) -> None:
    indices = list(map(plain, target.indices))
    for at, name in enumerate(names[: len(indices)]):
        if (
            plain(str(name)) in indices
            and plain(str(name)) != indices[at]
            and len(names) == len(indices) + 1
        ):
            problem = f"{shown(name)} names an index of {target}, but stands in another's place"
            raise DataError("", f"{problem}: name all the fields after their indices")


def _may_count_rows(index: Any) -> bool:
    """Whether an index may be the one that pandas makes up, or what a filter has left of that."""
    return index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"


def _has_elements_in_index(data: Any, target: LeftSide) -> bool:
    """Whether the index of a frame gives elements, and is no mere count of its rows."""
    count, width = len(target.indices), len(data.columns)
    if count and _names_all(data.columns, target):
        return False
    if not _may_count_rows(data.index):
        return True
    if not count or data.columns.nlevels > 1 or data.columns.name is not None:
        return bool(count)
    frame = _as_frame(data.columns, data.head(_SAMPLE).itertuples(False, None))
    is_from_zero = list(data.index) == list(range(len(data)))
    has_text = any(dtype.kind not in "iufb" for dtype in data.dtypes[:count])
    has_name = isinstance(data.columns[0], str) and not is_number(frame.columns[0][0])
    if width == count + 1 and (count != 2 or has_text):
        return False
    if width < max(count, 2) or first_fraction(frame.columns[0][1:]):
        if is_from_zero and count > 1:
            _warn(f"the numbers of the rows are taken for elements: {_HOW}")
        return True
    if has_name and (is_from_zero or has_own_labels(frame, 0)):
        if not (has_text or has_own_labels(frame, 0) or width == count + 1):
            _warn(f"the column {shown(data.columns[0])} is taken for elements: {_HOW}")
        return False
    if width == count + 1:
        problem = "this frame may be a grid, or have a row for each entry"
        raise DataError("", f"{problem}: name its index, or else its columns, after the indices")
    return True


def _is_grid(data: Any, target: LeftSide) -> bool:
    """For a frame that has elements in its index."""
    if data.index.nlevels + data.columns.nlevels != len(target.indices):
        return False
    if data.columns.nlevels > 1 or data.columns.name is not None or len(data.columns) != 2:
        return True
    if _names_all([*data.index.names, *data.columns], target):
        return False
    return data.index.is_unique and not grids.heads_elements(_first_rows(data), target.indices)


def _first_rows(data: Any) -> Frame:
    """With the levels of the index as its first columns."""
    rows = data.head(_SAMPLE).itertuples(name=None)
    if data.index.nlevels > 1:
        rows = ((*row[0], *row[1:]) for row in rows)
    return _as_frame([*data.index.names, *data.columns], rows)


def frame_rows(data: Any, target: LeftSide, is_set: bool) -> PythonRows:
    if data.empty:
        return (), False
    is_tuples = is_set and len(data.columns) == len(target.indices) and _may_count_rows(data.index)
    if is_tuples or not _has_elements_in_index(data, target):
        return table_rows(list(data.columns), list(data.itertuples(False, None)), target, is_set)
    if not _is_grid(data, target):
        names = [*data.index.names, *data.columns]
        rows = [(*key_parts(row[0]), *row[1:]) for row in data.itertuples(name=None)]
        if data.index.nlevels == len(target.indices) and len(data.columns) == 1:
            return reordered(rows, data.index.names, target), False
        return table_rows(names, rows, target, is_set)
    if data.columns.nlevels == 1 and data.columns.name is None:
        _question_headers(_first_rows(data), len(target.indices))
    entries = (
        (*key_parts(row[0]), *key_parts(column), value)
        for row in data.itertuples(name=None)
        for column, value in zip(data.columns, row[1:], strict=True)
    )
    return reordered(entries, [*data.index.names, *data.columns.names], target), True


def key_parts(key: Any) -> PythonRow:
    return tuple(key) if isinstance(key, tuple | list) else (key,)


def _levels(names: Sequence[Any], target: LeftSide) -> list[int]:
    """The order in which the levels of a pandas index give the target's indices."""
    own, wanted = [plain(str(name)) for name in names], list(map(plain, target.indices))
    if len(own) != len(wanted) or len(set(wanted)) < len(wanted):
        return list(range(len(own)))
    unnamed = (at for at, name in enumerate(own) if name not in wanted or name in own[:at])
    return [own.index(name) if name in own else next(unnamed) for name in wanted]


def reordered(
    rows: Iterable[PythonRow], names: Sequence[Any], target: LeftSide
) -> Iterable[PythonRow]:
    order = _levels(names, target)
    return rows if order == sorted(order) else ((*(r[at] for at in order), r[-1]) for r in rows)
