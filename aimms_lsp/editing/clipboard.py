"""Cells are copied to and pasted from a spreadsheet, which puts a tab between them."""

import csv
import io
from itertools import islice

from aimms_lsp.editing.editable_table import CommandOutcome, EditableTable
from aimms_lsp.editing.paste_spelling import PastedCells
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.rearranging import (
    add_column,
    end_of_rows,
    new_rows,
    selected_lines,
    selected_slots,
)
from aimms_lsp.editing.table_lines import LineKind, TableLine
from aimms_lsp.source import formulas
from aimms_lsp.source.lines import split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling import literals
from aimms_lsp.spelling.problems import DataError
from aimms_lsp.syntax import words

# What is copied from a data file: a statement, a comment, or cells that blanks keep apart.
_DATA_FILE_TEXT = lazy(
    r"(?m):=|^[ \t]*[!;]|^  +\S|^[^\t\n]*\S  +\S[^\t\n]*$|(?i:^ *composite table)"
)
_TOO_FEW_CELLS = "the cells did not all fit: name the rows or columns that are called new"


def cells_in(text: str) -> list[list[str]] | None:
    """None for text that is not from a spreadsheet, and is better pasted as it is."""
    if not any(mark in text for mark in "\t\r\n") or _DATA_FILE_TEXT.search(text):
        return None
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:
        rows = [line.split("\t") for line in split_lines(text.rstrip("\r\n"))]
    cleaned = [[literals.clean(formulas.original(cell)) for cell in row] or [""] for row in rows]
    return cleaned if "\t" in text or any(map(any, cleaned)) else None


def paste(table: EditableTable, cells: list[list[str]]) -> None:
    """Fills the cells from the cursor on. On a blank line, the rows are new ones."""
    part = table.part.touch()
    while len(cells) > 1 and not any(cells[-1]):
        cells.pop()
    if not part.celled:
        table.line = TableLine(LineKind.HEADER, [""])
        part.lines = [line for line in part.lines if line.tail.strip()] + [table.line]
        part.slots = [None]
    on_header = table.line is part.header
    has_corner = on_header and len(cells) > 1 and not cells[0][0] and not table.composite
    start = 0 if has_corner else table.slot
    width = len(part.header.texts)
    while len(part.header.texts) < start + max(map(len, cells)):
        add_column(table, len(part.header.texts))
    pasted = PastedCells(table, cells, start)
    try:
        pasted.spell(on_header)
    except DataError as error:
        raise EditError(f"Nothing was pasted: in {error.problem.replace(': ', ', ', 1)}") from error
    lines, keys = _targets(table, len(cells)), table.key_count(part)
    for line, row in zip(lines, cells, strict=True):
        for slot, text in enumerate(row, start):
            _fill(table, line, slot, text, keys)
    table.cursor = lines[0], start
    grew = len(part.header.texts) > width and not on_header
    if grew or (start and any(line.origin is None for line in lines[on_header:])):
        pasted.notes.append(_TOO_FEW_CELLS)
    table.message = ". ".join(note[0].upper() + note[1:] for note in pasted.notes) or None


def _targets(table: EditableTable, count: int) -> list[TableLine]:
    part, line = table.part, table.line
    old: list[TableLine] = []
    at = end_of_rows(part)
    if line and line.is_real:
        rest = part.lines[part.lines.index(line) :]
        old = [each for each in rest if each.is_real][:count]
    elif line and part.lines.index(line) > part.lines.index(part.header):
        at = part.lines.index(line)
        del part.lines[at : at + (not line.tail.strip())]
    new = list(islice(new_rows(table), count - len(old)))
    part.lines[at:at] = new
    for row in new:
        for slot in range(len(row.texts)):
            table.restate(row, slot)
    return old + new


def _fill(table: EditableTable, line: TableLine, slot: int, text: str, keys: int) -> None:
    """Another name is a change to every entry of its row or column."""
    is_name = line.kind is LineKind.HEADER or slot < keys
    is_corner = line.kind is LineKind.HEADER and not slot and not table.composite
    if is_corner or (is_name and not text) or text == line.texts[slot]:
        return
    changed = [(line, slot)]
    if line.kind is LineKind.HEADER:
        changed += ((row, slot) for row in table.part.rows)
    elif is_name and line.origin is not None:
        changed = [(line, at) for at in range(len(line.texts))]
    for each in changed:
        table.may_lose(table.part, *each)
        table.restate(*each)
    line.texts[slot] = text


def copy(table: EditableTable) -> CommandOutcome:
    """The rectangle of the selection, or the whole table, with a blank line between its blocks."""
    if table.request.start == table.request.end:
        blocks = [[part.header, *part.rows] for part in table.parts]
        rows = [texts for block in blocks for texts in (*(x.texts for x in block), [])][:-1]
    else:
        lines, slots = selected_lines(table), selected_slots(table)
        chosen = (x for x in [table.part.header, *table.part.rows] if x.origin in lines)
        rows = [line.texts[slots.start : slots.stop] for line in chosen]
    return CommandOutcome([], text="".join("\t".join(map(_as_cell, row)) + "\n" for row in rows))


def _as_cell(text: str) -> str:
    cell = formulas.inert(words.string_value(text) if text[:1] == '"' else words.unquote(text))
    needs_quotes = any(mark in cell for mark in '\t\r\n"')
    return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell
