"""This writes entries of `read_entries` back, with their units, operators and kinds of value."""

from collections.abc import Sequence

from aimms_lsp.data.batches import MEMBER, Entry
from aimms_lsp.data.value_types import special_number
from aimms_lsp.importing.exported import Export
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.importing.python_cells import python_cell
from aimms_lsp.importing.sheet import Selection, Sheet
from aimms_lsp.source.formulas import inert
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.spelling.sheet_cells import SheetCell, number_text
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, SET, STRING
from aimms_lsp.syntax.ranges import fold_case


def entries_text(target: LeftSide, entries: Sequence[Entry], kind: str | None) -> str:
    """They take the way of a file from `export`, which has the same fields."""
    if len({entry.identifier.lower() for entry in entries}) > 1:
        own = [each for each in entries if each.identifier.lower() == target.identifier.lower()]
        if not own:
            problem = f"these are entries of several identifiers, and none is {target.identifier}"
            raise DataError("", problem)
        entries = own
    kind = kind or _kind(entries)
    keys = [_without_slice(entry.index, target) for entry in entries]
    width = max(map(len, keys))
    header = ["identifier", *(f"index{at + 1}" for at in range(width)), "value", "unit", "operator"]
    rows: list[list[SheetCell]] = [list(header)]
    for entry, key in zip(entries, keys, strict=True):
        if (value := _value(entry, kind)) != "" or entry.value == "":
            elements = [*map(_exact, key), *[""] * (width - len(key))]
            rows.append([target.identifier, *elements, value, _exact(entry.unit), entry.operator])
    sheet = Sheet(enumerate(rows, 1), Selection())
    sheet.delimiter = ","
    choices = Choices(kinds={target.identifier.lower(): kind})
    return Export(sheet, choices, lambda _: None).text(target, composite=False)


def _exact(thing: object) -> SheetCell:
    cell = python_cell(thing, str)
    return inert(cell) if isinstance(cell, str) else cell


def _value(entry: Entry, kind: str) -> SheetCell:
    if kind == SET:
        return "True" if entry.value else ""
    cell = python_cell(entry.value)
    return number_text(cell) if isinstance(cell, int | float) else _exact(cell)


def _without_slice(key: Sequence[str], target: LeftSide) -> Sequence[str]:
    if len(key) != len(target.arguments):
        return key
    pairs = list(zip(key, target.arguments, strict=True))
    for element, argument in pairs:
        if argument[0] == "'" and fold_case(str(element)) != fold_case(words.unquote(argument)):
            raise DataError("", f"the entry ({', '.join(map(str, key))}) is no part of {target}")
    return [element for element, argument in pairs if argument[0] != "'"]


def _kind(entries: Sequence[Entry]) -> str:
    """The spelling that a value had in its file tells a string from an element."""
    if all(entry.value is True and entry.text in ("", MEMBER) for entry in entries):
        return SET
    texts = [entry for entry in entries if isinstance(entry.value, str)]
    if any(entry.text[:1] == '"' for entry in texts):
        return STRING
    others = [e for e in texts if e.text[:1] == "'" or special_number(str(e.value)) is None]
    return NUMBER if not others else ELEMENT if any(entry.text for entry in others) else STRING
