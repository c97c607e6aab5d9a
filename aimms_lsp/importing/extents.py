"""This makes sure that a frame is one table under one header, with no column that counts rows."""

from itertools import islice, pairwise, product
from typing import NamedTuple

from aimms_lsp.importing import grids
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.header_rows import SheetRow, is_header, is_word, is_year, rising_steps
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.numbers import first_fraction, is_number
from aimms_lsp.spelling.problems import DataError, Note, without_marks
from aimms_lsp.spelling.sheet_cells import cell_text
from aimms_lsp.syntax.nodes import shorten

_ROWS_BELOW, _MAX_GAPS, _OFFERED_TABLES = 12, 200, 4
# These are what pandas and R put above their row counter.
_COUNTER = lazy(r"|Unnamed: 0|index|X|\.\.\.1")


class _Suspicion(NamedTuple):
    """This is a reason to think that the frame holds more than its table."""

    place: str
    problem: str
    remedy: str
    is_strong: bool = True


def check_extent(frame: Frame, indices: int, note: Note) -> None:
    """Whoever gives a range has seen the sheet, and gets only notes."""
    for found in (_second_header(frame, indices), _other_table(frame), _blank_line(frame)):
        if found and found.is_strong and not frame.sheet.is_chosen:
            whole = _range(frame, 0, 0, len(frame.numbers), len(frame.columns))
            remedy = f"{found.remedy}; if all of it is data, give its cells: --range {whole}"
            raise DataError(found.place, found.problem, remedy)
        if found:
            note(f"{found.place}: {found.problem}; {without_marks(found.remedy)}")


def _row(frame: Frame, at: int) -> SheetRow:
    return [column[at] for column in frame.columns]


def _rows_below(frame: Frame, at: int) -> list[SheetRow]:
    return [_row(frame, row) for row in range(at + 1, len(frame.numbers))[:_ROWS_BELOW]]


def _range(frame: Frame, top: int, left: int, end: int, right_end: int) -> str:
    first = f"{frame.letter(left)}{frame.numbers[top]}"
    return f"{first}:{frame.letter(right_end - 1)}{frame.numbers[end - 1]}"


def _second_header(frame: Frame, indices: int) -> _Suspicion | None:
    if not frame.depth:
        return None
    header, row = _row(frame, frame.depth - 1), _row(frame, frame.depth)
    # Only a grid has a blank corner.
    pairs = list(zip(header, row, strict=True))[bool(indices) :]
    has_gaps = any(above == "" != cell for above, cell in pairs)
    if not is_header(row, _rows_below(frame, frame.depth), has_gaps or row[0] == ""):
        return None
    first, second = frame.sheet.numbers[0], frame.numbers[frame.depth]
    to_head = f"--skip {first}" + f":{second - 1}" * (second > first + 1)
    to_drop, names = f"--skip {second}", [cell for cell in row if cell != ""]
    # Years that head the columns already are not displaced, and what is under them may be data.
    has_years = all(map(is_year, header[1:])) and all(map(is_number, row[1:]))
    # Units repeat, or leave blank the column that the header names.
    has_repeats = len(set(names)) < len(names)
    is_units = has_repeats or (row[0] == "" != header[0])
    if has_repeats and (has_gaps or len(set(header)) < len(header)):
        remedy = f"neither row tells the columns apart, so {to_head} or {to_drop} may lose an index"
    elif has_years or (is_units and not has_gaps):
        remedy = f"say `{to_drop}` to leave it out"
    elif has_gaps or any(map(is_number, row)):
        remedy = f"say `{to_head}` if it is the header, or {to_drop} to leave it out"
    else:
        remedy = f"say `{to_head}` if it is the header, or `{to_drop}` to leave it out"
    if indices > 2:
        remedy += "; --across takes an index for each row of a header"
    problem = f"row {second} looks like a second header"
    return _Suspicion(frame.address(frame.depth, 0), problem, remedy, is_strong=not has_years)


