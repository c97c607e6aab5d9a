"""This has the lines that the user sees, their statements, and what a key makes of them."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from aimms_lsp.model.embedded import Embedding
from aimms_lsp.source.lines import TAB_SIZE, LineEdit, Position, advance, column_at
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import PlacedRun


class KeyOutcome(NamedTuple):
    """This is what a key does: an edit for each line, in order, and the selections after them."""

    edits: list[LineEdit]
    selections: list[tuple[Position, Position]]


class Text:
    """This is a file as a key sees it. In a model, `document` has only a part of each `line`."""

    def __init__(self, document: Document, embedding: Embedding) -> None:
        self._document, self._embedding = document, embedding
        self.line = partial(embedding.host_line, document)

    def margin(self, line: int) -> str:
        """What stands before position 0 of a line."""
        return self._embedding.margins.get(line, ("", ""))[0]

    def is_frozen(self, line: int) -> bool:
        return line in self._embedding.frozen

    def place(self, line: int) -> PlacedRun | None:
        """The statement that a line starts in. An open one goes on through blank lines."""
        if not self.line(line).strip():
            line = min(line, self._document.last_line)
        found = self._document.run_at(Position(line, 0))
        is_past = found and found.run.step.closes and line >= found.line + found.run.line_count
        return None if is_past else found

    def position(self, place: Position, margin: str) -> int:
        """The AIMMS position of a place in a line."""
        return advance(0, self.line(place.line)[len(margin) : place.column])

    def outcome(
        self,
        lines: Mapping[int, str],
        margin: str,
        selections: list[tuple[int, int, int]],
        trims: bool = False,
    ) -> KeyOutcome:
        """For new lines, and selections as a line with two positions.

        Unless it `trims`, blanks at the end of a selection's line are no reason for an edit.
        """
        new = {number: margin + line for number, line in lines.items()}
        for number in (*lines, *(s[0] for s in selections)):
            old = self.line(number)
            shown = old[len(margin) :].expandtabs(TAB_SIZE)
            reach = [right for line, _, right in selections if line == number]
            wanted = lines.get(number, shown).ljust(max(reach, default=0))
            if reach and not trims and shown.rstrip(" ") == wanted.rstrip(" "):
                wanted = max(shown, wanted, key=len)
            new[number] = margin + wanted
            if wanted == shown and (old.startswith(margin) or not reach):
                del new[number]
        edits = [LineEdit(number, number + 1, [new[number]]) for number in sorted(new)]

        def place(line: int, position: int) -> Position:
            text = new.get(line, self.line(line))[len(margin) :]
            return Position(line, len(margin) + column_at(text, position))

        return KeyOutcome(
            edits, [(place(n, left), place(n, right)) for n, left, right in selections]
        )
