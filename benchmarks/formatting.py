"""Format-on-save of the largest real file, and how `format` and `export` grow (Linux).

python benchmarks/formatting.py [--corpus DIR] [--released CHECKOUT] [--only save|growth]
"""

import argparse
import contextlib
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import inputs
from processes import COMMAND, measure
from server_process import Client, Message, span
from tables import heading, row


def cpu_of(client: Client) -> float:
    fields = Path(f"/proc/{client.process.pid}/stat").read_text(encoding="ascii").split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def save(text: str, checkout: Path) -> tuple[float, int, float]:
    """The server's CPU time until it has checked the formatted text, the edits, and the same time
    for a later save, after one more row has been disturbed."""
    with contextlib.chdir(checkout):
        client = Client()
    uri = "untitled:saved"
    asked = {"textDocument": {"uri": uri}, "options": {"tabSize": 4, "insertSpaces": True}}

    def timed() -> tuple[float, list[Message]]:
        start = cpu_of(client)
        edits = client.request("textDocument/formatting", asked)
        # As VS Code reports them: in one message, from the bottom up.
        changed = client.change_message(uri, None, "")
        changes = [{"range": each["range"], "text": each["newText"]} for each in reversed(edits)]
        changed["params"]["contentChanges"] = changes
        client.send(changed)
        client.wait_until_checked()
        return cpu_of(client) - start, edits

    client.open(uri, text)
    first, edits = timed()
    line = edits[-1]["range"]["end"]["line"]
    client.change(uri, span(line, 9999, line, 9999), " ")
    later = timed()[0]
    client.close()
    return first, len(edits), later


def copies(text: str, count: int) -> str:
    """Each with other identifiers, so that none assigns an entry twice."""
    left_side = re.compile(r"(?m)^([ \t]*)(?=\w+[ \t]*(?:\([^()]*\))?[ \t]*:=)")
    return "\n".join(left_side.sub(rf"\1c{copy}", text) for copy in range(count))


def growth(name: str, make: Callable[[int], str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{factor}.txt") for factor in (1, 10)]
        for path in paths:
            path.write_text(make(int(path.stem)), encoding="utf-8", newline="")
        for command in (["format", "--check"], ["export"]):
            one, ten = (measure(COMMAND, *command, path, repeat=1) for path in paths)
            ratios = f"{ten.cpu / one.cpu:.1f} ×", f"{ten.memory / one.memory:.1f} ×"
            row(
                f"`{command[0]}`, {name}",
                f"{one.cpu:.1f} s",
                f"{one.memory / 2**20:.0f} MB",
                *ratios,
            )


def main() -> None:
    here = Path(__file__).parents[1]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, default=here.parent / "shared/corpus")
    parser.add_argument("--released", type=Path, help="a checkout to compare with")
    parser.add_argument("--only", choices=("save", "growth"))
    options = parser.parse_args()
    largest = max(options.corpus.glob("*/**/*"), key=lambda path: path.stat().st_size)
    text = largest.read_bytes().decode("utf-8-sig", "replace")
    if options.only != "growth":
        heading(f"format-on-save of `{largest.name}`", "first save", "edits", "a later save")
        for mark, how in (("\ufeff", "with"), ("", "without")):
            for name, checkout in (("now", here), ("released", options.released)):
                if checkout:
                    first, edits, later = min(save(mark + text, checkout) for _ in range(2))
                    case = f"{name}, sent {how} its byte-order mark"
                    row(case, f"{first:.2f} s", f"{edits:,}", f"{later:.2f} s")
    if options.only != "save":
        heading(f"{len(text) / 1e6:.1f} MB", "time", "memory", "time at 10 ×", "memory at 10 ×")
        rows = len(text) // len(inputs.table(1000, 10)) * 1000
        growth(f"`{largest.name}`", lambda factor: copies(text, factor))
        growth("one table", lambda factor: inputs.table(rows * factor, 10))


if __name__ == "__main__":
    main()
