"""This undoes what a spreadsheet has for the eye: totals, merged cells, and elements left out."""

from aimms_lsp.importing.arrangement import Arrangement
from aimms_lsp.importing.frame import Frame
from aimms_lsp.importing.sheet import filled
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.numbers import is_number
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.syntax.nodes import shorten

_TOTAL = lazy(
    r"(?i)(?:.+ total|(?:sub-?|eind)?(?:totals?|totaal|totale|totaux)(?: general| général)?"
    r"|sum|summe|gesamt(?:ergebnis|summe)?):?"
)


def tidy(frame: Frame, arrangement: Arrangement, choices: Choices) -> Arrangement:
    """Settles totals, merged cells and blank elements."""
    down, across, columns = arrangement
    for column in columns:
        if column in frame.merged and not choices.fill:
            place = frame.address(frame.merged[column], column)
            remedy = "say `--fill` if it holds for each of them"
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


def _filled(cells: list[SheetCell]) -> list[SheetCell]:
    for at in range(1, len(cells)):
        if cells[at] == "":
            cells[at] = cells[at - 1]
    return cells


def refuse_headless(frame: Frame) -> None:
    """A cell beyond the header is a remark, or half of a number."""
    column = len(frame.columns) - 1
    cells = frame.columns[column]
    if filled(cells[: frame.depth]) or not frame.depth:
        return
    row = next(at for at, cell in enumerate(cells) if cell != "")
    problem = f"{shorten(cell_text(cells[row]))} has no header above it"
    remedy = f"add one, or say `--skip {frame.letter(column)}`"
    # To skip numbers could leave the others under the wrong header, or without their decimals.
    if any(map(is_number, cells[row : row + 100])):
        remedy = "add one, or if the header lacks its first cell, add that"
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
        raise DataError(
            frame.address(row, column), problem, "say `--totals drop` or `--totals keep`"
        )
    summed = {column for row, column in totals if row < frame.depth}
    if len(summed) == len(columns) > 0 or len(set(rows)) == len(frame.numbers) - frame.depth:
        raise DataError("", "there is no data but totals")
    if rows:
        frame.drop_rows(rows)
    return [column for column in columns if column not in summed]


def _is_total(cell: SheetCell) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(cell) is not None
