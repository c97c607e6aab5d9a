"""This finds the table within a sheet, without its titles, footers and margins."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import compress, pairwise, zip_longest

from aimms_lsp.importing.sheet import (
    MAX_CELLS,
    TOO_MANY_CELLS,
    Sheet,
    column_number,
    filled,
    letters,
)
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.numbers import is_number
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.syntax.nodes import shorten

_LOOK_AHEAD = 200


def _start(row: Sequence[SheetCell]) -> int:
    return next(at for at, cell in enumerate(row) if cell != "")


def _is_preamble(sheet: Sheet, at: int, header_rows: int) -> bool:
    """Whether a row is a title, or a detail such as `Exported by: Ann`, above a wider table."""
    row, below = sheet.rows[at], sheet.rows[at + 1 : at + _LOOK_AHEAD]
    if below and str(row[0]).startswith("# ") and filled(row) != filled(below[-1]):
        return True
    wider = [
        other
        for other in below
        if (len(other) > len(row) and filled(other) > 1) or (header_rows == 1 and filled(other) > 3)
    ]
    if filled(row) > 2 or not wider:
        return False
    stands_apart = sheet.numbers[at + 1] > sheet.numbers[at] + 1
    at_margin = _start(row) <= min(map(_start, below))
    # One row with a remark beside it does not make a table wider.
    if len(wider) < 2 and wider[0] is not below[0]:
        return False
    if filled(row) == 1:
        return at_margin or stands_apart or (header_rows == 1 and filled(wider[0]) > 1)
    # Or else it is the header, and a delimiter within a cell has made the next row longer.
    is_header = not stands_apart and filled(below[0]) == 3
    is_header &= len(wider) < len(below) or any(map(is_number, below[0]))
    return at_margin and not is_header and len(wider) > 1 and filled(wider[0]) > 2


class Frame:
    """A frame is the table within a sheet, without empty columns.

    Its `columns` hold `depth` header rows and then the body.
    """

    def __init__(self, sheet: Sheet, depth: int, keep_headings: bool, note: Note) -> None:
        self.sheet, self.depth = sheet, depth
        top = 0
        while depth and top < min(len(sheet.rows), _LOOK_AHEAD) and _is_preamble(sheet, top, depth):
            top += 1
        if len(sheet.rows) <= top + depth:
            what = "a header and no data" if sheet.rows else "no data"
            raise DataError("", f"there is {what}")
        if top:
            note(
                f"row {sheet.numbers[top]} is taken for the header, and what stands above it for "
                "a title; to choose, give a --range"
            )
        rows, self.numbers = sheet.rows[top:], sheet.numbers[top:]
        rows = self._without_remarks(rows, keep_headings, note)
        every = enumerate(zip_longest(*rows, fillvalue=""), 1)
        used = {number: list(column) for number, column in every if filled(column)}
        self.columns: list[list[SheetCell]] = list(used.values())
        self.column_numbers = list(used)
        # For each column, the first cell of the body that only a merge has filled.
        self.merged: dict[int, int] = {}
        self._spread_merges()
        self._mention_hidden(note)

    @classmethod
    def whole(cls, sheet: Sheet) -> "Frame":
        """For rows of one length that are known to be a header and its data, and nothing else."""
        frame = cls.__new__(cls)
        frame.sheet, frame.depth, frame.merged = sheet, 1, {}
        frame.columns = list(map(list, zip(*sheet.rows, strict=True)))
        frame.numbers = sheet.numbers = list(range(1, len(sheet.rows) + 1))
        frame.column_numbers = list(range(1, len(frame.columns) + 1))
        return frame

    def _without_remarks(
        self, rows: list[list[SheetCell]], keep_headings: bool, note: Note
    ) -> list[list[SheetCell]]:
        """A row with its first cell alone gives no entry: it is a footer, or a heading."""
        margin = min(map(_start, rows[:_LOOK_AHEAD])) + 1
        keep = [at < self.depth or len(row) != margin for at, row in enumerate(rows)]
        if all(keep) or not any(keep[self.depth :]):
            return rows
        if keep_headings:
            end = len(keep) - keep[::-1].index(True)
            keep[:end] = [True] * end
        if count := keep.count(False):
            first = keep.index(False)
            more = f", as are {count - 1:,} more such rows" if count > 1 else ""
            place = self.sheet.address(self.numbers[first], margin)
            text = shorten(cell_text(rows[first][-1]))
            note(f"{place}: {text} stands alone in its row, and is left out{more}")
        self.numbers = list(compress(self.numbers, keep))
        return list(compress(rows, keep))

    def _spread_merges(self) -> None:
        sheet, count = self.sheet, 0
        for area in sheet.merged:
            at = bisect_left(sheet.numbers, area.top)
            origin = sheet.rows[at] if sheet.numbers[at : at + 1] == [area.top] else []
            if len(origin) < area.left:
                continue
            rows = _between(self.numbers, area.top, area.bottom)
            for column in _between(self.column_numbers, area.left, area.right):
                if (count := count + len(rows) + 1) > MAX_CELLS:
                    raise SourceError(TOO_MANY_CELLS)
                for row in rows:
                    if self.columns[column][row] == "":
                        self.columns[column][row] = origin[area.left - 1]
                        if row >= self.depth:
                            self.merged.setdefault(column, row)

    def _mention_hidden(self, note: Note) -> None:
        sheet = self.sheet
        hidden = [f"row {number}" for number in self.numbers if number in sheet.hidden_rows]
        for span in sheet.hidden_columns:
            among = _between(self.column_numbers, span.start, span.stop - 1)
            hidden += (f"column {self.letter(column)}" for column in among)
        if hidden:
            more = f", and {len(hidden) - 1:,} more" if len(hidden) > 1 else ""
            note(f"the hidden {hidden[0]} is imported too{more}; to leave it out, --skip it")

    def rows_after_blanks(self) -> list[int]:
        """Rows that were skipped, or left out as remarks, are no blanks."""
        skipped = [range(area.top, area.bottom + 1) for area in self.sheet.skipped if area.has_rows]
        own = self.sheet.numbers
        return sorted(
            {bisect_left(self.numbers, own[at]) for at in _after_gaps(own, skipped)}
            - {len(self.numbers)}
        )

    def columns_after_blanks(self) -> list[int]:
        areas = (area for area in self.sheet.skipped if not area.has_rows)
        return _after_gaps(self.column_numbers, [range(a.left, a.right + 1) for a in areas])

    def address(self, row: int, column: int) -> str:
        return self.sheet.address(self.numbers[row], self.column_numbers[column])

    def letter(self, column: int) -> str:
        return letters(self.column_numbers[column])

    def name(self, column: int) -> str:
        """The text in the last row of the header."""
        return cell_text(self.columns[column][self.depth - 1]) if self.depth else ""

    def option_value(self, column: int) -> str:
        """What names this column, and no other, in an option: a header goes before a letter."""
        letter = self.letter(column)
        is_taken = any(
            self.name(at).upper() == letter for at in range(len(self.columns)) if at != column
        )
        return self.name(column) if is_taken else letter

    def body(self, column: int) -> SheetColumn:
        return SheetColumn(
            self.columns[column][self.depth :], lambda at: self.address(at + self.depth, column)
        )

    def find(self, option: str, name: str) -> int:
        """The column with this header, or else with this letter."""
        every = range(len(self.columns))
        found = [at for at in every if self.name(at).lower() == name.lower()]
        found = found or [at for at in every if self.column_numbers[at] == column_number(name)]
        if len(found) != 1:
            known = shorten(", ".join(f"{self.name(c)} ({self.letter(c)})" for c in every), 200)
            raise UsageError(f"{option} {name}: expected one of the columns {known}")
        return found[0]

    def is_key(self, count: int) -> bool:
        """Whether so many columns tell the rows apart, as those of a grid do."""
        keys = list(zip(*(column[self.depth :] for column in self.columns[:count]), strict=True))
        return len(set(keys)) == len(keys) and not any("" in key for key in keys)

    def drop_rows(self, rows: Iterable[int]) -> None:
        dropped = set(rows)
        keep = [at not in dropped for at in range(len(self.numbers))]
        self.numbers = list(compress(self.numbers, keep))
        self.columns = [list(compress(column, keep)) for column in self.columns]


def _after_gaps(numbers: list[int], skipped: list[range]) -> list[int]:
    return [
        at
        for at, (before, number) in enumerate(pairwise(numbers), 1)
        if number > before + 1
        and not all(any(n in span for span in skipped) for n in range(before + 1, number))
    ]


def _between(numbers: list[int], first: int, last: int) -> range:
    return range(bisect_left(numbers, first), bisect_right(numbers, last))
