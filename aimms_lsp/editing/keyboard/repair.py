"""After an edit within a line, this puts the other entries back where they were."""

from collections.abc import Iterable, Mapping
from itertools import groupby

from aimms_lsp.editing.geometry import LABEL_SLOT, PieceKind, without_notes
from aimms_lsp.editing.keyboard import fitting
from aimms_lsp.editing.keyboard.line_changes import EditedLine, LineChange
from aimms_lsp.editing.keyboard.owners import PHRASE, OwnedStretch, Retyped
from aimms_lsp.editing.keyboard.pieces import read_pieces
from aimms_lsp.editing.keyboard.text import KeyOutcome, Text
from aimms_lsp.editing.keyboard.typed_table import TypedTable, table_at
from aimms_lsp.source.lines import Position


def _slid(owners: list[OwnedStretch], edited: EditedLine) -> tuple[int, int] | None:
    """The piece before which only blanks were typed or deleted, and how many."""
    change, *more = edited.changes
    if more or not edited.is_blank(change):
        return None
    for index, owner in enumerate(owners):
        is_indented = owner.piece.slot == LABEL_SLOT and owner.piece.left > change.end
        if owner.piece.left == change.end or is_indented:
            return index, len(change.text) - (change.end - change.start)
    return None


class _Row:
    """This is an edited line while it is put in order."""

    def __init__(self, table: TypedTable, number: int, edited: EditedLine) -> None:
        self._table, self._number, self._edited = table, number, edited
        self._owners = sorted(Retyped(table, number, edited).owners(), key=lambda o: o.start)
        self._slid = _slid(self._owners, edited)
        table.changed[number] = [
            owner.piece._replace(text=edited.after[owner.start : owner.end])
            for owner in self._owners
        ]

    def arrange(self) -> None:
        table, number = self._table, self._number
        if self._slid:
            fitting.slide(table, number, *self._slid)
        for index, owner in enumerate(self._owners):
            piece = table.changed[number][index]
            old = piece._replace(text=owner.piece.text) if owner.piece.text else None
            if not owner.is_edited:
                continue
            if piece.kind is PieceKind.NOTE:
                fitting.place_note(table, number, index)
            elif number == table.header:
                fitting.place_header(table, index, old)
            elif len(piece.text) != len(owner.piece.text) or piece.is_open:
                fitting.place_entry(table, number, index, old, settle=False)

    def cursor(self, index: int) -> int:
        """Where a place in the edited line has gone. Among blanks it stays where it was typed."""
        pieces, position = self._table.changed[self._number], self._edited.position(index)
        for at, (owner, piece) in enumerate(zip(self._owners, pieces, strict=True)):
            has_slid = self._slid and self._slid[0] == at and piece.left != owner.piece.left
            end = owner.end + owner.is_edited
            if owner.start < index <= end or (
                index == owner.start and (owner.is_edited or has_slid)
            ):
                return piece.left + index - owner.start
        later = (p.left for o, p in zip(self._owners, pieces, strict=True) if o.start >= index)
        return min(position, next(later, position))


def _is_for_us(table: TypedTable, number: int, edited: EditedLine) -> bool:
    """Not a new line, a comment, or blanks by which the user mends a row."""
    pieces = table.pieces(number)
    cells = without_notes(pieces)
    first = edited.changes[0]
    if pieces and pieces[-1].kind is PieceKind.NOTE and first.start >= pieces[-1].left:
        return False
    if first.text.lstrip(" ")[:1] in ("!", ";") and all(p.right <= first.start for p in pieces):
        return False
    if all(map(edited.is_blank, edited.changes)):
        has_rows = number != table.header or table.row_from(number, 1) is not None
        return has_rows and bool(cells) and all(cell.kind is PieceKind.CELL for cell in cells)
    if any(edited.survivors(piece.left, piece.right) for piece in pieces):
        return True
    is_replaced = bool(pieces) and first.start == 0 and first.end == len(edited.before)
    return not is_replaced and len(PHRASE.findall(edited.after)) <= 1


