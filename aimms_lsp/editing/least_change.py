"""This writes a changed block with the least change of text, as a person would.

A new text goes where its column stands. If it does not fit, blanks go in before a column in every
line, so that whatever alignment the block has is kept.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from aimms_lsp.editing.geometry import (
    GAP,
    LABEL_SLOT,
    ColumnEdges,
    Piece,
    PieceKind,
    draw,
    is_amount,
    with_notes,
)
from aimms_lsp.editing.placing import is_flush_right, make_way, room
from aimms_lsp.editing.remarks import RULER, CommentLine
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.source.lines import TAB_SIZE

_SAMPLED_ROWS = 20


def keeps_its_columns(block: EditableBlock) -> bool:
    """Whether all old columns are there, in their order and under their names."""
    header, kept = block.header, [slot for slot in block.slots if slot is not None]
    names = (text for text, slot in zip(header.texts, block.slots, strict=True) if slot is not None)
    return bool(header.old_texts) and (kept, tuple(names)) == (
        list(range(len(header.old_texts))),
        header.old_texts,
    )


def widens_a_column(block: EditableBlock) -> bool:
    def widths(rows: Iterator[tuple[str, ...]]) -> list[int]:
        return [max(map(len, column)) for column in zip(*rows, strict=True)]

    old = widths(line.old_texts for line in block.celled if line.old_texts)
    new = widths(tuple(line.texts) for line in block.celled)
    return len(new) > len(old) or any(map(int.__gt__, new, old))


def cell_lefts(line: str, texts: list[str], mark: str, notes: dict[int, str]) -> dict[int, int]:
    """Where each of these cells starts in their line, by slot. That has no tabs."""
    lefts, done = {}, line.index(mark) + len(mark)
    for slot, text in enumerate(texts):
        if slot in notes:
            done = line.index(notes[slot], done) + len(notes[slot])
        if text:
            lefts[slot] = line.index(text, done)
            done = lefts[slot] + len(text)
    return lefts


class FittedBlock:
    """This is a block that `keeps_its_columns`, with a position for each new text.

    `old` are the lines of the document, and `margin` is the indentation of the statement.
    """

    def __init__(self, block: EditableBlock, old: list[str], composite: bool, margin: str) -> None:
        self._block, self._old, self._margin = block, old, margin
        # A piece counts its slot from the first column, and a line from the row identifier.
        self._first = 0 if composite else LABEL_SLOT
        self._slots = [at for at, was in enumerate(block.slots, self._first) if was is not None]
        self._end = len(block.slots) + self._first
        # How many blanks go in before each column.
        self._needs = Counter[int]()
        names = [piece for piece in self._cells(block.header) if piece.slot != LABEL_SLOT]
        self._old_edges = ColumnEdges.over(names, composite)
        self._names = {piece.slot: piece for piece in (*names, *self._new_names())}
        self._edges = ColumnEdges.over([self._names[slot] for slot in range(self._end)], composite)
        self._changed = {line: self._placed(line) for line in block.celled if self._differs(line)}

    def lines(self) -> list[str]:
        needs = [0, *(self._needs[slot] for slot in range(self._end))]
        shifts = dict(enumerate(accumulate([*needs, 0]), LABEL_SLOT))
        return [self._text(line, shifts, any(needs)) for line in self._block.lines]

    def _text(self, line: TableLine, shifts: dict[int, int], shifts_any: bool) -> str:
        pieces = self._changed.get(line)
        if pieces is None:
            if line.origin is None:
                return line.tail
            pieces = self._pieces(line) if shifts_any else []
            if not any(shifts[piece.slot] for piece in pieces):
                return self._old[line.origin]
        pieces = [piece.moved(shifts[piece.slot]) for piece in pieces]
        make_way(pieces, max(len(pieces) - 2, 0))
        return draw(pieces)

    def _pieces(self, line: TableLine) -> list[Piece]:
        """What stood on a line, under the slots of today. Nothing for a comment in prose."""
        if line.origin is None:
            return []
        text = self._old[line.origin].expandtabs(TAB_SIZE)
        if not line.texts:
            ruler = RULER.fullmatch(text) and CommentLine(text).pieces(self._old_edges)
            return [p._replace(slot=self._slots[max(p.slot - self._first, 0)]) for p in ruler or ()]
        mark = "+" if line.kind is LineKind.HEADER and self._block.plus_in_header else line.mark
        slots = self._block.slots
        notes = {was: line.notes[at] for at, was in enumerate(slots) if at in line.notes}
        lefts = cell_lefts(text, list(line.old_texts), mark, notes)  # type: ignore[arg-type]
        cells = [Piece(line.old_texts[at], left, self._slots[at]) for at, left in lefts.items()]
        first, *others = with_notes(text, cells, self._end)
        # What opens a line stays where it is.
        return [first._replace(slot=LABEL_SLOT) if first.kind is PieceKind.NOTE else first, *others]

    def _cells(self, line: TableLine) -> list[Piece]:
        return [piece for piece in self._pieces(line) if piece.kind is PieceKind.CELL]

    def _new_names(self) -> Iterator[Piece]:
        """A new column starts where all before it have ended, and pushes on those after it."""
        if None not in self._block.slots:
            return
        lefts, rights = dict[int, int](), Counter[int]()
        for piece in (piece for line in self._block.celled for piece in self._cells(line)):
            lefts[piece.slot] = min(piece.left, lefts.get(piece.slot, piece.left))
            rights[piece.slot] = max(piece.right, rights[piece.slot])
        end, follows_new = 0, False
        columns = zip(*(line.texts for line in self._block.celled), strict=True)
        for slot, (was, texts) in enumerate(
            zip(self._block.slots, columns, strict=True), self._first
        ):
            if was is None:
                name, width = self._block.header.texts[slot - self._first], max(map(len, texts))
                is_numeric = all(is_amount(text) for text in texts if text and text != name)
                yield Piece(name, end + GAP + (width - len(name)) * is_numeric, slot)
                end += GAP + width
            elif follows_new:
                self._needs[slot] = max(
                    end + GAP - min(v for k, v in lefts.items() if k >= slot), 0
                )
                end = max(end - self._needs[slot], rights[slot])
            else:
                end = max(end, rights[slot])
            follows_new = was is None

    def _was(self, line: TableLine) -> list[str]:
        return [
            "" if at is None or not line.old_texts else line.old_texts[at]
            for at in self._block.slots
        ]

    def _differs(self, line: TableLine) -> bool:
        if line.origin is None or line.tail != line.old_tail:
            return True
        if len(line.texts) == len(line.old_texts):
            return tuple(line.texts) != line.old_texts
        return line.texts != self._was(line)

    @cached_property
    def _models(self) -> dict[int, tuple[Piece, bool]]:
        """For each old column that has entries: one of them, and whether they are flush right."""
        rows = self._block.rows
        sample = [
            p for row in (*rows[:_SAMPLED_ROWS], *rows[-_SAMPLED_ROWS:]) for p in self._cells(row)
        ]
        by_slot: dict[int, list[Piece]] = {}
        for piece in sample:
            by_slot.setdefault(piece.slot, []).append(piece)
        return {slot: (own[-1], self._end_together(own)) for slot, own in by_slot.items()}

    def _end_together(self, column: list[Piece]) -> bool:
        lefts, rights = {piece.left for piece in column}, {piece.right for piece in column}
        if len(lefts) != len(rights):
            return len(rights) < len(lefts)
        return is_amount(column[0].text) and is_flush_right(self._edges, column[0].slot, column)

    def _wanted(self, text: str, slot: int, old: Piece | None) -> Piece:
        """A new text stands as the old one did, or as the others of its column do."""
        model, flush = self._models.get(slot) or (None, slot > self._first and is_amount(text))
        model = old or model or self._names.get(slot) or Piece("", len(self._margin) + GAP)
        piece = Piece(text, model.right - len(text) if flush else model.left, slot)
        if slot == LABEL_SLOT:
            return piece._replace(left=model.left)
        return piece.overlapping(self._edges.lefts[slot], self._edges.rights[slot])

    def _placed(self, line: TableLine) -> list[Piece]:
        """The pieces of a changed line, before any column has moved. It notes what they need."""
        before = self._pieces(line)
        old = {piece.slot: piece for piece in before if piece.kind is PieceKind.CELL}
        pieces = [p for p in before if p.kind is PieceKind.NOTE and p.slot < self._end]
        if line.origin is None and line.mark:
            pieces.append(Piece(line.mark, len(self._margin), LABEL_SLOT, PieceKind.NOTE))
        for slot, text in enumerate(line.texts, self._first):
            if line.kind is LineKind.HEADER and slot in self._names:
                pieces.append(self._names[slot])
            elif text:
                was = old.get(slot)
                pieces.append(was if was and was.text == text else self._wanted(text, slot, was))
        pieces.sort(key=lambda piece: (piece.slot, piece.kind is PieceKind.CELL))
        for at, piece in enumerate(pieces):
            was = old.get(piece.slot)
            stays_within = was and was.left <= piece.left and piece.right <= was.right
            if piece.kind is PieceKind.CELL and not stays_within:
                self._make_room(pieces, at)
        if line.tail:
            tails = (piece.left for piece in before if piece.slot == self._end)
            left = next(tails, pieces[-1].right + GAP if pieces else 0)
            pieces.append(Piece(line.tail, left, self._end, PieceKind.NOTE))
        return pieces

    def _make_room(self, pieces: list[Piece], at: int) -> None:
        piece = pieces[at]
        # Words that are one blank apart would be read as one.
        gap = 1 if all(is_amount(each.text) for each in pieces[max(at - 1, 0) : at + 2]) else GAP
        if piece.slot == self._first and at and pieces[0].right >= piece.left:
            piece = pieces[at] = piece._replace(left=pieces[0].right + 1)
        tight = room(self._edges, pieces, at, (), gap, header_gap=1)
        low, high = room(self._edges, pieces, at, (), GAP)
        if piece.left < tight.low and piece.slot != self._first:
            self._needs[piece.slot] = max(self._needs[piece.slot], low - piece.left)
        if piece.right > tight.high:
            self._needs[piece.slot + 1] = max(self._needs[piece.slot + 1], int(piece.right - high))
