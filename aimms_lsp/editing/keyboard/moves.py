"""Tab, Shift-Tab and Enter settle the cell and go to another, which they may have to make."""

from enum import Enum
from typing import NamedTuple

from aimms_lsp.editing.geometry import GAP, LABEL_SLOT, Piece, PieceKind, draw
from aimms_lsp.editing.keyboard import fitting
from aimms_lsp.editing.keyboard.text import KeyOutcome, Text
from aimms_lsp.editing.keyboard.typed_table import TypedTable, table_at
from aimms_lsp.source.lines import LineEdit, Position
from aimms_lsp.syntax.statements import LIST

# The first column of a new DATA TABLE leaves this much room for the row identifiers.
_LABEL_ROOM = 6


class MoveKey(Enum):
    """This is a key that leads to another cell."""

    NEXT = "next"
    PREVIOUS = "previous"
    DOWN = "down"


class Arrival(Enum):
    """This says how the cursor came to its place."""

    TYPING = "typing"
    KEY = "key"
    OTHER = "other"


class _Stop(NamedTuple):
    """A stop is a cell that Tab halts in. A blank one spans its header."""

    left: int
    right: int
    slot: int
    is_blank: bool


def _stops(table: TypedTable, line: int) -> list[_Stop]:
    cells, (lefts, rights) = table.cells(line), table.columns[:2]
    stops = [_Stop(cell.left, cell.right, cell.slot, False) for cell in cells]
    covered = {cell.slot for cell in cells if cell.kind is PieceKind.CELL}.union(
        *(
            table.columns.above(cell.left, cell.right)
            for cell in cells
            if cell.kind is PieceKind.STRAY
        )
    )
    for slot in table.columns.slots if line != table.header else ():
        if slot == LABEL_SLOT and slot not in covered:
            left = min(fitting.label_position(table, line), max(lefts[0] - GAP, 0))
            stops.append(_Stop(left, left, slot, True))
        elif slot not in covered:
            stops.append(_Stop(lefts[slot], rights[slot], slot, True))
    return sorted(stops, key=lambda stop: (stop.slot, stop.left))


class _Move:
    """This is one press of a key, at a position in a table."""

    def __init__(self, table: TypedTable, line: int, position: int, arrival: Arrival) -> None:
        self._table, self._line, self._position, self._arrival = table, line, position, arrival
        self._is_header = line == table.header
        stops = _stops(table, line)
        around = (at for at, stop in enumerate(stops) if stop.left <= position <= stop.right)
        here = min(around, key=lambda at: stops[at].is_blank, default=None)
        if here is None and arrival is Arrival.TYPING and not self._is_header:
            slot = fitting.slot_at(table, line, position, {c.slot for c in table.cells(line)})
            blanks = (at for at, stop in enumerate(stops) if stop.slot == slot and stop.is_blank)
            here = next(blanks, None)
        # The numbers of the stops on either side of the cursor.
        self._after = sum(stop.left < position for stop in stops) if here is None else here + 1
        self._before = self._after - 1 if here is None else here - 1
        if arrival is not Arrival.OTHER and not table.needs_its_tabs(table.text.line(line)):
            table.changed[line] = table.pieces(line)
            if arrival is Arrival.TYPING and here is not None and not self._is_header:
                self._settle(stops[here])

    def _settle(self, stop: _Stop) -> None:
        for index, piece in enumerate(self._table.changed[self._line]):
            if piece.left == stop.left and piece.kind is PieceKind.CELL:
                # Whatever was typed has been given room, unless the user turned that off.
                old = piece if piece.right <= self._limit(piece) else None
                fitting.place_entry(self._table, self._line, index, old, settle=True)

    def _limit(self, piece: Piece) -> float:
        following = self._table.columns.lefts[piece.slot + 1 :]
        return following[0] - 1 if following else piece.right

    def _go(self, line: int, stop: _Stop) -> KeyOutcome:
        table = self._table
        if stop.is_blank:
            self._clear(line, stop.right)
        selection = line, stop.left, stop.left if stop.is_blank else stop.right
        return table.text.outcome(table.result(), table.margin, [selection], trims=True)

    def _clear(self, line: int, right: int) -> None:
        """Moves a comment or a `;` out of a blank cell."""
        pieces = self._table.pieces(line)
        is_tail = pieces and pieces[-1].slot == len(self._table.columns.lefts)
        if is_tail and pieces[-1].left <= right:
            self._table.changed[line] = [*pieces[:-1], pieces[-1]._replace(left=right + GAP)]

    def _new_row(self, below: int) -> KeyOutcome:
        table = self._table
        left, new = fitting.label_position(table, below), []
        if not table.columns.composite and table.row_from(table.header, 1) is None:
            table.shift(0, max(left + _LABEL_ROOM - table.columns.lefts[0], 0))
        pieces = table.pieces(below)
        if pieces and pieces[-1].text[0] == ";":
            table.changed[below] = pieces[:-1]
            new = [table.margin + draw([pieces[-1]._replace(left=table.indent)])]
        edits = table.text.outcome(table.result(), table.margin, []).edits
        return _inserting(edits, below + 1, [table.margin + " " * left, *new])

    def _new_column(self) -> KeyOutcome:
        table = self._table
        left = max(piece.right for piece in (*table.occupied(), *table.cells(table.header))) + GAP
        return self._go(table.header, _Stop(left, left, len(table.columns.lefts), True))

    def _next_row(self) -> KeyOutcome | None:
        table = self._table
        if (row := table.row_from(self._line, 1)) is not None:
            return self._go(row, _stops(table, row)[0])
        if table.is_last_block or self._is_header:
            return self._new_row(self._line)
        return self._other_block(1)

    def _other_block(self, step: int) -> KeyOutcome:
        """To the next header, or to the last cell before this one. Else the cursor stays."""
        table = self._table
        edits = table.text.outcome(table.result(), table.margin, []).edits
        other = table.neighbour(step)
        if other is None:
            return self._go(self._line, _stops(table, self._line)[0])
        line = (step < 0 and other.row_from(other.rows.stop, -1)) or other.header
        arrived = _Move(other, line, 0, Arrival.OTHER)._go(line, _stops(other, line)[min(step, 0)])
        return KeyOutcome(sorted(edits + arrived.edits), arrived.selections)

    def next(self) -> KeyOutcome | None:
        table, line = self._table, self._line
        stops = _stops(table, line)
        if not table.cells(line) and not (table.columns.composite and self._before >= 0):
            return self._go(line, stops[0])
        if self._after < len(stops):
            return self._go(line, stops[self._after])
        is_new_column = self._position >= stops[-1].right + GAP
        return self._new_column() if self._is_header and not is_new_column else self._next_row()

    def previous(self) -> KeyOutcome | None:
        table = self._table
        if self._before >= 0:
            return self._go(self._line, _stops(table, self._line)[self._before])
        if (row := table.row_from(self._line, -1)) is not None:
            return self._go(row, _stops(table, row)[-1])
        return self._other_block(-1)

    def down(self) -> KeyOutcome | None:
        table, line = self._table, self._line
        cells, row = table.cells(line), table.row_from(line, 1)
        if not cells:
            return None
        if self._arrival is Arrival.OTHER:
            # Not while cells are filled in, but to make room, as in any text.
            if self._position >= cells[-1].right:
                return self._new_row(line)
            if self._position <= cells[0].left and not self._is_header:
                left = fitting.label_position(table, line)
                return _inserting([], line, [table.margin + " " * left])
        if row is None:
            return self._new_row(line)
        here = _stops(table, line)[max(self._after - 1, 0)]
        stops = _stops(table, row)
        return self._go(row, next((stop for stop in stops if stop.slot >= here.slot), stops[-1]))


