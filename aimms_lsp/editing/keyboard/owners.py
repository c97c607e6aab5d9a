"""Tells which cell each character of an edited line belongs to."""

from collections.abc import Iterator
from typing import NamedTuple

from aimms_lsp.editing.keyboard import fitting
from aimms_lsp.editing.keyboard.line_changes import EditedLine, LineChange
from aimms_lsp.editing.keyboard.pieces import LABEL, Piece, PieceKind
from aimms_lsp.editing.keyboard.typed_table import TypedTable
from aimms_lsp.source.patterns import lazy

PHRASE = lazy(r"[^ ]+(?: [^ ]+)*")


class OwnedStretch(NamedTuple):
    """A piece as it was, or a new and empty one, and the stretch that it has in the edited line."""

    piece: Piece
    start: int
    end: int
    is_edited: bool


class Retyped:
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

    def _owner_at(
        self, position: int, change: LineChange, text: str, previous: Piece | None
    ) -> Piece:
        table, number, columns = self._table, self._number, self._table.columns
        pieces = sorted([*table.pieces(number), *self._new], key=lambda piece: piece.left)
        cells = [piece for piece in pieces if piece.kind is not PieceKind.NOTE]
        left = next((piece for piece in reversed(cells) if piece.left < position), None)
        taken = {piece.slot for piece in cells}
        above = columns.above(position, position + 1)
        if previous and any(change.end <= piece.left <= position + len(text) for piece in cells):
            return previous
        if left and position == left.right + 1:
            starts_cell = number == table.header or (above and above.start not in taken)
            if left.is_open or left.text[-1] == "," or text[0] == "[" or not starts_cell:
                return left
        slot: int | None
        if text[0] in "!;/" or (text == "+" and not cells):
            following = (piece.slot for piece in pieces if piece.left >= position)
            return self._add(
                Piece("", position, next(following, len(columns.lefts)), PieceKind.NOTE)
            )
        if number == table.header:
            labels = [piece.right for piece in table.nearby(number) if piece.slot == LABEL]
            if position < max(labels, default=0):
                slot = LABEL
            elif previous or table.changed:
                return previous or left or cells[0]
            else:
                return self._add(Piece("", position, table.add_column(position)))
        elif not cells and not columns.composite:
            slot = LABEL
            if position >= columns.lefts[0] - 1:
                position = fitting.label_position(table, number)
        elif cells and position < cells[0].left and cells[0].slot == LABEL:
            return cells[0]
        elif (slot := fitting.slot_at(table, number, position, taken)) is None:
            return self._add(Piece("", position, len(columns.lefts) - 1, PieceKind.STRAY))
        if slot in taken:
            return previous or next(piece for piece in cells if piece.slot == slot)
        return self._add(Piece("", position, slot))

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
