"""This puts what a key makes of a block through the proof.

What is half typed need not parse, so the proof sees a plain word of the same width in its place.
"""

from collections import Counter
from collections.abc import Mapping

from aimms_lsp.editing.geometry import (
    LABEL_SLOT,
    ColumnEdges,
    Piece,
    PieceKind,
    draw,
    without_notes,
)
from aimms_lsp.editing.proof import Intent, prove
from aimms_lsp.engine.linter import Linter
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.document import Document

# The proof sees the block alone: its keywords, then its header, then its rows.
_HEADER, _FIRST_ROW = 1, 2


def _plain(piece: Piece) -> Piece:
    return piece._replace(text="x" * len(piece.text))


def prove_lines(
    edges: ColumnEdges,
    headers: tuple[list[Piece], list[Piece]],
    rows: Mapping[int, str],
    moved: Mapping[int, str],
    typed: Mapping[int, list[Piece]],
) -> None:
    """Raises `ProofError` unless the `typed` rows read as their pieces say, and others as before.

    `headers` are the old and the new one. `rows` are the old texts, and `moved` the new ones.
    """
    old_names, new_names = (
        [_plain(c) if c.is_open else c for c in without_notes(h)] for h in headers
    )
    if not (old_names and new_names and rows):
        return
    intent, lines = Intent(), [draw(new_names)]
    was, now = (Counter(name.text for name in names) for names in (old_names, new_names))
    for spots, names in ((intent.old, old_names), (intent.new, new_names)):
        for column in (at for at, name in enumerate(names) if was[name.text] != now[name.text]):
            spots.add(range(_HEADER, _FIRST_ROW + len(rows)), column)
    captions = sum(name.slot == LABEL_SLOT for name in new_names)
    for line, number in enumerate(rows, _FIRST_ROW):
        if number not in typed:
            lines.append(moved.get(number, rows[number]))
            continue
        cells = [cell if cell.is_number else _plain(cell) for cell in without_notes(typed[number])]
        entries = [c for c in cells if c.kind is PieceKind.CELL and c.slot != LABEL_SLOT]
        lacks_label = cells and not edges.composite and cells[0].slot != LABEL_SLOT
        lines.append(draw([Piece("x", 0), *cells] if lacks_label else cells))
        intent.new.add(line)
        intent.cells.update((line, entry.slot + captions, entry.text) for entry in entries)
    keywords = "COMPOSITE TABLE" if edges.composite else "T := DATA TABLE"
    old = [draw(old_names), *("" if number in typed else row for number, row in rows.items())]
    edit = LineEdit(_HEADER, _HEADER + len(old), lines)
    prove(Linter(Document("\n".join([keywords, *old]))), [edit], intent)
