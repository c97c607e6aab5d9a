"""`check` and `format` beside `pandas.read_fwf` and `str.split`, as ratios within one run.

python benchmarks/batch.py [speed] [small] [scaling] [--corpus DIR]
"""

import argparse
import compileall
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas

import aimms_lsp
import inputs
from processes import COMMAND, measure
from tables import heading, row

SHAPES: dict[str, Callable[[int], str]] = {
    "wide, 40,000 × 50": lambda share: inputs.table(40_000 // share, 50),
    "tall, 300,000 × 5": lambda share: inputs.table(300_000 // share, 5),
    "composite, 300,000 rows": lambda share: inputs.composite(300_000 // share),
    "list, 500,000 items": lambda share: inputs.long_list(500_000 // share),
}


def cpu_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def floor(path: Path) -> None:
    with path.open(encoding="utf-8") as file:
        for line in file:
            line.split()


def read_fwf(path: Path) -> None:
    with path.open(encoding="utf-8") as file:
        header = [file.readline(), file.readline()][1]
    widths = [inputs.LABEL_WIDTH] + [inputs.CELL_WIDTH] * (len(header) // inputs.CELL_WIDTH)
    pandas.read_fwf(path, widths=widths, skiprows=1, index_col=0)


def written(folder: Path, text: str) -> Path:
    (folder / "input.txt").write_text(text)
    return folder / "input.txt"


def speed(folder: Path) -> None:
    bare = measure(COMMAND, "check", written(folder, "A := 1 ;"))
    heading(
        "file",
        "size",
        "`check`",
        "`read_fwf` ÷ `check`",
        "`check` ÷ floor",
        "`format` ÷ `check`",
        "memory ÷ size",
    )
    for name, make in SHAPES.items():
        path = written(folder, make(1))
        size, is_table = path.stat().st_size, not name.startswith("list")
        # In turns, since the speed of a machine drifts.
        rounds = [_one_round(path, is_table) for _ in range(5)]
        check, memory, layout, split, loading = map(min, zip(*rounds, strict=True))
        row(
            name,
            f"{size / 1e6:.0f} MB",
            f"{check:.2f} s",
            f"{loading / check:.1f}" if is_table else "",
            f"{check / split:.1f}",
            f"{layout / check:.1f}",
            f"{(memory - bare.memory) / size:.1f}",
        )


def _one_round(path: Path, is_table: bool) -> tuple[float, ...]:
    check = measure(COMMAND, "check", path, repeat=2)
    # Formatting writes the file, so each run gets the original from standard input.
    layout = measure("sh", "-c", f"exec '{COMMAND}' format - < '{path}'", repeat=1)
    split = min(cpu_time(partial(floor, path)) for _ in range(2))
    loading = cpu_time(partial(read_fwf, path)) if is_table else 0
    return check.cpu, check.memory, layout.cpu, split, loading


def small(folder: Path, corpus: Path | None) -> None:
    many = folder / "many"
    many.mkdir()
    for number in range(2000):
        (many / f"{number}.txt").write_text(inputs.small_file(number))
    python = measure(sys.executable, "-c", "pass", repeat=30)
    one = measure(COMMAND, "check", many / "0.txt", repeat=30)
    heading("`check` on", "CPU", "wall", "ratio")
    row(
        "one small file",
        f"{one.cpu:.3f} s",
        f"{one.wall:.3f} s",
        f"{one.cpu / python.cpu:.1f} × `python -c pass`",
    )
    for name, where in (("2,000 small files", many), ("the corpus", corpus)):
        if where:
            usage = measure(COMMAND, "check", where, repeat=3)
            row(
                name,
                f"{usage.cpu:.2f} s",
                f"{usage.wall:.2f} s",
                f"{usage.cpu / usage.wall:.1f} cores busy",
            )


def scaling(folder: Path) -> None:
    bare = measure(COMMAND, "check", written(folder, "A := 1 ;"))
    pairs = {name: (make(10), make(1)) for name, make in SHAPES.items()}
    less, more = inputs.extremes(500_000), inputs.extremes(5_000_000)
    pairs |= {name: (less[name], more[name]) for name in less}
    heading("ten times the input", "size", "CPU", "time grows by", "memory grows by")
    for name, texts in pairs.items():
        one, ten = (measure(COMMAND, "check", written(folder, text), repeat=2) for text in texts)
        grown = (ten.memory - bare.memory) / max(one.memory - bare.memory, 2**20)
        row(
            name,
            f"{len(texts[1]) / 1e6:.1f} MB",
            f"{ten.cpu:.2f} s",
            f"{ten.cpu / one.cpu:.1f}",
            f"{grown:.1f}",
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["speed", "small", "scaling"])
    parser.add_argument("--corpus", type=Path)
    options = parser.parse_args()
    # As after an installation, whatever PYTHONDONTWRITEBYTECODE says.
    compileall.compile_dir(Path(aimms_lsp.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        if "speed" in options.parts:
            speed(Path(scratch))
        if "small" in options.parts:
            small(Path(scratch), options.corpus)
        if "scaling" in options.parts:
            scaling(Path(scratch))
