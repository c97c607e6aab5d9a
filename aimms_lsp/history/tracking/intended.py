"""This keeps the states of the text that are known to be meant, however it comes to them."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from aimms_lsp.history.tracking.continued_lines import ContinuedLine
from aimms_lsp.syntax.document import Document


class IntendedText(NamedTuple):
    """These are the hashes of some lines, by number. They are meant only under these `headers`."""

    lines: dict[int, int]
    headers: dict[int, int]


def state(lines: Iterable[tuple[int, str]], headers: Iterable[tuple[int, str]]) -> IntendedText:
    return IntendedText(*({at: hash(text) for at, text in each} for each in (lines, headers)))


class Intended:
    """This is what our own edits would give, and where undo and redo lead after one was made."""

    def __init__(self) -> None:
        # Most offers are never taken, and must not crowd out the rest.
        self.offered: deque[IntendedText] = deque(maxlen=64)
        self.visited: deque[IntendedText] = deque(maxlen=64)

    def reached(self, document: Document, changes: list[ContinuedLine]) -> IntendedText | None:
        """The largest state that these changes have brought about."""
        states = sorted((*self.offered, *self.visited), key=lambda each: -len(each.lines))
        changed = {change.line: hash(change.text) for change in changes}
        for meant in (each for each in states if not changed.keys().isdisjoint(each.lines)):
            wanted = (pair for hashes in meant for pair in hashes.items())
            if all((changed.get(at) or hash(document.line(at))) == code for at, code in wanted):
                return meant
        return None
