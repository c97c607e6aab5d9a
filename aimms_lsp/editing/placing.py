"""This is the one placer: it finds the position of a cell in a line, as a person would."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from aimms_lsp.editing.geometry import LABEL_SLOT, ColumnEdges, Piece


class Room(NamedTuple):
    """These are the positions that a piece may take up. `high` is exclusive, and may be `inf`."""

    low: int
    high: float

    def holds(self, piece: Piece) -> bool:
        return self.low <= piece.left and piece.right <= self.high

    def squeezed(self, piece: Piece) -> Piece | None:
        """The piece, moved no further than it takes to fit. None if it is too long."""
        left = int(max(min(piece.left, self.high - len(piece.text)), self.low))
        return piece._replace(left=left) if left + len(piece.text) <= self.high else None


def room(
    edges: ColumnEdges,
    pieces: Sequence[Piece],
    index: int,
    others: Sequence[Piece],
    gap: int,
    header_gap: int | None = None,
) -> Room:
    """What a piece of a line may take up, `gap` blanks clear of all that is in another column.

    That is its neighbours, the `others` from other rows, and the headers, unless those have a
    `header_gap`. What follows the last cell does not count, since `make_way` pushes it on.
    """
    slot, header_gap = pieces[index].slot, gap if header_gap is None else header_gap
    before = [*pieces[:index][-1:], *(piece for piece in others if piece.slot < slot)]
    after = [*pieces[index + 1 : index + 2], *(piece for piece in others if piece.slot > slot)]
    lows = [piece.right + gap for piece in before]
    highs = [piece.left - gap for piece in after if piece.slot < len(edges.lefts)]
    lows += [edges.rights[slot - 1] + header_gap] if slot > 0 else []
    highs += [edges.lefts[slot + 1] - header_gap] if slot + 1 < len(edges.lefts) else []
    return Room(max(lows, default=0), min(highs, default=inf))


def is_flush_right(edges: ColumnEdges, slot: int, others: Iterable[Piece] = ()) -> bool:
    """Whether the numbers of a column end together, as they do unless `others` show otherwise."""
    if slot == edges.slots.start:
        return False
    left, right = edges.lefts[slot], edges.rights[slot]
    return sum((p.right == right) - (p.left == left) for p in others if p.slot == slot) >= 0


def aligned(edges: ColumnEdges, piece: Piece, flush_right: bool) -> Piece:
    """The piece, flush with one edge of its header. A row identifier stays where it is."""
    if piece.slot == LABEL_SLOT and not edges.composite:
        return piece
    left = edges.rights[piece.slot] - len(piece.text) if flush_right else edges.lefts[piece.slot]
    return piece._replace(left=left)


def make_way(pieces: list[Piece], index: int) -> None:
    """Pushes on what a piece has run into: a comment, a `;`, or an entry without a column."""
    for at in range(index + 1, len(pieces)):
        gap = 0 if pieces[at].text[0] == ";" else 1
        if (lack := pieces[at - 1].right + gap - pieces[at].left) > 0:
            pieces[at] = pieces[at].moved(lack)
