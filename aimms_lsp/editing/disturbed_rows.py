"""A fix puts a disturbed row in order here: it chooses the columns, and rewrites that one line."""

from collections.abc import Iterator
from itertools import pairwise

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.editing.geometry import LABEL_SLOT, ColumnEdges, Piece, draw
from aimms_lsp.editing.placing import aligned, is_flush_right, room
from aimms_lsp.rules.repairs import Placement
from aimms_lsp.source.lines import advance
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import LABEL, STRAY, Cell, Header, Row
from aimms_lsp.syntax.state import Mode, State
from aimms_lsp.syntax.steps import parse_alone


def placed(
    cells: list[Cell], origin: int, line: str, wanted: list[Placement], header: Header
) -> list[Cell] | None:
    """The cells of a row, given the columns in which some of them are `wanted`.

    The others keep their column if they can, and else take the nearest that keeps the order.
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
            column = ColumnEdges.of(header, with_captions=True).nearest(cell.left, cell.right, free)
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


def refit(
    cells: list[Cell], moving: set[int], tail: str, tail_left: int, header: Header
) -> str | None:
    """The line for these cells, or None if too tight. Those that start at `moving` may shift."""
    pieces = [_wanted(cell, moving, header) for cell in cells]
    for at, cell in enumerate(cells):
        if cell.start in moving:
            edges = ColumnEdges.of(header, with_captions=cell.column != LABEL)
            next_stays = at + 1 < len(cells) and cells[at + 1].start not in moving
            free = room(edges, pieces[: at + 1 + next_stays], at, (), gap=1, header_gap=0)
            if not (piece := free.squeezed(pieces[at])):
                return None
            pieces[at] = piece
    if not _reads_as(line := draw(pieces), cells, header):
        return None
    return f"{line} ".ljust(tail_left) + tail if tail else line


def is_neat(cells: list[Cell], moving: set[int], header: Header) -> bool:
    """Whether each of the moving cells can be flush with its header, and clear of the others."""
    pieces = [_wanted(cell, moving, header) for cell in cells]
    is_under_caption = any(0 <= cell.column < header.captions for cell in cells)
    are_apart = all(one.right < other.left for one, other in pairwise(pieces))
    return are_apart and pieces[0].left >= 0 and not is_under_caption


def _wanted(cell: Cell, moving: set[int], header: Header) -> Piece:
    """A cell where it would stand if there were room."""
    piece = Piece(cell.text, cell.left, LABEL_SLOT if cell.column == LABEL else cell.column)
    if cell.start not in moving:
        return piece
    edges = ColumnEdges.of(header, with_captions=True)
    return aligned(edges, piece, words.is_number(cell.text) and is_flush_right(edges, piece.slot))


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
