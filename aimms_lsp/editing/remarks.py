"""Comments that keep to the columns of a table: a row that is commented out, or units."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aimms_lsp.source.lines import TAB_SIZE
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED, QUOTED

_QUOTED = rf"{QUOTED}|{DOUBLE_QUOTED}"
_PARTS = lazy(rf"[ ]*(!+|/\*|)((?:{_QUOTED}|[^!*]|\*(?!/))*)(.*)")
_WORD = lazy(rf"(?:{_QUOTED})(?![^ ])|\([^()]*\)|[^ ]+[ ]*\.\.[ ]+[^ ]+|[^ ]+(?:[ ]\[[^\]]*\])?")
_MAX_LINE = 100_000
# Anything longer is prose.
_MAX_LABEL_WORDS = 3
_MAX_TEXT = 24


class Remark(NamedTuple):
    """`mark` opens the comment, unless an earlier line has. `texts` are as in a grid's row."""

    mark: str
    texts: list[str]
    tail: str


class RemarkColumns(NamedTuple):
    """Where the headers stand, captions left out, and their first slot in a row of a grid."""

    lefts: Sequence[int]
    rights: Sequence[int]
    first: int

    def above(self, left: int, right: int) -> range:
        return range(bisect_right(self.rights, left), bisect_left(self.lefts, right))


class _Word(NamedTuple):
    text: str
    left: int
    right: int

    @property
    def is_value(self) -> bool:
        text = self.text
        return text == "*" or text[0] in "'\"" or words.is_number(words.split_unit(text)[0])


class CommentLine:
    """A line of a comment, with its mark counting as blanks."""

    def __init__(self, line: str) -> None:
        self._line = line = line.expandtabs(TAB_SIZE) if len(line) <= _MAX_LINE else ""
        parts = _PARTS.match(line)
        assert parts
        self._mark, self._start, self._tail = parts[1], parts.start(2), parts[3].rstrip(" ")
        self._words = [_Word(w[0], *w.span()) for w in _WORD.finditer(line, *parts.span(2))]
        self._phrases: list[list[_Word]] = []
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
        values = sum(word.is_value for word in self._words[count_of_words == 2 :])
        if values * 2 >= count_of_words:
            return True
        if cells == count_of_words:
            return count > 1 and min(count, 3) <= cells <= count + 1
        are_short = max(map(len, self._phrases)) <= _MAX_LABEL_WORDS
        return values > 0 and are_short and 3 <= cells <= count + 1

    def under(self, columns: RemarkColumns) -> Remark | None:
        """None for prose, and if some word has no column to itself."""
        if not self._words or len(self._mark) > 2:
            return None
        cells = [cell for phrase in self._phrases for cell in self._cells(phrase, columns)]
        label = self._label(cells, columns) if columns.first else None
        entries = cells[bool(label) :]
        found = [columns.above(cell.left, cell.right) for cell in entries]
        if self._is_first_index(cells[0], columns) and not found[0]:
            found[0] = range(1)
        # A mark that was typed in front has shifted the row. If it is full, the order settles it.
        in_order = all(not each or each == range(at, at + 1) for at, each in enumerate(found))
        if in_order and len(found) == len(columns.lefts) and self.seems_tabular(len(found)):
            found = [range(at, at + 1) for at in range(len(found))]
        slots = [columns.first + each.start for each in found if len(each) == 1]
        if len(set(slots)) < len(entries) or not any(slots):
            return None
        if not self._reads_as_row(label, entries, len(slots) == len(columns.lefts)):
            return None
        texts = [label.text if label else ""] + [""] * (columns.first + len(columns.lefts) - 1)
        for slot, cell in zip(slots, entries, strict=True):
            texts[slot] = cell.text
        return Remark(self._mark, texts, self._tail)

    def _is_first_index(self, cell: _Word, columns: RemarkColumns) -> bool:
        """Of a composite table, though the mark and a blank may have pushed it off its header."""
        is_first = not columns.first and cell.left == self._words[0].left
        return is_first and cell.left <= columns.lefts[0] + len(self._mark) + 1

    def _joined(self, run: list[_Word]) -> _Word:
        return _Word(self._line[run[0].left : run[-1].right], run[0].left, run[-1].right)

    def _cells(self, phrase: list[_Word], columns: RemarkColumns) -> Iterator[_Word]:
        """Words that are one blank apart are one cell, unless they stand in different places."""
        leads = bool(columns.first) and phrase[0] is self._words[0]
        before = sum(word.right <= columns.lefts[0] for word in phrase) if leads else 0
        whole = self._joined(phrase)
        numbers = any(one.is_value and other.is_value for one, other in pairwise(phrase))
        above = columns.above(whole.left, whole.right)
        is_first_index = self._is_first_index(whole, columns)
        in_one = (above.stop <= 1 if is_first_index else len(above) == 1) and not numbers
        if in_one and not (before and whole.left - self._start <= 2):
            yield whole
        else:
            yield from [self._joined(phrase[:before])] if before else ()
            yield from phrase[before:]

    def _label(self, cells: list[_Word], columns: RemarkColumns) -> _Word | None:
        first = cells[0]
        if first.right <= columns.lefts[0] or len(cells) > len(columns.lefts):
            return first
        # It reaches under the first column: a long identifier, or a wide entry.
        at_margin = first.left < columns.lefts[0] and first.left - self._start <= 2
        return first if at_margin and not first.is_value else None

    def _reads_as_row(self, label: _Word | None, entries: list[_Word], is_full: bool) -> bool:
        if label and len(_WORD.findall(label.text)) > _MAX_LABEL_WORDS:
            return False
        texts = [cell for cell in entries if not cell.is_value]
        if texts and not self._is_spaced:
            return False
        ends = {word.right for word in self._words}
        runs_on = any(cell.left - 1 in ends or not _WORD.fullmatch(cell.text) for cell in texts)
        has_values = len(texts) < len(entries)
        is_short = all(len(cell.text) <= _MAX_TEXT for cell in texts)
        return has_values or (is_short and (is_full or not runs_on))
