"""These parts measure the server over stdio, as an editor meets it."""

import re
import time
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from statistics import median
from textwrap import indent

import inputs
from extremes import misspelt, names
from processes import pythons
from server_process import Client, span
from shapes import SHAPES
from tables import heading, row

_URI = "untitled:benchmark"
_LAST_DIGIT = re.compile(r"\d(?=[ ,;}]*$)")


def _with_typo(count: int) -> str:
    """Each name stands in ten rows, and once in the middle it is misspelt."""
    labels = [name for name in names(count // 10) for _ in range(10)]
    labels[count // 2] = misspelt(labels[count // 2])
    rows = (f"{label:<14}{2020 + n % 10}{n % 97:>8}.5\n" for n, label in enumerate(labels))
    return f"COMPOSITE TABLE\n{'d':<14}y{'Cost':>13}\n{''.join(rows)};\n"


def _model(rows: int) -> str:
    body = indent(inputs.table(rows, 5), "\t\t\t")
    return f"Model M {{\n\tProcedure Fill {{\n\t\tBody: {{\n{body}\t\t}}\n\t}}\n}}\n"


_FILES: dict[str, Callable[[int], str]] = {
    "rows of a table": lambda count: inputs.table(count, 5),
    "rows of a composite table": inputs.composite,
    "items of a list": lambda count: inputs.as_list(inputs.table(count // 9, 10)),
    "rows in a model": _model,
    "rows, beside a typo": _with_typo,
    "small statements": lambda count: SHAPES["small statements"](count * 84),
}


def _keystroke(client: Client, name: str, count: int) -> float:
    """The median time until the findings are published, around the middle of the file."""
    text = _FILES[name](count)
    found = client.open(_URI, text, "aimms" if "model" in name else "aimms-data")
    assert "typo" not in name or "likely-typo" in [each["code"] for each in found]
    lines, times = text.split("\n"), []
    near = range(len(lines) // 2, len(lines))
    places = ((n, digit.start()) for n in near if (digit := _LAST_DIGIT.search(lines[n])))
    for _, (line, column) in zip(range(8), places, strict=False):
        for typed in "1234":
            start = time.perf_counter()
            client.change(_URI, span(line, column, line, column + 1), typed)
            times.append(time.perf_counter() - start)
    client.close_file(_URI)
    return median(times)


def keystrokes(options: Namespace) -> None:
    counts = int(2_000 * options.scale), int(40_000 * options.scale)
    other = ["times as fast"] * bool(options.against)
    heading("a keystroke among", *(f"{count:,}" for count in counts), "ratio", *other)
    ours, *others = clients = list(map(Client, pythons(options)))
    for client in clients:
        # After its first file, a server prepares its other features.
        _keystroke(client, "rows of a table", 1000)
    time.sleep(3)
    for name in (name for name in _FILES if options.only in name):
        few, many = (_keystroke(ours, name, count) for count in counts)
        speeds = (f"{_keystroke(each, name, counts[1]) / many:.2f}" for each in others)
        row(name, f"{few * 1000:.1f} ms", f"{many * 1000:.1f} ms", f"{many / few:.1f}", *speeds)
    for client in clients:
        client.close()


def memory(options: Namespace) -> None:
    text, times = inputs.table(36_000, 10), int(20 * options.scale)
    marks = 1, times // 4, times // 2, times
    heading(f"the server's memory, after opening and closing {len(text) / 1e6:.0f} MB", *marks)
    for name, python in zip(("this version", "the other"), pythons(options), strict=False):
        client, sizes = Client(python), []
        for _ in range(times):
            client.open(_URI, text)
            client.close_file(_URI)
            status = Path(f"/proc/{client.process.pid}/status").read_text("ascii")
            sizes.append(int(status.split("VmRSS:")[1].split()[0]) / 1024)
        client.close()
        row(name, *(f"{sizes[mark - 1]:.0f} MB" for mark in marks))
