"""This finds the place for a piece whose text has changed, and widens its column if need be."""

from collections import Counter

from aimms_lsp.editing.geometry import GAP, LABEL_SLOT, Piece, PieceKind
from aimms_lsp.editing.keyboard.pieces import cells_of
from aimms_lsp.editing.keyboard.typed_table import TypedTable
from aimms_lsp.editing.placing import Room, aligned, is_flush_right, make_way, room

_HEADROOM = 8


def _room(table: TypedTable, line: int, index: int, others: list[Piece], gap: int) -> Room:
    return room(table.columns, table.pieces(line), index, others, gap)


def _squeezed(table: TypedTable, line: int, index: int, wanted: Piece) -> Piece | None:
    """Off its edge, and a number with one blank on either side."""
    piece = _room(table, line, index, [], 1 if wanted.is_number else GAP).squeezed(wanted)
    if piece and piece.slot != LABEL_SLOT:
        return piece if piece.slot in table.columns.above(piece.left, piece.right) else None
    return piece if piece == wanted else None


def _put(table: TypedTable, line: int, index: int, wanted: Piece, free: Room, flush: bool) -> None:
    """`flush`: the piece ends where the other entries of its column do."""
    pieces, slot = table.changed[line], wanted.slot
    fits = free.holds(wanted)
    headroom = max(_HEADROOM, len(wanted.text)) if table.is_long else 0
    if not fits and headroom and line != table.header:
        squeezed = _squeezed(table, line, index, wanted)
        wanted, fits = squeezed or wanted, squeezed is not None
    pieces[index] = wanted
    if not fits:
        if (lack := free.low - wanted.left) > 0 and flush:
            table.shift(slot, lack + headroom)
            free = free._replace(high=free.high + lack + headroom)
        elif lack > 0:
            pieces[index] = wanted.moved(lack)
        if (lack := int(max(pieces[index].right - free.high, 0))) > 0:
            table.shift(slot + 1, lack + headroom)
    make_way(pieces, index)


def _tolerant(free: Room, tight: Room, old: Piece | None, new: Piece) -> Room:
    """A table that was tight already is not widened for that."""
    if old is None or new.is_open:
        return free
    low, high = min(free.low, old.left), max(free.high, old.right)
    return Room(max(low, tight.low), min(high, tight.high))


def place_entry(table: TypedTable, line: int, index: int, old: Piece | None, settle: bool) -> None:
    """`old` is what the cell held. To `settle` is to line the entry up with the others."""
    piece, columns = table.changed[line][index], table.columns
    slot, others = piece.slot, table.nearby(line)
    flush = (
        piece.is_number
        and piece.kind is PieceKind.CELL
        and is_flush_right(table.columns, slot, others)
    )
    if slot != LABEL_SLOT and piece.kind is PieceKind.CELL:
        left, right = columns.lefts[slot], columns.rights[slot]
        entries = [each for each in others if each.slot == slot]
        if flush:
            edges = Counter([right, *(each.right for each in entries if each.is_number)])
            right = edges.most_common(1)[0][0]
            # The last entry of a row grows from where it was begun, as in any text.
            is_last = index + 1 == len(table.changed[line])
            flush = settle or (old.right >= right if old else not is_last) or piece.right > right
            right = max(right, old.right) if old and not settle else right
        if flush:
            piece = piece.moved(right - piece.right)
        elif settle or not (old or left <= piece.left < right):
            piece = piece._replace(left=left)
        piece = piece.overlapping(columns.lefts[slot], columns.rights[slot])
        old = old or Piece(" " * (columns.rights[slot] - left), left, slot)
    free, tight = _room(table, line, index, others, GAP), _room(table, line, index, [], 1)
    free = _tolerant(free, tight, old, piece)
    _put(
        table,
        line,
        index,
        piece,
        free,
        flush or (slot != LABEL_SLOT and piece.kind is PieceKind.CELL),
    )


def place_header(table: TypedTable, index: int, old: Piece | None) -> None:
    line = table.header
    piece = table.changed[line][index]
    others, slot = table.occupied(), piece.slot
    entries = [each for each in others if each.slot == slot and each.kind is PieceKind.CELL]
    flush = False
    if entries and slot != LABEL_SLOT:
        near = [each for each in table.nearby(line) if each.slot == slot]
        is_numeric = all(each.is_number for each in near) and len(cells_of(piece.text)) == 1
        flush = is_numeric and is_flush_right(table.columns, slot, entries)
        latest, earliest = max(each.left for each in entries), min(each.right for each in entries)
        piece = aligned(table.columns, piece, flush).overlapping(latest, earliest)
    others = [each for each in others if each.slot != slot]
    free, tight = (_room(table, line, index, others, gap) for gap in (GAP, 1))
    if old and not piece.is_open:
        free = Room(min(free.low, old.left), max(free.high, old.right))
    elif not old:
        free = free._replace(low=max(tight.low, min(free.low, piece.left)))
    left = table.columns.lefts[slot]
    _put(table, line, index, piece, free, flush)
    if slot != LABEL_SLOT:
        distance = table.columns.lefts[slot] - left
        table.rename(table.changed[line][index], [each.moved(distance) for each in entries])


def place_note(table: TypedTable, line: int, index: int) -> None:
    pieces = table.changed[line]
    for piece in pieces[index + 1 :][:1]:
        if (lack := pieces[index].right + 1 - piece.left) > 0 and piece.slot != LABEL_SLOT:
            left = pieces[index].left
            table.shift(piece.slot, lack)
            pieces[index] = pieces[index]._replace(left=left)
    make_way(pieces, index)


def slide(table: TypedTable, line: int, index: int, distance: int) -> None:
    """For blanks typed or deleted before a piece. A header takes its column along."""
    piece = table.changed[line][index]
    moved = piece.moved(distance)
    if line == table.header and piece.slot != LABEL_SLOT:
        if not table.is_long and moved.left >= 0:
            others = table.occupied()
            start = min([piece.left, *(each.left for each in others if each.slot >= piece.slot)])
            if distance > 0 or start + distance >= _room(table, line, index, others, GAP).low:
                table.shift(piece.slot, distance)
        return
    low, high = _room(table, line, index, [], GAP)
    is_under = piece.slot == LABEL_SLOT or piece.slot in table.columns.above(
        moved.left, moved.right
    )
    if is_under and (moved.right <= high if distance > 0 else moved.left >= low):
        table.changed[line][index] = moved
        make_way(table.changed[line], index)


def label_position(table: TypedTable, line: int) -> int:
    """Where a new row starts."""
    if table.columns.composite:
        return table.columns.lefts[0]
    others = table.nearby(line) + table.cells(table.header)
    return min(
        (piece.left for piece in others if piece.slot == LABEL_SLOT), default=table.indent + GAP
    )


def slot_at(table: TypedTable, line: int, position: int, taken: set[int]) -> int | None:
    """The cell that a blank place in a row belongs to. None beyond the last."""
    columns = table.columns
    if above := columns.above(position, position + 1):
        return above.start
    after = above.start
    if after == 0:
        entries = [piece.left for piece in table.nearby(line) if piece.slot == 0]
        is_margin = position < min([columns.lefts[0], *entries]) - 1
        return LABEL_SLOT if is_margin and LABEL_SLOT not in taken and not columns.composite else 0
    entries = [piece.right for piece in table.nearby(line) if piece.slot == after - 1]
    is_close = position < max([columns.rights[after - 1], *entries]) + GAP
    if after == len(columns.lefts):
        return after - 1 if is_close else None
    choices = (after - 1, after) if is_close else (after, after - 1)
    return next((slot for slot in choices if slot not in taken), choices[0])
