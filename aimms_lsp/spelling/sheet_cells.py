"""These are the things that a cell of a spreadsheet can hold."""

from datetime import date, time
from typing import NamedTuple


class Share(NamedTuple):
    """A share is a number that is shown as a percentage."""

    fraction: float


class UnusableCell(NamedTuple):
    """This is a cell that has no value to give. It matters only if the cell is used."""

    problem: str
    remedy: str = ""


# A blank cell is "". Only a workbook or Python data has other cells than texts.
SheetCell = str | int | float | date | time | Share | UnusableCell


def number_text(number: float) -> str:
    """The shortest text that reads back as this number."""
    return repr(number).removesuffix(".0")


def cell_text(cell: SheetCell) -> str:
    """As a spreadsheet shows it, with 15 digits."""
    if isinstance(cell, Share):
        return f"{cell.fraction * 100:.15g}%"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    return "?" if isinstance(cell, UnusableCell) else str(cell)
