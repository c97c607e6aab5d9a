"""How `import` grows, from the size of the largest real file to ten times that.

python benchmarks/importing.py [--corpus DIR] [--share FRACTION]
"""

import argparse
import csv
import io
import random
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import openpyxl

from processes import COMMAND, measure
from tables import heading, row

Rows = Iterator[list[object]]


def number(chance: random.Random) -> float:
    return round(chance.uniform(-999, 9999), 3)


def grid(entries: int) -> Rows:
    chance = random.Random(1)
    yield ["depot", *(f"c{at}" for at in range(50))]
    for at in range(entries // 50):
        yield [f"depot {at}", *(number(chance) for _ in range(50))]


def long_form(entries: int) -> Rows:
    chance = random.Random(1)
    yield ["d", "c", "Cost"]
    for at in range(entries):
        yield [f"depot {at // 50}", f"c{at % 50}", number(chance)]


def composite(entries: int) -> Rows:
    chance = random.Random(1)
    yield ["d", "y", "Cost", "Stock", "Rate", "Size"]
    for at in range(entries // 4):
        yield [f"depot {at // 30}", 2020 + at % 30, *(number(chance) for _ in range(4))]


def save(rows: Rows, path: Path) -> Path:
    if path.suffix == ".xlsx":
        workbook = openpyxl.Workbook(write_only=True)
        sheet = workbook.create_sheet()
        for cells in rows:
            sheet.append(cells)
        workbook.save(path)
    else:
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    return path


def copies(exported: list[list[str]], count: int) -> Rows:
    """Each copy has other elements, so that the statements grow and not their number."""
    yield [*exported[0]]
    for copy in range(count):
        for name, first, *rest in exported[1:]:
            yield [name, f"{first}_{copy}" if first and copy else first, *rest]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, default=Path(__file__).parents[2] / "shared/corpus")
    parser.add_argument("--share", type=float, default=1, help="of the entries, for a quick run")
    options = parser.parse_args()
    largest = max(options.corpus.glob("*/**/*"), key=lambda path: path.stat().st_size)
    output = subprocess.run(
        [COMMAND, "export", largest, "--to=csv"], capture_output=True, check=True
    )
    exported = list(csv.reader(io.StringIO(output.stdout.decode(), newline="")))
    exported = exported[: int(len(exported) * options.share)]
    entries = len(exported) - 1
    shapes = [
        (f"the export of `{largest.name}`", lambda n: copies(exported, n), ".csv", []),
        ("a grid", lambda n: grid(n * entries), ".csv", ["--as=Cost(d,c)"]),
        ("a row for each entry", lambda n: long_form(n * entries), ".csv", ["--as=Cost(d,c)"]),
        ("a composite table", lambda n: composite(n * entries), ".csv", ["--composite"]),
        ("a grid in `.xlsx`", lambda n: grid(n * entries), ".xlsx", ["--as=Cost(d,c)"]),
    ]
    heading(f"{entries:,} entries", "time", "memory", "time at 10 ×", "memory at 10 ×")
    with tempfile.TemporaryDirectory() as folder:
        for name, rows, suffix, arguments in shapes:
            usages = []
            for factor in (1, 10):
                path, result = save(rows(factor), Path(folder, "in" + suffix)), Path(folder, "out")
                usages.append(
                    measure(COMMAND, "import", path, "--output", result, *arguments, repeat=1)
                )
                # A refusal would be quick too, and would leave no file.
                result.unlink()
            one, ten = usages
            growth = f"{ten.cpu / one.cpu:.1f} ×", f"{ten.memory / one.memory:.1f} ×"
            row(name, f"{one.cpu:.1f} s", f"{one.memory / 2**20:.0f} MB", *growth)


if __name__ == "__main__":
    main()
