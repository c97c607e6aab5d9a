"""This holds the block of a table around a line, with the changes that a key is about to make."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import filterfalse, islice

from aimms_lsp.editing.geometry import (
    GAP,
    LABEL_SLOT,
    ColumnEdges,
    Piece,
    PieceKind,
    draw,
    with_notes,
    without_notes,
)
from aimms_lsp.editing.keyboard.pieces import cells_of, read_pieces
from aimms_lsp.editing.keyboard.proving import prove_lines
from aimms_lsp.editing.keyboard.text import Text
from aimms_lsp.editing.remarks import CommentLine
from aimms_lsp.editing.render import indentation
from aimms_lsp.source.lines import TAB_SIZE
from aimms_lsp.syntax.headers import read_table_header
from aimms_lsp.syntax.sections import Block, Section

# Widening a column rewrites every row, so from here on it is done seldom, and by much.
LONG = 500
_NEARBY_LINES = 8
_CAPTION_ROWS = 5
_SEARCHED_LINES = 200


class ObstacleError(Exception):
    """Making room would change what a line means. The message is meant for the user."""


class TypedTable:
    """This is a block that is being typed in.

    `before` holds the lines that have been typed in, as they were. Lines count in the file.
    """

    def __init__(
        self, text: Text, section: Section, block: Block, first: int, before: Mapping[int, str]
    ) -> None:
        self.text = text
        span = section.block_span(block, first)
        self.header, self.rows = span.start, span[1:]
        self.margin = text.margin(self.header)
        self.is_last_block = block is section.blocks[-1]
        self._section, self._block, self._first = section, block, first
        self._before = dict(before)
        self.indent = len(indentation(text.line(first).removeprefix(self.margin)))
        self.changed: dict[int, list[Piece]] = {}
        self._original = self.columns = self._read_header(block.header.composite)
        self._shifts = dict.fromkeys(range(LABEL_SLOT, len(self.columns.lefts) + 1), 0)
        # The columns whose identifier has changed, and may have left an entry behind.
        self._renamed: set[int] = set()

    @property
    def is_long(self) -> bool:
        return len(self.rows) > LONG

    @cached_property
    def commented(self) -> set[int]:
        """The lines that start within a comment."""
        placed = (self._section.placed(r, self._first) for r in self._block.runs if not r.is_body)
        return {n for *_, run, start in placed for n in range(start + 1, start + run.line_count)}

    def _has_no_row(self, line: int) -> bool:
        return line in self.commented or self.text.is_frozen(line)

    def line(self, number: int) -> str:
        line = self._before[number] if number in self._before else self.text.line(number)
        return line[len(self.margin) :].expandtabs(TAB_SIZE)

    def leave(self, lines: Iterable[int]) -> None:
        """Takes these lines as they are now."""
        for line in lines:
            self._before.pop(line, None)

    def _read_header(self, composite: bool) -> ColumnEdges:
        line = self.line(self.header)
        cells, captions = cells_of(line, composite), 0
        label_left = self.indent + GAP
        if cells and not composite:
            lines = (at for at in self.rows[:_SEARCHED_LINES] if at not in self.commented)
            found = ((at, row) for at in lines if (row := cells_of(self.line(at))))
            rows = dict(islice(found, _CAPTION_ROWS))
            # A row that is being typed may reach under the first column, and is poor evidence.
            others = [row for at, row in rows.items() if at not in self._before]
            sample = others or (list(rows.values()) if cells[0].left < 2 * GAP else [])
            if not (header := read_table_header(cells, sample, [])).broken:
                with_all = read_table_header(cells, list(rows.values()), [])
                cells = [column.cell for column in header.columns]
                captions = min(header.captions, with_all.captions)
            edge = cells[captions].left
            starts = (row[0].left for row in others if row[0].right <= edge)
            label_left = min(max(starts, default=label_left), edge - 1)
        pieces = [
            Piece(line[cell.left : cell.right], cell.left, max(at - captions, LABEL_SLOT))
            for at, cell in enumerate(cells)
        ]
        named = pieces[captions:]
        self._header_pieces = with_notes(line, pieces, len(named))
        return ColumnEdges.over(named, composite, label_left)

    def pieces(self, line: int) -> list[Piece]:
        return self.changed[line] if line in self.changed else self._unchanged(line)

    def _unchanged(self, line: int) -> list[Piece]:
        if line == self.header:
            return list(map(self._shifted, self._header_pieces))
        if self._has_no_row(line):
            return []
        return list(map(self._shifted, read_pieces(self.line(line), self._original)))

    def cells(self, line: int) -> list[Piece]:
        return without_notes(self.pieces(line))

    def leading_cells(self, line: int, slot: int) -> list[Piece]:
        """The cells before a column, at a cost that does not grow with the table's width."""
        if line == self.header or self._has_no_row(line):
            return [cell for cell in self.cells(line) if cell.slot < slot]
        end = min(self.columns.rights[slot:], default=None)
        pieces = read_pieces(self.line(line)[:end], self.columns)
        return [piece for piece in pieces if piece.kind is not PieceKind.NOTE and piece.slot < slot]

    def _shifted(self, piece: Piece) -> Piece:
        distance = self._shifts[piece.slot]
        return piece.moved(distance) if distance else piece

    def row_from(self, line: int, step: int) -> int | None:
        """The next line above or below that has cells. The header is one."""
        lines = range(line + step, self.rows.stop if step > 0 else self.header - 1, step)
        return next(filter(self.cells, lines), None)

    def neighbour(self, step: int) -> "TypedTable | None":
        """The next or the previous block of the statement."""
        blocks = self._section.blocks
        if not 0 <= (at := blocks.index(self._block) + step) < len(blocks):
            return None
        return table_at(self.text, self._section.header_line(blocks[at], self._first), {})

    def nearby(self, line: int) -> list[Piece]:
        """The cells of the other rows around a line, as they were."""
        first = max(line - _NEARBY_LINES, self.rows.start)
        lines = range(first, min(line + _NEARBY_LINES + 1, self.rows.stop))
        cells = (cell for at in lines if at != line for cell in self._unchanged(at))
        return [cell for cell in cells if cell.kind is PieceKind.CELL]

    def occupied(self) -> list[Piece]:
        """A piece for every stretch that a cell takes up, in any row."""
        cells = (cell for at in self.rows for cell in self._unchanged(at))
        return list({(c.left, c.right): c for c in cells if c.kind is not PieceKind.NOTE}.values())

    def shift(self, slot: int, distance: int) -> None:
        """Moves a column and all that follow it, in every line."""
        for later in range(slot, len(self.columns.lefts) + 1):
            self._shifts[later] += distance
        self.columns = self.columns.shifted(slot, distance)
        for pieces in self.changed.values():
            pieces[:] = [p.moved(distance) if p.slot >= slot else p for p in pieces]

    def rename(self, header: Piece, entries: list[Piece]) -> None:
        self.columns = self.columns.with_span(header.slot, header.left, header.right)
        if any(each.overlapping(header.left, header.right) != each for each in entries):
            self._renamed.add(header.slot)

    def add_column(self, position: int) -> int:
        """A column between two others, with the entries there that have none. Call it first."""
        slot = self.columns.above(position, position).start
        above = self.columns.above
        strays = [
            p for p in self.occupied() if p.kind is PieceKind.STRAY and not above(p.left, p.right)
        ]
        owned = [piece for piece in strays if above(piece.left, piece.right).start == slot]
        left = min((piece.left for piece in owned), default=position)
        right = max((piece.right for piece in owned), default=position)
        self._original = self.columns = self.columns.with_span(slot, left, right, is_new=True)
        self._shifts[len(self.columns.lefts)] = 0
        self._header_pieces = [
            piece._replace(slot=piece.slot + (piece.slot >= slot)) for piece in self._header_pieces
        ]
        return slot

    def _under_header(self, piece: Piece) -> Piece:
        if piece.kind is not PieceKind.CELL or piece.slot not in self._renamed:
            return piece
        return piece.overlapping(self.columns.lefts[piece.slot], self.columns.rights[piece.slot])

    def _moved_row(self, number: int) -> str | None:
        """The new text of a line that was not typed in, if anything on it has moved."""
        line = self.line(number)
        is_comment = line.lstrip(" ")[:1] == "!"
        old = CommentLine(line).pieces(self._original) or [] if is_comment else None
        old = list(read_pieces(line, self._original)) if old is None else old
        new = [self._under_header(self._shifted(piece)) for piece in old]
        if old and old[0].kind is PieceKind.NOTE:
            new[0] = old[0]
        for stray in (piece for piece in new if piece.kind is PieceKind.STRAY):
            if len(self.columns.above(stray.left, stray.right)) == 1:
                raise ObstacleError(
                    f"{stray.text} on line {number + 1} would get a column by chance"
                )
        if new != old and self.needs_its_tabs(self.text.line(number)[len(self.margin) :]):
            raise ObstacleError(f"the tabs on line {number + 1} would be lost")
        return draw(new) if new != old else None

    def needs_its_tabs(self, line: str) -> bool:
        """Whether it has a tab within a cell, or is a pasted row that only its tabs explain."""
        if "\t" not in line:
            return False
        pieces = read_pieces(line.expandtabs(TAB_SIZE), self._original)
        slots, fields = self._original.slots, line.split("\t")
        by_tabs = [slot for slot, field in zip(slots, fields, strict=False) if field.strip()]
        is_pasted = bool(fields[0].strip()) and "  " not in line and len(fields) == len(slots)
        by_position = [piece.slot for piece in pieces if piece.kind is not PieceKind.NOTE]
        has_inner_tab = any("\t" in cell.text for cell in cells_of(line))
        return has_inner_tab or (is_pasted and by_tabs != by_position)

    def result(self) -> dict[int, str]:
        """The new text of each line that may have changed, without its margin. It is proven."""
        typed = {n: list(map(self._under_header, pieces)) for n, pieces in self.changed.items()}
        moved = {}
        if self._renamed or any(self._shifts.values()):
            others = filterfalse(self._has_no_row, self.rows)
            moved = {n: row for n in others if n not in typed and (row := self._moved_row(n))}
        header = typed.pop(self.header, self.pieces(self.header))
        rows = {number: self.line(number) for number in (self.rows if moved else sorted(typed))}
        headers = self._header_pieces, header
        prove_lines(self.columns, headers, rows, moved, typed)
        is_header_new = self.header in self.changed or header != self._header_pieces
        typed |= {self.header: header} if is_header_new else {}
        return moved | {number: draw(pieces) for number, pieces in typed.items()}


def table_at(text: Text, line: int, before: Mapping[int, str]) -> TypedTable | None:
    """None unless the line is a header, or below one, and that header has a line to itself."""
    place = text.place(line)
    if place is None or (block := place.block) is None:
        return None
    if block.runs[0].column or block.runs[0].line_count > 1:
        return None
    table = TypedTable(text, place.section, block, place.first, before)
    is_inside = line >= table.header and line not in table.commented
    if line >= table.rows.stop:
        table.rows = range(table.rows.start, line + 1)
    return table if is_inside and table.columns.lefts else None
