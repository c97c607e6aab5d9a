"""What a key costs with the editing aids on, over stdio, at 2,000 and at 200,000 rows.

python benchmarks/editing_aids.py
"""

import time
from collections import defaultdict
from statistics import median
from typing import Any

import inputs
from server_process import Client, position, span
from tables import heading, row

URI = "untitled:benchmark"
SHAPES = {"table": lambda rows: inputs.table(rows, 5), "composite": inputs.composite}


class Editor:
    """Sends what the VS Code extension sends, and waits for the findings too."""

    def __init__(self, text: str) -> None:
        self.client, self.lines, self.version = Client(), text.split("\n"), 1
        self.times: dict[str, list[float]] = defaultdict(list)
        start = time.perf_counter()
        self.client.open(URI, text)
        self.opening = time.perf_counter() - start

    def ask(self, method: str, **params: Any) -> Any:
        document = {"uri": URI, "version": self.version}
        return self.client.request(method, {"textDocument": document, **params})

    def change(self, where: dict[str, Any], text: str) -> None:
        start, end = where["start"], where["end"]
        head, tail = self.lines[start["line"]], self.lines[end["line"]]
        edited = head[: start["character"]] + text + tail[end["character"] :]
        self.lines[start["line"] : end["line"] + 1] = edited.split("\n")
        self.version += 1
        self.client.send(self.client.change_message(URI, where, text))

    def type(self, name: str, line: int, column: int, removed: int, text: str) -> None:
        start, before = time.perf_counter(), self.lines[line]
        self.change(span(line, column, line, column + removed), text)
        edited = {"line": line, "before": before, "splices": [[column, removed, len(text)]]}
        cursor = position(line, column + len(text))
        outcome = self.ask("aimms/keepColumns", lines=[edited], positions=[cursor], typed=True)
        for edit in reversed(outcome["edits"] if outcome else []):
            self.change(edit["range"], edit["newText"])
        self.client.wait_until_checked()
        self.ask("aimms/cell", position=cursor)
        self.ask("aimms/rowsInView", first=line - 60, last=line + 60)
        if text.isalpha():
            self.ask("textDocument/completion", position=cursor)
        self.times[name].append(time.perf_counter() - start)

    def visit(self, share: float) -> None:
        line = int(len(self.lines) * share)
        line = next(
            n
            for n in range(line, line + 99)
            if self.lines[n][25:29].strip() and len(self.lines[n]) > 39
        )
        self.type("deleting a digit", line, 28, 1, "")
        self.type("typing a digit", line, 29, 0, "7")
        self.type("a letter, with completion", line, 0, 0, "x")
        start = time.perf_counter()
        self.ask("aimms/key", key="next", arrival="typing", position=position(line, 1))
        self.times["Tab"].append(time.perf_counter() - start)

    def widen(self) -> None:
        self.type("widening a column", len(self.lines) // 2, 0, 0, "A_much_longer_name_")
        for _ in range(3):
            self.type("a letter in the header", 1, len(self.lines[1]), 0, "x")


def run(shape: str) -> None:
    editors = [Editor(SHAPES[shape](rows)) for rows in (2_000, 200_000)]
    for place in range(20):
        for editor in editors:
            editor.visit(0.25 + place / 30)
    for editor in editors:
        editor.widen()
        editor.client.close()
    heading(shape, "2,000 rows", "200,000 rows", "ratio")
    for name in editors[0].times:
        few, many = (median(editor.times[name]) for editor in editors)
        row(name, f"{few * 1000:.1f} ms", f"{many * 1000:.1f} ms", f"{many / few:.1f}")
    row("opening", *(f"{editor.opening * 1000:.0f} ms" for editor in editors), "")


if __name__ == "__main__":
    for name in SHAPES:
        run(name)
