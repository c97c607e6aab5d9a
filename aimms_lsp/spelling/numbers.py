"""This spells numbers as AIMMS wants them, from whichever country's notation."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property

from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling import literals
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.problems import Note
from aimms_lsp.spelling.sheet_cells import Share, SheetCell, cell_text, number_text
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import shorten

IN_UNIT = r"""[^\[\]!;'"\x00-\x1f]+"""
UNIT = lazy(rf"(?!.*/\*){IN_UNIT}")

_INTEGER = lazy(r"0|-?[1-9][0-9]{0,14}")
_PLAIN = lazy(r"-?(?:0(?!\.0000)|[1-9][0-9]{0,14})\.[0-9]{0,20}[1-9]")
_FRACTION = lazy(r"-?[0-9]+[.,]0*[1-9][0-9]*")
_REMEDY = "say `--decimal point` or `--decimal comma`"


def shortest(number: str, shift: int = 0) -> str:
    """One spelling for `12.50` and `1.25E+01`, after moving the point. No digit is lost."""
    if number[-1].isalpha():
        return number.upper()
    sign, digits, exponent = Decimal(number).as_tuple()
    significant = "".join(map(str, digits)).rstrip("0")
    if not significant:
        return "0"
    size = len(digits) + int(exponent) + shift
    exact = Decimal(f"{'-' * sign}0.{significant}e{size}")
    return f"{exact:f}" if -4 < size <= max(16, len(digits)) else f"{exact:e}"


def _parts(text: str) -> tuple[str, str]:
    """The number, with an accountant's brackets as a minus sign, and any unit after it."""
    if text[:1] == "(" and text[-1] == ")" and text[1].isdigit():
        return "-" + text[1:-1], ""
    number, unit = words.split_unit(text)
    return (number, f" [{unit}]") if UNIT.fullmatch(unit) else (text, "")


def is_number(cell: SheetCell) -> bool:
    if isinstance(cell, str):
        is_usual = _INTEGER.fullmatch(cell) or _PLAIN.fullmatch(cell)
        return bool(is_usual) or any(literals.readings(_parts(cell)[0]))
    return isinstance(cell, int | float | Share)


def first_fraction(cells: Iterable[SheetCell]) -> SheetCell | None:
    """A number that is not whole is more likely a value than an element."""
    return next((cell for cell in cells if _FRACTION.fullmatch(cell_text(cell))), None)


class Notation:
    """This is how a file writes numbers. All have one decimal mark, so any may show which."""

    def __init__(
        self, columns: Sequence[SheetColumn], delimiter: str, choices: Choices, note: Note
    ) -> None:
        self._columns, self._delimiter = columns, delimiter
        self._choices, self._note = choices, note

    @cached_property
    def _mark(self) -> str | None:
        if self._choices.decimal:
            return self._choices.decimal
        shown: dict[str, tuple[SheetColumn, str]] = {}
        for column in self._columns:
            for text in column.distinct:
                if not isinstance(text, str) or ("." in shown and _PLAIN.fullmatch(text)):
                    continue
                if mark := literals.shown_mark(_parts(text)[0]):
                    shown.setdefault(mark, (column, text))
        if len(shown) > 1:
            (column, comma), (other, point) = shown[","], shown["."]
            problem = f"{shorten(comma)} needs a decimal comma, but {shorten(point)}"
            raise column.error(comma, f"{problem} in {other.where(point)} a point", "mend one")
        return next(iter(shown), None)

    def spell(self, column: SheetColumn, cells: Sequence[SheetCell]) -> dict[SheetCell, str]:
        """For those of a column's cells that are numbers."""
        texts = {cell: cell for cell in cells if isinstance(cell, str)}
        spelt = column.spell(dict(texts.items()), self._of_text, _REMEDY)
        spelt.update((cell, self._of_number(cell)) for cell in cells if not isinstance(cell, str))
        share = next((c for c in cells if isinstance(c, Share) or str(c)[-1] == "%"), None)
        if share is not None and not self._choices.percent:
            self._note(
                f"{column.where(share)}: {cell_text(share)} is written as {spelt[share]}; "
                "say --percent points to keep the number before the sign"
            )
        if debit := next((text for text in texts if text[0] == "("), None):
            self._note(f"{column.where(debit)}: {shorten(debit)} is written as {spelt[debit]}")
        return spelt

    def _of_number(self, cell: SheetCell) -> str:
        if isinstance(cell, Share):
            return shortest(number_text(cell.fraction), 2 * (self._choices.percent == "points"))
        assert isinstance(cell, int | float)
        text = number_text(cell)
        return text if _PLAIN.fullmatch(text) else shortest(text)

    def _of_text(self, text: str) -> str:
        if _INTEGER.fullmatch(text):
            return text
        # A country with a decimal comma does not part its cells with commas.
        mark = self._mark or ("." if self._delimiter == "," and "," not in text else None)
        if mark == "." and _PLAIN.fullmatch(text):
            return text
        number, unit = _parts(text)
        shift = 2 * (number[-1] == "%" and self._choices.percent == "points")
        return shortest(literals.number(number, mark) or "", shift) + unit
