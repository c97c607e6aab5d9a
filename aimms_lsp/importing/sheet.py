"""A sheet is the chosen cells of a spreadsheet, whatever file they came from."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.problems import UsageError
from aimms_lsp.spelling.sheet_cells import SheetCell

MAX_CELLS = 50_000_000
MAX_COLUMNS = 16_384
TOO_MANY_CELLS = f"has more cells than the limit of {MAX_CELLS:,}"

_LETTERS = lazy(r"[A-Za-z]{1,3}")
_CORNER = lazy(r"\$?([A-Za-z]{1,3})?\$?([1-9][0-9]{0,8})?")
_FAR = 10**9


class Area(NamedTuple):
    """An area is a rectangle of cells. Its bounds count from 1, and are inclusive."""

    top: int = 1
    left: int = 1
    bottom: int = _FAR
    right: int = _FAR

    @property
    def has_rows(self) -> bool:
        """Whether it is bounded by rows, as `7:9` is and `B:F` is not."""
        return self.bottom < _FAR


def letters(column: int) -> str:
    return letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""


def column_number(text: str) -> int | None:
    if not _LETTERS.fullmatch(text):
        return None
    return sum((ord(c) - ord("A") + 1) * 26**at for at, c in enumerate(reversed(text.upper())))


def read_area(text: str) -> Area | None:
    """`B3:F20`, `B:F` or `3:20`. A corner alone, `B3`, takes all to its right and below."""
    corners = [_CORNER.fullmatch(corner) for corner in text.split(":")]
    found = [(int(c[2] or 0), column_number(c[1] or "") or 0) for c in corners if c and c[0]]
    if len(found) != len(corners) or len(found) > 2 or (len(found) == 1 and not found[0][0]):
        return None
    (top, left), (bottom, right) = [*found, (0, 0)][:2]
    return Area(top or 1, left or 1, bottom or _FAR, right or _FAR)


class Selection(NamedTuple):
    """This is the part of a file that is wanted."""

    sheet: str | None = None
    range: str | None = None
    skip: Sequence[str] = ()

    def area(self) -> Area:
        area = read_area(self.range) if self.range else Area()
        if not area:
            raise UsageError(f"--range {self.range}: expected cells such as B3:F20")
        return area

    def skipped(self) -> list[Area]:
        areas = []
        for text in self.skip:
            area = read_area(text if ":" in text else f"{text}:{text}")
            if not area or (area.bottom < _FAR) == (area.right < _FAR):
                raise UsageError(f"--skip {text}: expected rows or columns, such as 2, 7:9 or E")
            areas.append(area)
        return areas


class Sheet:
    """A sheet holds the selected rows that are not empty, without the blanks at their ends.

    `numbers` are the rows' own. Cells to the left of the selection, or skipped, are blank.
    """

    def __init__(
        self, rows: Iterable[tuple[int, list[SheetCell]]], selection: Selection, name: str = ""
    ) -> None:
        self.name = name
        self.rows: list[list[SheetCell]] = []
        self.numbers: list[int] = []
        self.merged: list[Area] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: list[range] = []
        self.delimiter = ""
        self.is_chosen = bool(selection.range)
        self.skipped = selection.skipped()
        self._take(rows, selection.area(), self.skipped)

    def _take(
        self, rows: Iterable[tuple[int, list[SheetCell]]], area: Area, skip: list[Area]
    ) -> None:
        no_rows = [range(each.top, each.bottom + 1) for each in skip if each.has_rows]
        no_columns = [c for a in skip if a.right < _FAR for c in range(a.left - 1, a.right)]
        no_columns += range(area.left - 1)
        width = 0
        for number, row in rows:
            if not area.top <= number <= area.bottom:
                continue
            if no_rows and any(number in span for span in no_rows):
                continue
            del row[area.right :]
            for column in no_columns:
                row[column : column + 1] = [""]
            while row and row[-1] == "":
                row.pop()
            if row:
                self.rows.append(row)
                self.numbers.append(number)
                width = max(width, len(row))
                if width > MAX_COLUMNS:
                    raise SourceError(f"row {number} is past the limit of {MAX_COLUMNS:,} columns")
                if width * len(self.rows) > MAX_CELLS:
                    raise SourceError(f"{TOO_MANY_CELLS}; choose a part with --range")

    def address(self, row: int, column: int) -> str:
        """Both count from 1."""
        cell = f"{letters(column)}{row}"
        return f"{self.name}!{cell}" if self.name else cell


def filled(row: Sequence[SheetCell]) -> int:
    return len(row) - row.count("")
