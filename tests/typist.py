"""An editor without a screen, which passes its keys on as the real clients do."""

import re

from aimms_lsp.editing.keyboard.line_changes import LineChange
from aimms_lsp.editing.keyboard.moves import Arrival, MoveKey, move
from aimms_lsp.editing.keyboard.repair import keep_columns
from aimms_lsp.editing.keyboard.text import Text
from aimms_lsp.source.lines import Position, apply_line_edits
from aimms_lsp.workspace.analysis import Analysis, Setup

KEYS = {"⇥": MoveKey.NEXT, "⇤": MoveKey.PREVIOUS, "⏎": MoveKey.DOWN}


class Typist:
    """In a text, `|` is the cursor, and `«` `»` enclose a selection."""

    def __init__(self, marked, is_model=False):
        self.is_model, self.arrival = is_model, Arrival.OTHER
        before = re.split("[|«]", marked)[0]
        self.line, self.start = before.count("\n"), len(before.rpartition("\n")[2])
        self.end = self.start + len("".join(re.findall("«(.*)»", marked)))
        self.text = re.sub("[|«»]", "", marked)

    @property
    def marked(self):
        lines = self.text.split("\n")
        line = lines[self.line]
        inside = f"«{line[self.start : self.end]}»" if self.end > self.start else "|"
        lines[self.line] = line[: self.start] + inside + line[self.end :]
        return "\n".join(lines)

    def view(self):
        analysis = Analysis(self.text, Setup(is_model=self.is_model))
        return Text(analysis.document, analysis.embedding)

    def apply(self, outcome):
        if outcome:
            self.text = apply_line_edits(self.text, outcome.edits)
            (self.line, self.start), (_, self.end) = outcome.selections[0]

    def replace(self, start, end, new, is_typed=True):
        lines = self.text.split("\n")
        before = lines[self.line]
        lines[self.line] = before[:start] + new + before[end:]
        self.text = "\n".join(lines)
        self.start = self.end = start + len(new)
        if lines[self.line] != before:
            edits = {self.line: (before, [LineChange(start, end, new)])}
            cursors = [Position(self.line, self.start)]
            self.apply(keep_columns(self.view(), edits, cursors, is_typed))
        self.arrival = Arrival.TYPING

    def type(self, keys):
        """`⌫` and `⌦` delete."""
        for key in keys:
            if key in KEYS:
                cursor = Position(self.line, self.start)
                outcome = move(self.view(), KEYS[key], cursor, self.arrival)
                assert outcome, f"{key} is not ours in\n{self.marked}"
                self.apply(outcome)
                self.arrival = Arrival.KEY
            elif key in "⌫⌦" and self.start == self.end:
                self.replace(max(self.start - (key == "⌫"), 0), self.end + (key == "⌦"), "")
            else:
                self.replace(self.start, self.end, key.strip("⌫⌦"))
        return self
