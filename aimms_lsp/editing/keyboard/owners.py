"""This tells which cell each character of an edited line belongs to."""

from collections.abc import Iterator
from typing import NamedTuple

from aimms_lsp.editing.geometry import LABEL_SLOT, Piece, PieceKind, without_notes
from aimms_lsp.editing.keyboard import fitting
from aimms_lsp.editing.keyboard.line_changes import EditedLine, LineChange
from aimms_lsp.editing.keyboard.typed_table import TypedTable
from aimms_lsp.source.patterns import lazy

PHRASE = lazy(r"[^ ]+(?: [^ ]+)*")


class OwnedStretch(NamedTuple):
    """This is the stretch of an edited line that an old piece, or a new and empty one, has."""

    piece: Piece
    start: int
    end: int
    is_edited: bool


class Retyped:
    """This is an edited line, with an owner for each phrase that was typed into it."""

    def __init__(self, table: TypedTable, number: int, edited: EditedLine) -> None:
        self._table, self._number, self.edited = table, number, edited
        self._new: list[Piece] = []
        # By where a piece stood, and whether it did: the first and last index of what was typed.
        self._typed: dict[tuple[int, bool], list[int]] = {}
        for change, start in edited.placed_changes():
            self._assign(change, start)

    def _assign(self, change: LineChange, start: int) -> None:
        old = self._table.pieces(self._number)
        touched = [p for p in old if p.left < change.end and change.start < p.right]
        previous = None
        for at, found in enumerate(PHRASE.finditer(change.text)):
            position = change.start + found.start()
            glued = (
                piece
                for piece in old
                if piece.right == position == change.start
                or (piece.left == change.start == change.end and found.end() == len(change.text))
            )
            owner = next(iter(touched[at:]), None) or next(glued, None)
            previous = owner or self._owner_at(position, change, found[0], previous)
            typed = self._typed.setdefault((previous.left, bool(previous.text)), [])
            typed += start + found.start(), start + found.end() - 1

    def _pieces(self) -> list[Piece]:
        return sorted([*self._table.pieces(self._number), *self._new], key=lambda p: p.left)

    def _owner_at(
        self, position: int, change: LineChange, text: str, previous: Piece | None
    ) -> Piece:
        """For a phrase that touches no piece. `previous` owns the phrase before it, if any."""
        cells = without_notes(self._pieces())
        runs_into_cell = any(change.end <= cell.left <= position + len(text) for cell in cells)
        if previous and runs_into_cell:
            return previous
        left = next((cell for cell in reversed(cells) if cell.left < position), None)
        if left and self._goes_on(left, position, text, {cell.slot for cell in cells}):
            return left
        if text[0] in "!;/" or (text == "+" and not cells):
            following = (piece.slot for piece in self._pieces() if piece.left >= position)
            slot = next(following, len(self._table.columns.lefts))
            return self._add(Piece("", position, slot, PieceKind.NOTE))
        if self._number == self._table.header:
            return self._owner_in_header(position, cells, previous or left, bool(previous))
        return self._owner_in_row(position, cells, previous)

    def _goes_on(self, cell: Piece, position: int, text: str, taken: set[int]) -> bool:
        """Whether a phrase is the next word of a cell, one blank after it."""
        above = self._table.columns.above(position, position + 1)
        starts_cell = self._number == self._table.header or (above and above.start not in taken)
        is_unfinished = cell.is_open or cell.text[-1:] == "," or text[0] == "["
        return position == cell.right + 1 and (is_unfinished or not starts_cell)

    def _owner_in_header(
        self, position: int, cells: list[Piece], left: Piece | None, follows_phrase: bool
    ) -> Piece:
        """A caption, or a new column. An edit makes only one, before it changes any other line."""
        table = self._table
        labels = [piece.right for piece in table.nearby(table.header) if piece.slot == LABEL_SLOT]
        if position < max(labels, default=0):
            return self._in_slot(LABEL_SLOT, position, cells, left if follows_phrase else None)
        if follows_phrase or table.changed:
            return left or cells[0]
        return self._add(Piece("", position, table.add_column(position)))

    def _owner_in_row(self, position: int, cells: list[Piece], previous: Piece | None) -> Piece:
        table, columns = self._table, self._table.columns
        if not cells and not columns.composite:
            is_under_column = position >= columns.lefts[0] - 1
            left = fitting.label_position(table, self._number) if is_under_column else position
            return self._add(Piece("", left, LABEL_SLOT))
        if cells and position < cells[0].left and cells[0].slot == LABEL_SLOT:
            return cells[0]
        slot = fitting.slot_at(table, self._number, position, {cell.slot for cell in cells})
        if slot is None:
            return self._add(Piece("", position, len(columns.lefts) - 1, PieceKind.STRAY))
        return self._in_slot(slot, position, cells, previous)

    def _in_slot(
        self, slot: int, position: int, cells: list[Piece], previous: Piece | None
    ) -> Piece:
        holder = next((cell for cell in cells if cell.slot == slot), None)
        return previous or holder if holder else self._add(Piece("", position, slot))

    def _add(self, piece: Piece) -> Piece:
        self._new.append(piece)
        return piece

    def owners(self) -> Iterator[OwnedStretch]:
        for piece in [*self._table.pieces(self._number), *self._new]:
            own = self.edited.survivors(piece.left, piece.right)
            own += self._typed.get((piece.left, bool(piece.text)), [])
            if own:
                start, end = min(own), max(own) + 1
                yield OwnedStretch(piece, start, end, self.edited.after[start:end] != piece.text)
