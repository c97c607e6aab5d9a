"""From the cells of a sheet to a statement."""

from collections.abc import Sequence
from itertools import chain

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.writing.arrangement import Arrangement, arrange
from aimms_lsp.writing.choices import Choices
from aimms_lsp.writing.column import Column
from aimms_lsp.writing.composite_columns import index_columns, rename_columns
from aimms_lsp.writing.exported import Export, is_export_header
from aimms_lsp.writing.frame import Frame
from aimms_lsp.writing.labels import spell_labels
from aimms_lsp.writing.problems import DataError, Note, UsageError
from aimms_lsp.writing.repeats import merge_repeats
from aimms_lsp.writing.sheet import Cell, Sheet, cell_text, filled
from aimms_lsp.writing.statements import MEMBER, Writer
from aimms_lsp.writing.targets import Target
from aimms_lsp.writing.values import spell_values

_TOTAL = lazy(
    r"(?i)(?:.+ total|(?:sub-?|eind)?(?:totals?|totaal|totale|totaux)(?: general| général)?"
    r"|sum|summe|gesamt(?:ergebnis|summe)?):?"
)
_SERIAL_DATE = lazy(r"[2-6][0-9]{4}")


def import_sheet(
    sheet: Sheet, target: Target | None, composite: bool, choices: Choices, note: Note
) -> str:
    if sheet.rows and is_export_header(sheet.rows[0]) and not (choices.value or choices.names):
        return Export(sheet, choices, note).text(target, composite)
    if composite:
        return _composite(sheet, choices, note)
    if not target:
        raise UsageError("say what the file holds: --as 'Cost(d,c)', or --composite")
    return _statement(sheet, target, choices, note)


