"""Rewrites one row in place, as a person would: nothing else moves."""

from math import inf

from aimms_lsp.editing.grid import all_cells
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import LABEL, Cell, Header, Row
from aimms_lsp.syntax.state import Mode, State
from aimms_lsp.syntax.steps import parse_alone


def refit(
    cells: list[Cell], moving: set[int], tail: str, tail_left: int, header: Header
) -> str | None:
    """The line for these cells, or None if too tight. Those that start at `moving` may shift."""
    line = ""
    for at, cell in enumerate(cells):
        left = cell.left
        if cell.start in moving:
            fixed = at + 1 < len(cells) and cells[at + 1].start not in moving
            low, high = _room(cell, header)
            low = max(low, len(line) + bool(line))
            high = min(high, cells[at + 1].left - 1 if fixed else inf)
            left = int(max(min(_wanted_left(cell, header), high - len(cell.text)), low))
            if left + len(cell.text) > high:
                return None
        line = line.ljust(left) + cell.text
    if not _reads_as(line, cells, header):
        return None
    return f"{line} ".ljust(tail_left) + tail if tail else line


def is_neat(cells: list[Cell], moving: set[int], header: Header) -> bool:
    """Whether each of the moving cells can be flush with its header, and clear of the others."""
    end = -1
    for cell in cells:
        left = _wanted_left(cell, header) if cell.start in moving else cell.left
        if left <= end or 0 <= cell.column < header.captions:
            return False
        end = left + len(cell.text)
    return True


def _room(cell: Cell, header: Header) -> tuple[int, float]:
    if cell.column == LABEL:
        return 0, header.lefts[header.captions]
    before, after = cell.column - 1, cell.column + 1
    return (
        header.rights[before] if before >= 0 else 0,
        header.lefts[after] if after < len(header.lefts) else inf,
    )


def _wanted_left(cell: Cell, header: Header) -> int:
    if cell.column == LABEL:
        return cell.left
    if words.is_number(cell.text) and (cell.column or not header.composite):
        return header.rights[cell.column] - len(cell.text)
    return header.lefts[cell.column]


def _reads_as(line: str, cells: list[Cell], header: Header) -> bool:
    nodes = parse_alone(line, State(Mode.ROWS, header.composite, header)).nodes
    if len(nodes) != 1 or not isinstance(row := nodes[0], Row):
        return False
    read = all_cells(row)
    return len(read) == len(cells) and all(
        # An entry that is not moved and has no column of its own stays as it was.
        got.text == wanted.text and (got.column == wanted.column or got.left == wanted.left)
        for got, wanted in zip(read, cells, strict=True)
    )