def _marked(table: TypedTable, edited: EditedLine) -> str | None:
    """The line after a `;` on a new row, or a `!` put before a row or taken away.

    A row that is commented out keeps its positions: the `!` counts as a blank.
    """
    before, after = edited.before, edited.after
    if not before.strip() and after.strip() == ";":
        return " " * table.indent + ";"
    if before.lstrip(" ") == after.lstrip(" ").removeprefix("!").lstrip(" ") != after.lstrip(" "):
        return "!" + before[1:] if before[:1] == " " else after
    if after.lstrip(" ") == before.lstrip(" ").removeprefix("!").lstrip(" ") != before.lstrip(" "):
        lefts, rights = table.columns[:2]

        def flush_entries(line: str) -> int:
            pieces = read_pieces(line, table.columns)
            cells = (p for p in pieces if p.kind is PieceKind.CELL and p.slot != LABEL_SLOT)
            return sum(p.left == lefts[p.slot] or p.right == rights[p.slot] for p in cells)

        # Another editor may have pushed the row aside when it put the `!` in.
        return max(before.replace("!", " ", 1), after, key=flush_entries)
    return None


def _is_substitution(lines: Iterable[EditedLine], is_typed: bool) -> bool:
    """Whether texts were replaced and no blanks moved, as by several cursors or Replace All."""
    changes = [(line, change) for line in lines for change in line.changes]
    is_one_text = len({change.text for _, change in changes}) == 1
    return (is_typed or is_one_text) and not any(line.is_blank(each) for line, each in changes)


def _mend(
    table: TypedTable, lines: Mapping[int, EditedLine], cursors: list[Position]
) -> tuple[KeyOutcome, list[Position]]:
    text, margin = table.text, table.margin
    marked = {n: row for n, line in lines.items() if (row := _marked(table, line))}
    rows = {
        number: _Row(table, number, line)
        for number, line in lines.items()
        if number not in marked and _is_for_us(table, number, line)
    }
    table.leave(lines.keys() - rows.keys())
    for each in rows.values():
        each.arrange()
    new = table.result() | marked
    places = []
    for line, column in (ours := [each for each in cursors if each.line in new]):
        position = text.position(Position(line, column), margin)
        if line in rows:
            position = rows[line].cursor(lines[line].index(column - len(margin)))
        elif line in marked:
            from_end = len(lines[line].after) - position
            position = max(len(new[line]) - from_end, int(new[line][:1] == "!"))
        places.append((line, position, position))
    return text.outcome(new, margin, places), ours


def keep_columns(
    text: Text,
    edits: Mapping[int, tuple[str, list[LineChange]]],
    cursors: list[Position],
    is_typed: bool,
) -> KeyOutcome | None:
    """`edits` hold each edited line as it was, and its changes.

    Edits that are not `is_typed` may be the formatter's or a command's, which know what they do.
    """
    before = {number: old for number, (old, _) in edits.items()}
    outcome = KeyOutcome([], [(cursor, cursor) for cursor in cursors])

    def block(number: int) -> object:
        place = text.place(number)
        return place and place.block

    for _, group in groupby(sorted(edits), block):
        numbers = list(group)
        table = table_at(text, numbers[0], before)
        if table is None or any(map(text.is_frozen, numbers)):
            continue
        cut = len(table.margin)
        lines = {
            number: EditedLine(before[number], edits[number][1], cut)
            for number in numbers
            if number not in table.commented
            and edits[number][1][0].start >= min(cut, len(before[number]))
            and not table.needs_its_tabs(before[number][cut:])
        }
        is_plain = _is_substitution(lines.values(), is_typed)
        is_many = len(edits) > 1
        removes_column = table.header in lines and not lines[table.header].changes[0].text
        if not is_plain and (is_many or not is_typed):
            lines = {n: line for n, line in lines.items() if _marked(table, line) is not None}
        if not lines or (is_many and removes_column):
            continue
        table.leave(set(numbers) - lines.keys())
        mended, moved = _mend(table, lines, cursors)
        outcome.edits.extend(mended.edits)
        for cursor, selection in zip(moved, mended.selections, strict=True):
            outcome.selections[cursors.index(cursor)] = selection
    has_moved = [start for start, _ in outcome.selections] != cursors
    return outcome if outcome.edits or has_moved else None