def _statement(sheet: Sheet, target: Target, choices: Choices, note: Note) -> str:
    frame = Frame(sheet, len(choices.across) or int(choices.header), choices.fill, note)
    if len(choices.across) < 2 and (choices.value or "").upper() != frame.letter(-1):
        _refuse_headless(frame)
    down, across, columns = _prepare(frame, arrange(frame, target, choices, note), choices)
    height, width = len(frame.numbers) - frame.depth, len(columns) or 1
    # The entries of a grid, row by row.
    keys = {
        at: [label for label in _labels(frame, column, choices, note) for _ in range(width)]
        for at, column in down.items()
    }
    for row, at in enumerate(across):
        header = Column(
            [frame.columns[column][row] for column in columns],
            lambda position, row=row: frame.address(row, columns[position]),  # type: ignore[misc]
        )
        keys[at] = spell_labels(header, choices, note) * height

    def place(at: int) -> str:
        return frame.address(frame.depth + at // width, (columns or [down[0]])[at % width])

    values = [MEMBER] * height
    if columns:
        bodies = (frame.columns[column][frame.depth :] for column in columns)
        cells = Column(list(chain.from_iterable(zip(*bodies, strict=True))), place)
        (values,) = spell_values({target.identifier: cells}, sheet.delimiter, choices, note)
    in_order = [keys[at] for at in sorted(keys)]
    if not in_order and filled(values) != 1:
        raise DataError(place(0), f"{target} has no indices, so it takes one value")
    merge_repeats(in_order, [values], [place], choices, note)
    is_trailing = sorted(across) == list(range(len(keys) - len(across), len(keys)))
    in_header = min(len(across) if is_trailing else 1, len(keys) - 1)
    values = values if in_order else list(filter(None, values))
    return Writer(choices.case_sensitive).statement(target, in_order, values, max(in_header, 0))


def _composite(sheet: Sheet, choices: Choices, note: Note) -> str:
    frame = Frame(sheet, int(choices.header), choices.fill, note)
    if not choices.names:
        _refuse_headless(frame)
    targets = rename_columns(frame, choices)
    indices = index_columns(frame, targets, choices, note)
    columns = [at for at in range(len(targets)) if at not in indices]
    _prepare(frame, Arrangement(dict(enumerate(indices)), [], columns), choices)
    keys = [_labels(frame, column, choices, note) for column in indices]
    quantities = {targets[column]: frame.body(column) for column in columns}
    names = [targets[column].name for column in indices]
    return composite_text(names, keys, quantities, sheet.delimiter, choices, note)


def composite_text(
    indices: Sequence[str],
    keys: list[list[str]],
    quantities: dict[Target, Column],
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
    repeated = merge_repeats(keys, values, places, choices, note)
    if repeated:
        for column in (*keys, *values):
            column[:] = (cell for at, cell in enumerate(column) if at not in repeated)
    writer = Writer(choices.case_sensitive)
    return writer.composite(indices, keys, dict(zip(quantities, values, strict=True)))


def _labels(frame: Frame, column: int, choices: Choices, note: Note) -> list[str]:
    labels = spell_labels(frame.body(column), choices, note)
    if "dat" in frame.name(column).lower() and all(map(_SERIAL_DATE.fullmatch, labels)):
        place = frame.address(frame.depth, column)
        note(f"{place}: {labels[0]} may be a date that has lost its format; it stays a number")
    return labels


def _prepare(frame: Frame, arrangement: Arrangement, choices: Choices) -> Arrangement:
    """Settles totals, merged cells and blank elements."""
    down, across, columns = arrangement
    for column in columns:
        if column in frame.merged and not choices.fill:
            place = frame.address(frame.merged[column], column)
            remedy = "say --fill if it holds for each of them"
            raise DataError(place, "a value is merged over several cells", remedy)
    if choices.totals != "keep":
        columns = _without_totals(frame, arrangement, choices)
    void = _void_rows(frame, list(down.values()), columns)
    if choices.fill:
        for column in down.values():
            frame.columns[column][frame.depth :] = _filled(frame.columns[column][frame.depth :])
        for row in range(len(across)):
            header = _filled([frame.columns[column][row] for column in columns])
            for column, cell in zip(columns, header, strict=True):
                frame.columns[column][row] = cell
    if void:
        frame.drop_rows(void)
    return Arrangement(down, across, columns)


def _void_rows(frame: Frame, indices: list[int], values: list[int]) -> list[int]:
    """Rows that lack an element and have no value either, such as the heading of a group."""
    return [
        row
        for cells in (frame.columns[column] for column in indices)
        if "" in cells[frame.depth :]
        for row in range(frame.depth, len(cells))
        if cells[row] == "" and all(frame.columns[c][row] == "" for c in values or indices)
    ]


def _filled(cells: list[Cell]) -> list[Cell]:
    for at in range(1, len(cells)):
        if cells[at] == "":
            cells[at] = cells[at - 1]
    return cells


def _refuse_headless(frame: Frame) -> None:
    """A cell beyond the header is a remark, or half of a number."""
    column = len(frame.columns) - 1
    cells = frame.columns[column]
    if filled(cells[: frame.depth]) or not frame.depth:
        return
    row = next(at for at, cell in enumerate(cells) if cell != "")
    problem = f"{shorten(cell_text(cells[row]))} has no header above it"
    remedy = f"add one, or say --skip {frame.letter(column)}"
    if frame.sheet.delimiter == ",":
        remedy += "; a decimal comma needs quotes around its number"
    raise DataError(frame.address(row, column), problem, remedy)


def _without_totals(frame: Frame, arrangement: Arrangement, choices: Choices) -> list[int]:
    """Drops the rows of totals, and returns the columns of values that are none."""
    down, across, columns = arrangement
    totals = []
    for column in down.values() if columns else ():
        cells = frame.columns[column]
        if names := set(filter(_is_total, set(cells[frame.depth :]))):
            totals += [(r, column) for r in range(frame.depth, len(cells)) if cells[r] in names]
    rows = [row for row, _ in totals]
    totals += [
        (r, c) for r in range(len(across)) for c in columns if _is_total(frame.columns[c][r])
    ]
    if totals and not choices.totals:
        row, column = totals[0]
        problem = f"{shorten(cell_text(frame.columns[column][row]))} may be a sum, not an element"
        raise DataError(frame.address(row, column), problem, "say --totals drop or --totals keep")
    summed = {column for row, column in totals if row < frame.depth}
    if len(summed) == len(columns) > 0 or len(set(rows)) == len(frame.numbers) - frame.depth:
        raise DataError("", "there is no data but totals")
    if rows:
        frame.drop_rows(rows)
    return [column for column in columns if column not in summed]


def _is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(cell) is not None
