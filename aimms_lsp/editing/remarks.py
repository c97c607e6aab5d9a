"""This is the one reader of remarks: comments that keep to the columns of a table.

A row that is commented out is one, and so is a line of units.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from aimms_lsp.editing.geometry import LABEL_SLOT, ColumnEdges, Piece, PieceKind, is_amount
from aimms_lsp.source.lines import TAB_SIZE
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED, QUOTED

RULER = lazy(r"[ \t]*![ \t]*-[- \t]*")

_QUOTED = rf"{QUOTED}|{DOUBLE_QUOTED}"
_PARTS = lazy(rf"[ ]*(!+|/\*|)((?:{_QUOTED}|[^!*]|\*(?!/))*)(.*)")
_WORD = lazy(rf"(?:{_QUOTED})(?![^ ])|\([^()]*\)|[^ ]+[ ]*\.\.[ ]+[^ ]+|[^ ]+(?:[ ]\[[^\]]*\])?")
_MAX_LINE = 100_000
# Anything longer is prose.
_MAX_LABEL_WORDS = 3
_MAX_TEXT = 24


class Remark(NamedTuple):
    """A remark is a comment as a row of a grid. `mark` opens it, unless an earlier line has."""

    mark: str
    texts: list[str]
    tail: str


def _is_value(word: Piece) -> bool:
    text = word.text
    return text == "*" or text[0] in "'\"" or is_amount(text)


class CommentLine:
    """This is a line of a comment, in which the mark counts as blanks."""

    def __init__(self, line: str) -> None:
        self._line = line = line.expandtabs(TAB_SIZE) if len(line) <= _MAX_LINE else ""
        parts = _PARTS.match(line)
        assert parts
        self._mark, self._start, self._tail = parts[1], parts.start(2), parts[3].rstrip(" ")
        self._words = [Piece(w[0], w.start()) for w in _WORD.finditer(line, *parts.span(2))]
        self._phrases: list[list[Piece]] = []
        for word in self._words:
            if not self._phrases or word.left - self._phrases[-1][-1].right > 1:
                self._phrases.append([])
            self._phrases[-1].append(word)

    @property
    def _is_spaced(self) -> bool:
        return len(self._phrases) > 1 or self._words[0].left - self._start > 2

    def seems_tabular(self, count: int) -> bool:
        """Whether it was plainly written for a table of so many columns, wherever it stands."""
        if len(self._words) < 2 or not self._is_spaced:
            return False
        count_of_words, cells = len(self._words), len(self._phrases)
        # A lone number in front may be a year, and the other word prose.
        values = sum(_is_value(word) for word in self._words[count_of_words == 2 :])
        if values * 2 >= count_of_words:
            return True
        if cells == count_of_words:
            return count > 1 and min(count, 3) <= cells <= count + 1
        are_short = max(map(len, self._phrases)) <= _MAX_LABEL_WORDS
        return values > 0 and are_short and 3 <= cells <= count + 1

    def under(self, edges: ColumnEdges, width: int) -> Remark | None:
        """The comment as a row of a grid that has `width` columns, if it keeps to them."""
        if not (cells := self.cells(edges)):
            return None
        texts = [""] * width
        for cell in cells:
            texts[0 if cell.slot == LABEL_SLOT else cell.slot - len(edges.lefts)] = cell.text
        return Remark(self._mark, texts, self._tail)

    def cells(self, edges: ColumnEdges) -> list[Piece] | None:
        """None for prose, and if some word has no column to itself."""
        if not self._words or len(self._mark) > 2:
            return None
        cells = [cell for phrase in self._phrases for cell in self._cut(phrase, edges)]
        label = None if edges.composite else self._label(cells, edges)
        entries = cells[bool(label) :]
        found = [edges.above(cell.left, cell.right) for cell in entries]
        if self._is_first_index(cells[0], edges) and not found[0]:
            found[0] = range(1)
        # A mark that was typed in front has shifted the row. If it is full, the order settles it.
        in_order = all(not each or each == range(at, at + 1) for at, each in enumerate(found))
        if in_order and len(found) == len(edges.lefts) and self.seems_tabular(len(found)):
            found = [range(at, at + 1) for at in range(len(found))]
        slots = [each.start for each in found if len(each) == 1]
        if len(set(slots)) < len(entries) or all(slot == edges.slots.start for slot in slots):
            return None
        if not self._reads_as_row(label, entries, len(slots) == len(edges.lefts)):
            return None
        placed = (cell._replace(slot=slot) for cell, slot in zip(entries, slots, strict=True))
        return [label, *placed] if label else list(placed)

    def pieces(self, edges: ColumnEdges) -> list[Piece] | None:
        """All that stands on the line, if it keeps to the columns. A ruler may do so too."""
        if RULER.fullmatch(self._line):
            cells = [edges.place(w.text, w.left, not at) for at, w in enumerate(self._words)]
        else:
            cells = self.cells(edges) or []
        if not cells or any(cell.kind is PieceKind.STRAY for cell in cells):
            return None
        mark = Piece(self._mark, self._start - len(self._mark), LABEL_SLOT, PieceKind.NOTE)
        end = len(self._line.rstrip(" "))
        tail = Piece(self._tail, end - len(self._tail), len(edges.lefts), PieceKind.NOTE)
        return [piece for piece in (mark, *cells, tail) if piece.text]

    def _is_first_index(self, cell: Piece, edges: ColumnEdges) -> bool:
        """Of a composite table, though the mark and a blank may have pushed it off its header."""
        is_first = edges.composite and cell.left == self._words[0].left
        return is_first and cell.left <= edges.lefts[0] + len(self._mark) + 1

    def _joined(self, run: list[Piece]) -> Piece:
        return Piece(self._line[run[0].left : run[-1].right], run[0].left)

    def _cut(self, phrase: list[Piece], edges: ColumnEdges) -> Iterator[Piece]:
        """Words that are one blank apart are one cell, unless they stand in different places."""
        leads = not edges.composite and phrase[0] is self._words[0]
        before = sum(word.right <= edges.lefts[0] for word in phrase) if leads else 0
        whole = self._joined(phrase)
        numbers = any(_is_value(one) and _is_value(other) for one, other in pairwise(phrase))
        above = edges.above(whole.left, whole.right)
        is_first_index = self._is_first_index(whole, edges)
        in_one = (above.stop <= 1 if is_first_index else len(above) == 1) and not numbers
        if in_one and not (before and whole.left - self._start <= 2):
            yield whole
        else:
            yield from [self._joined(phrase[:before])] if before else ()
            yield from phrase[before:]

    def _label(self, cells: list[Piece], edges: ColumnEdges) -> Piece | None:
        first = cells[0]
        if first.right <= edges.lefts[0] or len(cells) > len(edges.lefts):
            return first
        # It reaches under the first column: a long identifier, or a wide entry.
        at_margin = first.left < edges.lefts[0] and first.left - self._start <= 2
        return first if at_margin and not _is_value(first) else None

    def _reads_as_row(self, label: Piece | None, entries: list[Piece], is_full: bool) -> bool:
        if label and len(_WORD.findall(label.text)) > _MAX_LABEL_WORDS:
            return False
        texts = [cell for cell in entries if not _is_value(cell)]
        if texts and not self._is_spaced:
            return False
        ends = {word.right for word in self._words}
        runs_on = any(cell.left - 1 in ends or not _WORD.fullmatch(cell.text) for cell in texts)
        has_values = len(texts) < len(entries)
        is_short = all(len(cell.text) <= _MAX_TEXT for cell in texts)
        return has_values or (is_short and (is_full or not runs_on))
