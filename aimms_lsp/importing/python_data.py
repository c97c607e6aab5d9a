"""This writes statements from Python data, in which no text is taken for a number."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.data.value_types import ElementValue, SpecialText
from aimms_lsp.importing.importer import composite_text
from aimms_lsp.importing.left_sides import LeftSide, read_target
from aimms_lsp.importing.python_cells import is_collection, is_missing, python_cell, shown
from aimms_lsp.importing.python_entries import entries_text
from aimms_lsp.importing.python_rows import as_entries, composite_columns, listed, statement_rows
from aimms_lsp.importing.repeated_keys import merge_repeats
from aimms_lsp.importing.statement_text import Writer
from aimms_lsp.spelling.choices import KINDS, Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.index_cells import spell_labels
from aimms_lsp.spelling.numbers import is_number
from aimms_lsp.spelling.problems import DataError, PlaceNamer
from aimms_lsp.spelling.values import spell_values
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, STRING
from aimms_lsp.syntax.phrases import MAX_INDICES


def statement_of(left: str, data: Any, values: str | None, date_format: str | None) -> str:
    target = _target(left)
    data = listed(data)
    if entries := as_entries(data):
        return entries_text(target, entries, values and _chosen_kind(values))
    count = len(target.indices)
    is_set = not count and is_collection(data)
    if is_set and hasattr(data, "items") and not hasattr(data, "columns"):
        if not hasattr(data, "tolist") or data.index.dtype.kind not in "iu":
            raise DataError("", f"name the indices of {target}, as in {target.name}(i)")
        data = data.tolist()
    rows, is_grid = statement_rows(data, target, values == "members")
    if not rows:
        return Writer().statement(target, [[]], [])
    if is_set or (values == "members" and len(rows[0]) == count):
        rows, values = [(*row, MEMBER) for row in rows], "members"
        count = count or min(max(len(rows[0]) - 1, 1), MAX_INDICES)
    if misfit := next(([row] for row in rows if len(row) != count + 1), None):
        wanted = f"{count} elements" + ("" if is_set else " and a value")
        raise DataError(shown(misfit[0][: -1 if is_set else None]), f"{target} takes {wanted}")

    def place(at: int) -> str:
        return f"entry {at} {shown(rows[at][:-1])}" if count else target.name

    *keys, last = zip(*rows, strict=True)
    choices = _choices({target.identifier: _kind(last, values, place)}, date_format)
    labels = [spell_labels(_column(key, place, str), choices, _ignore) for key in keys]
    (spelt,) = spell_values({target.identifier: _column(last, place, int)}, "", choices, _ignore)
    if not keys and not spelt[0]:
        raise DataError("", f"{target} has no value")
    merge_repeats(labels, [spelt], [place], choices, _ignore)
    return Writer().statement(target, labels, spelt, int(is_grid))


def composite_of(
    data: Any, index: Sequence[str], values: Mapping[str, str], date_format: str | None
) -> str:
    columns = composite_columns(data, index)
    quantities = {name: _target(name) for name in columns if name not in index}
    if not quantities or not 0 < len(set(index)) == len(index) <= MAX_INDICES:
        raise DataError("", f"a composite table needs 1 to {MAX_INDICES} indices, and a quantity")
    if len(set(map(len, columns.values()))) > 1:
        raise DataError("", "the columns differ in length")
    if unknown := set(values) - set(quantities):
        raise DataError("", f"values names {shown(min(unknown))}, which is no quantity here")
    if len({str(_target(name)).lower() for name in columns}) < len(columns):
        raise DataError("", "two columns have the same name")
    for name in columns:
        target = _target(name)
        is_index, own = name in index, sorted(map(str.lower, target.indices))
        if name != target.name if is_index else own not in ([], sorted(map(str.lower, index))):
            raise DataError("", f"{name} does not fit the indices {', '.join(index)}")

    def place(name: str) -> PlaceNamer:
        return lambda at: f"{name} in row {at}"

    kinds = {
        key: _kind(columns[name], values.get(name), place(name))
        for name, target in quantities.items()
        for key in {target.identifier, str(target)}
    }
    choices = _choices(kinds, date_format)
    keys = [spell_labels(_column(columns[n], place(n), str), choices, _ignore) for n in index]
    cells = {
        target: _column(columns[name], place(name), int) for name, target in quantities.items()
    }
    return composite_text(index, keys, cells, "", choices, _ignore)


def spell_python_values(things: Sequence[Any], kind: str) -> list[str]:
    """The text of each, as a value of that kind."""
    column = _column(things, lambda at: shown(things[at]), int)
    return spell_values({"": column}, "", _choices({"": kind}, None), _ignore)[0]


def _ignore(note: str) -> None:
    """With exact texts and known kinds, what is left to note is harmless."""


def _target(text: str) -> LeftSide:
    target = read_target(text)
    if not target:
        raise DataError("", f"{shown(text)} is not an identifier, such as Cost or Cost(d,c)")
    return target


def _choices(kinds: Mapping[str, str], date_format: str | None) -> Choices:
    lowered = {name.lower(): kind for name, kind in kinds.items()}
    return Choices(kinds=lowered, decimal=".", date_format=date_format, verbatim=True)


def _column(things: Sequence[Any], place: PlaceNamer, truth: type[int | str]) -> SheetColumn:
    return SheetColumn([python_cell(t, truth) for t in things], place)


def _chosen_kind(chosen: str) -> str:
    if chosen not in KINDS:
        raise DataError("", f"values is {shown(chosen)}, and not one of {', '.join(KINDS)}")
    return KINDS[chosen]


def _kind(things: Sequence[Any], chosen: str | None, place: PlaceNamer) -> str:
    if chosen:
        return _chosen_kind(chosen)
    if any(type(thing) is ElementValue for thing in things):
        return ELEMENT
    things = [0 if type(thing) is SpecialText else thing for thing in things]
    given = [(at, t) for at, t in enumerate(things) if is_collection(t) or not is_missing(t)]
    texts = [(at, thing) for at, thing in given if isinstance(thing, str) and thing]
    others = [thing for _, thing in given if not isinstance(thing, str)]
    if others and not any(
        isinstance(t, Real | Decimal) or python_cell(t) in (0, 1) for t in others
    ):
        return ELEMENT
    if texts and not others and not all(is_number(text) for _, text in texts):
        return STRING
    for at, text in texts:
        # INF, NA, ZERO and `5 [kg]` have no other form in Python.
        if not (others and text[-1] in "FAO]" and words.is_number(words.split_unit(text)[0])):
            problem = (
                f"{shown(text)} is text among numbers" if others else "numbers are given as text"
            )
            raise DataError(place(at), f'{problem}: convert, or say values="numbers" or "strings"')
    return NUMBER
