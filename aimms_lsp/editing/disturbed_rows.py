"""The cells of a disturbed row, given where some of its entries belong."""

from collections.abc import Iterator

from aimms_lsp.rules.repairs import Placement
from aimms_lsp.source.lines import advance
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import LABEL, STRAY, Cell, Header


def placed(
    cells: list[Cell], origin: int, line: str, wanted: list[Placement], header: Header
) -> list[Cell] | None:
    """The others keep their column if they can, and else take the nearest that keeps the order.

    `origin` is the offset of the line in its run. None if the columns do not go round.
    """
    given = {origin + each.start: each.column for each in wanted}
    named = [_cell(line, origin, each.start, each.end) for each in wanted]
    rest = (piece for cell in cells for piece in _without(cell, named, line, origin))
    row = sorted([*named, *rest], key=lambda cell: cell.start)
    label = [] if header.composite else [row.pop(0).placed(LABEL)]
    if label and given.get(label[0].start, LABEL) != LABEL:
        return None
    # The highest column that each entry can have, with room for those after it.
    ceilings = [len(header.columns)]
    for cell in reversed(row):
        ceilings.append(min(ceilings[-1] - 1, given.get(cell.start, ceilings[-1])))
    floor = min([header.captions, *(column for column in given.values() if column >= 0)])
    for at, cell in enumerate(row):
        free = range(floor, ceilings[len(row) - at] + 1)
        column = given.get(cell.start, cell.column)
        if column not in free:
            if cell.start in given or not free:
                return None
            column = max(free, key=lambda c: _overlap(row[at], header, c))
        row[at], floor = cell.placed(column), column + 1
    return label + row


def _cell(line: str, origin: int, start: int, end: int) -> Cell:
    text, left = line[start:end], advance(0, line[:start])
    return Cell(words.value_kind(text), text, origin + start, origin + end, left, left + len(text))


def _without(cell: Cell, named: list[Cell], line: str, origin: int) -> Iterator[Cell]:
    """What is left of a cell that the parser has joined to entries that are named."""
    cuts = [each for each in named if each.start < cell.end and cell.start < each.end]
    if not cuts:
        yield cell.placed(STRAY) if cell.column == LABEL else cell
        return
    starts, ends = [cell.start, *(c.end for c in cuts)], [*(c.start for c in cuts), cell.end]
    for start, end in zip(starts, ends, strict=True):
        piece = line[start - origin : end - origin]
        if text := piece.strip(" \t"):
            start += piece.index(text) - origin
            yield _cell(line, origin, start, start + len(text))


def _overlap(cell: Cell, header: Header, column: int) -> int:
    return min(cell.right, header.rights[column]) - max(cell.left, header.lefts[column])
