"""This says what an edit did to one line."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aimms_lsp.source.lines import TAB_SIZE, advance, from_units, to_units


class LineChange(NamedTuple):
    """In a change, `text` took the place of the old line from `start` up to `end`."""

    start: int
    end: int
    text: str


def changes_from(
    before: str, after: str, splices: Iterable[tuple[int, int, int]], encoding: str
) -> list[LineChange]:
    """Sums up splices, each a start, a length removed and a length inserted, in LSP units.

    The result is empty if they do not lead from `before` to `after`.
    """
    old_length = to_units(before, len(before), encoding)
    origins: list[int | None] = list(range(old_length))
    for start, removed, inserted in splices:
        origins[start : start + removed] = [None] * min(inserted, 4 * len(after))
    if len(origins) != to_units(after, len(after), encoding):
        return []
    kept = [(old, new) for new, old in enumerate(origins) if old is not None]
    changes, done_old, done_new, rebuilt = [], 0, 0, before
    for old, new in (*kept, (old_length, len(origins))):
        if old > done_old or new > done_new:
            start, end = (from_units(before, at, encoding) for at in (done_old, old))
            text = after[from_units(after, done_new, encoding) : from_units(after, new, encoding)]
            changes.append(LineChange(start, end, text))
        done_old, done_new = old + 1, new + 1
    for start, end, text in reversed(changes):
        rebuilt = rebuilt[:start] + text + rebuilt[end:]
    return changes if rebuilt == after != before else []


class EditedLine:
    """This is a line before and after an edit, less its `margin`, with the old tabs as blanks."""

    def __init__(self, before: str, changes: list[LineChange], margin: int) -> None:
        self._raw = before = before[margin:]
        self._raw_changes = [
            LineChange(max(start - margin, 0), max(end - margin, 0), text[max(margin - start, 0) :])
            for start, end, text in changes
        ]
        self.before = before.expandtabs(TAB_SIZE)
        self.changes = [
            LineChange(
                advance(0, before[:start]), advance(0, before[:end]), text.replace("\t", " ")
            )
            for start, end, text in self._raw_changes
        ]
        # For each character afterwards, the position that it had, or at which it was typed.
        self._positions: list[int] = []
        self._indices: dict[int, int] = {}
        self.after, done = "", 0
        for start, end, text in (*self.changes, LineChange(len(self.before), len(self.before), "")):
            self._indices |= {at: len(self.after) + at - done for at in range(done, start)}
            self._positions += range(done, start + len(text))
            self.after += self.before[done:start] + text
            done = end

    def placed_changes(self) -> Iterator[tuple[LineChange, int]]:
        """Each with the index at which its text starts afterwards."""
        growth = 0
        for change in self.changes:
            yield change, change.start + growth
            growth += len(change.text) - (change.end - change.start)

    def survivors(self, left: int, right: int) -> list[int]:
        """Where the characters at these positions are afterwards, but for the blanks."""
        kept = (at for at in range(left, right) if at in self._indices and self.before[at] != " ")
        return [self._indices[at] for at in kept]

    def is_blank(self, change: LineChange) -> bool:
        return not (change.text + self.before[change.start : change.end]).strip(" ")

    def index(self, column: int) -> int:
        """The index in `after` of a column of the editor's line."""
        column, growth = max(column, 0), 0
        for raw, (change, start) in zip(self._raw_changes, self.placed_changes(), strict=True):
            if column - growth < raw.start:
                return start - change.start + advance(0, self._raw[: column - growth])
            if column - growth <= raw.start + len(raw.text):
                return start + column - growth - raw.start
            growth += len(raw.text) - (raw.end - raw.start)
        return len(self.after) - len(self.before) + advance(0, self._raw[: column - growth])

    def position(self, index: int) -> int:
        """The position that a cursor has if nothing before it moves."""
        return self._positions[min(index, len(self._positions)) - 1] + 1 if index else 0
