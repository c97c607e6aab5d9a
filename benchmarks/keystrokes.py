"""What the server takes to answer, over stdio, at 2,000 and at 200,000 rows. Memory needs Linux.

python benchmarks/keystrokes.py [SHAPE…]
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from textwrap import indent

import inputs
from server_process import Client, span
from tables import heading, row

URI = "untitled:benchmark"


def model(rows: int, declarations: int) -> str:
    """Its table comes first, and each declaration takes three lines."""
    body = indent(inputs.table(rows, 5), "\t\t\t")
    nodes = (f"\tParameter P{n} {{\n\t\tIndexDomain: i;\n\t}}\n" for n in range(declarations))
    return (
        f"Model M {{\n\tProcedure Fill {{\n\t\tBody: {{\n{body}\t\t}}\n\t}}\n{''.join(nodes)}}}\n"
    )


SHAPES: dict[str, Callable[[int], str]] = {
    "table": lambda rows: inputs.table(rows, 5),
    "composite": inputs.composite,
    "list": inputs.long_list,
    "table.ams": lambda rows: model(rows, 10),
    "declarations.ams": lambda rows: model(1000, rows // 3),
}


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def peak_memory(client: Client) -> int:
    status = Path(f"/proc/{client.process.pid}/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 if status.exists() else 0


def everyday(client: Client, lines: list[str]) -> dict[str, float]:
    """Medians, over twenty places in the file."""
    times: dict[str, list[float]] = {}

    def note(name: str, work: Callable[[], object]) -> None:
        times.setdefault(name, []).append(timed(work))

    def edit(name: str, where: dict[str, object], text: str, findings: int | None = 0) -> None:
        start = time.perf_counter()
        found = client.change(URI, where, text)
        times.setdefault(name, []).append(time.perf_counter() - start)
        assert len(found) == findings or (findings is None and found), (name, found)

    def visit(line: int) -> None:
        text = lines[line]
        digit, key = len(text.rstrip(",")) - 1, len(text) - len(text.lstrip())
        edit("first keystroke in a row", span(line, digit, line, digit + 1), "1")
        for typed in "2345":
            edit("typing in a cell", span(line, digit, line, digit + 1), typed)
        for name, new, count in (
            ("adding or deleting a row", text[:key] + "x" + text[key + 1 :], 0),
            ("making or clearing a duplicate", lines[10], 1),
        ):
            for _ in range(2):
                edit(name, span(line, 0, line, 0), new + "\n", count)
                edit(name, span(line, 0, line + 1, 0), "")
        if ":" not in text:
            width, gap = inputs.CELL_WIDTH, text.index(" ", key + 10)
            edit("pushing entries aside", span(line, gap, line, gap), " " * width, None)
            edit("typing while they are", span(line, key, line, key + 1), text[key], None)
            edit("taking that back", span(line, gap, line, gap + width), "")
        note("hover", lambda: client.at("textDocument/hover", URI, line + 9, digit))
        visible = {"textDocument": {"uri": URI}, "range": span(line, 0, line + 60, 0)}
        note("range tokens", lambda: client.request("textDocument/semanticTokens/range", visible))

    size = next(n for n, text in enumerate(lines) if text.endswith(";"))
    for place in range(20):
        line = size // 4 + place * size // 30
        visit(next(n for n in range(line, line + 99) if len(lines[n]) > 40 or ":" in lines[n]))
        if (code := len(lines) - 4 - 3 * (place % 9)) > size:
            end = len(lines[code]) - 1
            edit("typing in a declaration", span(code, end, code, end), "x")
            edit("a new line there", span(code, 0, code, 0), "\n")
            edit("a new line there", span(code, 0, code + 1, 0), "")
    return {name: median(values) for name, values in times.items()}


def upheavals(client: Client, lines: list[str], opening: float) -> None:
    end = len(lines[1])
    edits = {
        "renaming a column": (span(1, end, 1, end), "x", span(1, end, 1, end + 1)),
        "shifting the header off every entry": (span(1, 0, 1, 0), " " * 5, span(1, 0, 1, 5)),
        "opening `/*`": (span(5, 0, 5, 0), "/*", span(5, 0, 5, 2)),
    }
    heading("in 200,000 rows", "÷ opening the file", "undoing it ÷ opening", "hover meanwhile")
    for name, (where, text, undo) in edits.items():
        start = time.perf_counter()
        client.send(client.change_message(URI, where, text))
        client.wait_until_checked()
        doing = time.perf_counter() - start
        start = time.perf_counter()
        client.send(client.change_message(URI, undo, ""))
        time.sleep(0.02)
        hover = timed(lambda: client.at("textDocument/hover", URI, 150_000, 18))
        client.wait_until_checked()
        undoing = time.perf_counter() - start
        row(name, f"{doing / opening:.2f}", f"{undoing / opening:.2f}", f"{hover * 1000:.0f} ms")
    burst = [client.change_message(URI, span(1, end, 1, end), "x") for _ in range(20)]
    cost = timed(lambda: (client.send(*burst), client.wait_until_checked()))
    row("a burst of 20 header keystrokes", f"{cost / opening:.2f}", "", "")


def run(shape: str) -> None:
    results = []
    for rows in (2_000, 200_000):
        client, text = Client(), SHAPES[shape](rows)
        language = "aimms" if shape.endswith(".ams") else "aimms-data"
        client.open(URI + "-warm-up", SHAPES[shape](2_000), language)
        bare = peak_memory(client)
        opening = timed(partial(client.open, URI, text, language))
        time.sleep(1)
        results.append(everyday(client, text.split("\n")))
        memory = (peak_memory(client) - bare) / len(text)
        if rows > 2_000:
            heading(shape, "2,000 rows", "200,000 rows", "ratio")
            for name, few in results[0].items():
                many = results[1][name]
                row(name, f"{few * 1000:.2f} ms", f"{many * 1000:.2f} ms", f"{many / few:.1f}")
            row("opening", "", f"{opening * 1000:.0f} ms", "")
            row("peak memory ÷ size", "", f"{memory:.1f}", "")
            if shape == "table":
                upheavals(client, text.split("\n"), opening)
        client.close()


if __name__ == "__main__":
    for name in sys.argv[1:] or SHAPES:
        run(name)