def _inserting(edits: list[LineEdit], line: int, new: list[str]) -> KeyOutcome:
    """With new lines before `line`, and the cursor at the end of the first."""
    cursor = Position(line, len(new[0]))
    return KeyOutcome(sorted([*edits, LineEdit(line, line, new)]), [(cursor, cursor)])


def _start_header(text: Text, key: MoveKey, cursor: Position) -> KeyOutcome | None:
    """In a table that has only its keywords, leads to where the header belongs."""
    line = text.line(cursor.line)
    place = text.place(cursor.line)
    head = place and place.section.head
    if not (place and head) or head.kind == LIST or place.section.blocks:
        return None
    opening = text.line(place.first).removeprefix("\ufeff")
    indentation = opening[: len(opening) - len(opening.lstrip(" \t"))]
    blanks = indentation + " " * (GAP + (0 if head.kind == "composite" else _LABEL_ROOM))
    if (
        key is MoveKey.DOWN
        and line.strip()
        and not line[cursor.column :].strip()
        and ";" not in line
    ):
        return _inserting([], cursor.line + 1, [blanks])
    if key is MoveKey.NEXT and not line.strip():
        end = Position(cursor.line, len(blanks))
        return KeyOutcome([LineEdit(cursor.line, cursor.line + 1, [blanks])], [(end, end)])
    return None


def move(text: Text, key: MoveKey, cursor: Position, arrival: Arrival) -> KeyOutcome | None:
    """None where the key has its usual meaning: outside a table, and in a comment."""
    table = table_at(text, cursor.line, {cursor.line: text.line(cursor.line)})
    if table is None:
        return _start_header(text, key, cursor)
    position, pieces = text.position(cursor, table.margin), table.pieces(cursor.line)
    notes = [piece for piece in pieces if piece.kind is PieceKind.NOTE]
    is_closed = notes and notes[-1].text[0] == ";" and position > notes[-1].left
    in_comment = any(note.left < position < note.right for note in notes)
    if is_closed or in_comment or (notes and len(notes) == len(pieces)):
        return None
    moving = _Move(table, cursor.line, position, arrival)
    return {
        MoveKey.NEXT: moving.next,
        MoveKey.PREVIOUS: moving.previous,
        MoveKey.DOWN: moving.down,
    }[key]()
