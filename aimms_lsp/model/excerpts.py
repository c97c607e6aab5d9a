"""This module says what is taken of one line of a model, and how to get back from it."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from sys import maxsize
from typing import NamedTuple

from aimms_lsp.syntax.stretches import replaced


class ExcerptRole(Enum):
    """A role says what a line of a model holds."""

    CODE = auto()
    ROW = auto()
    ITEMS = auto()
    HEAD = auto()


class Swap(NamedTuple):
    """A swap puts `text` in place of some columns of a line. `shown` are those to blame."""

    start: int
    end: int
    text: str = ""
    shown: tuple[int, int] | None = None


class LineExcerpt(NamedTuple):
    """An excerpt is a line of a model with `swaps`. A row has its table's `margin`.

    Lines in the thick of a table, a list or code have the `indentation` of their attribute.
    """

    role: ExcerptRole
    swaps: tuple[Swap, ...]
    margin: str = ""
    indentation: str | None = None

    def taken(self, line: str) -> str:
        for start, end, text, _ in reversed(self.swaps):
            line = line[:start] + text + line[end:]
        return line

    def _placed(self) -> Iterator[tuple[Swap, int]]:
        """Each swap, with its column in what is taken."""
        shift = 0
        for swap in self.swaps:
            yield swap, swap.start + shift
            shift += len(swap.text) - (swap.end - swap.start)

    def to_host(self, column: int, is_end: bool) -> int:
        shift = 0
        for swap, at in self._placed():
            after = at + len(swap.text)
            if column < at or (is_end and column == at and (at or swap.text)):
                break
            if swap.end == maxsize or column < after + (is_end and at < after):
                return swap.shown[is_end] if swap.shown else swap.start
            shift = swap.end - after
        return column + shift

    def from_host(self, column: int) -> int:
        shift = 0
        for swap, at in self._placed():
            if column < swap.end:
                return min(column + shift, at)
            shift = at + len(swap.text) - swap.end
        return column + shift

    def margins(self, line: str) -> tuple[str, str]:
        first, last = (self.swaps[0], self.swaps[-1]) if self.swaps else (Swap(0, 0), Swap(0, 0))
        before = line[: first.end] if first.start == 0 and not first.text else ""
        return self.margin or before, line[last.start :] if last.end == maxsize else ""

    def restored(self, line: str, new: str) -> str | None:
        """The model's line, with `new` for what was taken; None if text of our own has changed."""
        old = self.taken(line)
        changed = replaced(old, new)[0]
        pieces: list[str] = []
        done = 0
        for swap, at in self._placed():
            if swap.end == maxsize and not swap.text:
                at = len(new)
            elif at + len(swap.text) > changed.start:
                is_kept = at >= changed.stop
                at = at + len(new) - len(old) if is_kept else _find(new, old, swap, at)
            if at < done:
                return None
            is_margin = self.margin and swap.start == 0
            pieces += new[done:at], self.margin if is_margin else line[swap.start : swap.end]
            done = at + len(swap.text)
        return "".join(pieces) + new[done:]


def _find(new: str, old: str, swap: Swap, at: int) -> int:
    """Between two changes, a swap is known by its text, if the line has that as often as before."""
    if not swap.text or old.count(swap.text) != new.count(swap.text):
        return -1
    rest = new.split(swap.text, old.count(swap.text, 0, at) + 1)[-1]
    return len(new) - len(rest) - len(swap.text)


NOTHING = LineExcerpt(ExcerptRole.CODE, (Swap(0, maxsize),))