def _other_table(frame: Frame) -> _Suspicion | None:
    rows = _later_headers(frame)
    columns = [at for at in _column_gaps(frame) if _holds_labels(frame, at)]
    if not (rows or columns):
        return None
    tables = product(
        pairwise([0, *rows, len(frame.numbers)]), pairwise([0, *columns, len(frame.columns)])
    )
    ranges = (_range(frame, top, left, end, right) for (top, end), (left, right) in tables)
    options = " or ".join(f"`--range {each}`" for each in islice(ranges, _OFFERED_TABLES))
    remedy = f"to take one table, say {options}"
    if columns:
        place = frame.address(0, columns[0])
        return _Suspicion(place, "another table seems to start in this column", remedy)
    if all(_row(frame, at) == _row(frame, 0) for at in rows):
        remedy += f"; to join them, `--skip {','.join(str(frame.numbers[at]) for at in rows)}`"
    problem = f"row {frame.numbers[rows[0]]} looks like the header of another table"
    return _Suspicion(frame.address(rows[0], 0), problem, remedy)


def _blank_line(frame: Frame) -> _Suspicion | None:
    height, width = len(frame.numbers), len(frame.columns)
    rows, columns = _row_gaps(frame), _column_gaps(frame)
    # Blank rows between all rows come of doubled line ends, and part nothing.
    if 1 < len(rows) == height - frame.depth - 1:
        rows = []
    if not (rows or columns):
        return None
    what, place = (
        ("row", frame.address(rows[0], 0)) if rows else ("column", frame.address(0, columns[0]))
    )
    first = _range(frame, 0, 0, min(rows, default=height), min(columns, default=width))
    problem = f"this {what} follows a blank one, and is taken for more of the same table"
    return _Suspicion(place, problem, f"to stop before it, say --range {first}", is_strong=False)


def _row_gaps(frame: Frame) -> list[int]:
    return [at for at in frame.rows_after_blanks() if at > frame.depth]


def _column_gaps(frame: Frame) -> list[int]:
    """One column alone is no table."""
    return [at for at in frame.columns_after_blanks() if 1 < at < len(frame.columns) - 1]


def _later_headers(frame: Frame) -> list[int]:
    header = _row(frame, 0)
    starts = {at for at in _row_gaps(frame)[:_MAX_GAPS] if _starts_table(frame, at)}
    if frame.depth and len(header) > 1:
        # Files that were joined have their header again, with no blank row above it.
        alike = (at for at, cell in enumerate(frame.columns[-1]) if cell == header[-1])
        starts.update(at for at in alike if at > frame.depth and _row(frame, at) == header)
    return sorted(starts)


def _starts_table(frame: Frame, at: int) -> bool:
    row, header = _row(frame, at), _row(frame, 0)
    if not frame.depth or len(row) < 2:
        return False
    if row[1:] == header[1:] or (row[0] == header[0] and any(map(is_word, row[1:]))):
        return True
    return is_header(row, _rows_below(frame, at), is_expected=True)


def _holds_labels(frame: Frame, column: int) -> bool:
    if frame.depth and frame.name(column) in ("", frame.name(0)):
        return True
    return grids.has_numbers(frame, column - 1) and not grids.has_numbers(frame, column)


def check_counter(frame: Frame, is_composite: bool, note: Note) -> None:
    """A first column of 0, 1, 2 without a name may hold elements, or only count the rows."""
    if frame.depth != 1 or len(frame.columns) < 2 or not _COUNTER.fullmatch(frame.name(0)):
        return
    cells = frame.columns[0][1:]
    is_count = cell_text(cells[0]) in ("0", "1") and (len(cells) == 1 or rising_steps(cells) == {1})
    # A filter leaves gaps in the count.
    if not (is_count or rising_steps(cells)) or not is_word(frame.columns[1][0]):
        return
    place, skip = frame.address(0, 0), f"--skip {frame.letter(0)}"
    if (is_composite and not frame.name(0)) or (not is_composite and has_own_labels(frame, 1)):
        problem = f"this column seems only to count the rows of {shorten(frame.name(1))}"
        other = "--names" if is_composite else "--index"
        raise DataError(place, problem, f"say `{skip}`; if it holds elements, name it with {other}")
    if is_count and len(frame.columns) > 2:
        note(f"{place}: this column is taken for elements; if it only counts rows, say {skip}")


def has_own_labels(frame: Frame, column: int) -> bool:
    """Whether a column is unlike those to its right, as the elements beside values are."""
    others = range(column + 1, len(frame.columns))
    if not others or first_fraction(frame.columns[column][frame.depth :]):
        return False
    if not grids.has_numbers(frame, column):
        return grids.has_numbers(frame, -1)
    return grids.names_index(frame, column) or is_number(frame.columns[-1][0])
