"""This turns the cells of a sheet into a statement."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.importing.arrangement import Arrangement, arrange, plain
from aimms_lsp.importing.composite_columns import index_columns, rename_columns
from aimms_lsp.importing.exported import Export, is_export_header
from aimms_lsp.importing.extents import check_counter, check_extent
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.left_sides import LeftSide
from aimms_lsp.importing.repeated_keys import merge_repeats
from aimms_lsp.importing.sheet import Sheet, filled
from aimms_lsp.importing.statement_text import Writer
from aimms_lsp.importing.tidying import refuse_headless, tidy
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.dates import is_serial_date
from aimms_lsp.spelling.index_cells import spell_labels
from aimms_lsp.spelling.numbers import first_fraction, is_number
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import cell_text
from aimms_lsp.spelling.values import spell_values
from aimms_lsp.syntax.nodes import shorten

_DATE_HEADER = lazy(r"(?i)date|datum|day|month|time|period")


def import_sheet(
    sheet: Sheet, target: LeftSide | None, composite: bool, choices: Choices, note: Note
) -> str:
    if sheet.rows and is_export_header(sheet.rows[0]) and not (choices.value or choices.names):
        return Export(sheet, choices, note).text(target, composite)
    if not (composite or target):
        raise UsageError("say what the file holds: --as 'Cost(d,c)', or --composite")
    if target and not target.indices and not choices.value and _is_lone_value(sheet, target):
        choices = choices._replace(header=False)
        sheet.rows[0][:-1] = [""] * (len(sheet.rows[0]) - 1)
    frame = Frame(sheet, len(choices.across) or int(choices.header), choices.fill, note)
    check_extent(frame, len(target.indices) if target else 0, note)
    if not (choices.keys or choices.names or (target and _names_indices(frame, target))):
        check_counter(frame, not target, note)
    with _suspecting_header(frame):
        return (
            _statement(frame, target, choices, note) if target else _composite(frame, choices, note)
        )


def _is_lone_value(sheet: Sheet, target: LeftSide) -> bool:
    """Whether the sheet is one cell, or the identifier's name with one cell beside it."""
    if len(sheet.rows) != 1:
        return False
    *names, value = (cell for cell in sheet.rows[0] if cell != "")
    if names:
        return [plain(cell_text(name)) for name in names] == [plain(target.name)]
    return is_number(value)


def _names_indices(frame: Frame, target: LeftSide) -> bool:
    names = {plain(frame.name(at)) for at in range(len(frame.columns))}
    return bool(target.indices) and names.issuperset(map(plain, target.indices))


@contextmanager
def _suspecting_header(frame: Frame) -> Iterator[None]:
    """A fault in a first row that has no numbers, or no element, may mean that it is a header."""
    row, columns = frame.depth, range(len(frame.columns))
    places, number = {frame.address(row, column) for column in columns}, frame.numbers[row]
    is_suspect = frame.columns[0][row] == "" or not any(is_number(c[row]) for c in frame.columns)
    try:
        yield
    except DataError as error:
        if is_suspect and error.place in places:
            error.args = (f"{error}. If row {number} is a second header, --skip one of the two",)
        raise


def _statement(frame: Frame, target: LeftSide, choices: Choices, note: Note) -> str:
    if len(choices.across) < 2 and (choices.value or "").upper() != frame.letter(-1):
        refuse_headless(frame)
    down, across, columns = tidy(frame, arrange(frame, target, choices, note), choices)
    height, width = len(frame.numbers) - frame.depth, len(columns) or 1
    labels = {at: _labels(frame, column, choices, note) for at, column in down.items()}
    for row, at in enumerate(across):
        header = SheetColumn(
            [frame.columns[column][row] for column in columns],
            lambda position, row=row: frame.address(row, columns[position]),  # type: ignore[misc]
        )
        labels[at] = spell_labels(header, choices, note)

    def place(at: int) -> str:
        return frame.address(frame.depth + at // width, (columns or [down[0]])[at % width])

    values = [MEMBER] * height
    if columns:
        bodies = (frame.columns[column][frame.depth :] for column in columns)
        cells = SheetColumn(list(chain.from_iterable(zip(*bodies, strict=True))), place)
        (values,) = spell_values({target.identifier: cells}, frame.sheet.delimiter, choices, note)
    writer = Writer(choices.case_sensitive)
    is_trailing = sorted(across) == list(range(len(down), len(labels)))
    # A grid that can stay as it is needs no key for each of its cells.
    if down and across and is_trailing:
        rows, heads = ([labels[at] for at in sorted(side)] for side in (down, across))
        if table := writer.grid(target, rows, heads, values):
            return table
    in_order = [
        [label for label in own for _ in range(width)] if at in down else own * height
        for at, own in sorted(labels.items())
    ]
    if not in_order and filled(values) != 1:
        raise DataError(place(0), f"{target} has no indices, so it takes one value")
    merge_repeats(in_order, [values], [place], choices, note)
    in_header = min(len(across) if is_trailing else 1, len(labels) - 1)
    values = values if in_order else list(filter(None, values))
    return writer.statement(target, in_order, values, max(in_header, 0))


def _composite(frame: Frame, choices: Choices, note: Note) -> str:
    if not choices.names:
        refuse_headless(frame)
    targets = rename_columns(frame, choices, note)
    indices = index_columns(frame, targets, choices, note)
    columns = [at for at in range(len(targets)) if at not in indices]
    tidy(frame, Arrangement(dict(enumerate(indices)), [], columns), choices)
    keys = [_labels(frame, column, choices, note) for column in indices]
    quantities = {targets[column]: frame.body(column) for column in columns}
    names = [targets[column].name for column in indices]
    return composite_text(names, keys, quantities, frame.sheet.delimiter, choices, note)


def composite_text(
    indices: Sequence[str],
    keys: list[list[str]],
    quantities: dict[LeftSide, SheetColumn],
    delimiter: str,
    choices: Choices,
    note: Note,
) -> str:
    # Slices of one identifier each have their own column.
    named = {target.identifier: column for target, column in quantities.items()}
    if len(named) < len(quantities):
        named = {str(target): column for target, column in quantities.items()}
    values = spell_values(named, delimiter, choices, note)
    places = [column.place for column in quantities.values()]
    repeated = merge_repeats(keys, values, places, choices, note, are_rows=True)
    if repeated:
        for column in (*keys, *values):
            column[:] = (cell for at, cell in enumerate(column) if at not in repeated)
    writer = Writer(choices.case_sensitive)
    return writer.composite(indices, keys, dict(zip(quantities, values, strict=True)))


def _labels(frame: Frame, column: int, choices: Choices, note: Note) -> list[str]:
    body = frame.body(column)
    labels = spell_labels(body, choices, note)
    if _DATE_HEADER.search(frame.name(column)) and all(map(is_serial_date, labels)):
        note(f"{body.place(0)}: {labels[0]} stays a number; if it is a date, say --dates serial")
    elif not choices.keys and (fraction := first_fraction(body.distinct)):
        problem = f"{shorten(cell_text(fraction))} is taken for an element"
        note(f"{body.where(fraction)}: {problem}; if it is a value, name the columns with --index")
    return labels
