"""`check` and `format` beside `pandas.read_fwf` and `str.split`, as ratios within one run.

python benchmarks/batch.py [speed] [small] [scaling] [--corpus DIR]
"""

import argparse
import compileall
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import aimms_lsp
import inputs
from processes import COMMAND, measure

SHAPES: dict[str, Callable[[int], str]] = {
    "wide, 40,000 × 50": lambda share: inputs.table(40_000 // share, 50),
    "tall, 300,000 × 5": lambda share: inputs.table(300_000 // share, 5),
    "composite, 300,000 rows": lambda share: inputs.composite(300_000 // share),
    "list, 500,000 items": lambda share: inputs.long_list(500_000 // share),
}


def cpu_time(work: Callable[[], object], repeat: int = 3) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(repeat))


def split_lines(*paths: Path) -> None:
    for path in paths:
        with path.open(encoding="utf-8", errors="replace") as file:
            for line in file:
                line.split()


def read_fwf(path: Path) -> float:
    import pandas

    header = path.read_text().split("\n", 2)[1]
    widths = [inputs.LABEL_WIDTH] + [inputs.CELL_WIDTH] * (len(header) // inputs.CELL_WIDTH)
    return cpu_time(lambda: pandas.read_fwf(path, widths=widths, skiprows=1, index_col=0))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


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
        size, check = path.stat().st_size, measure(COMMAND, "check", path)
        # Formatting writes the file, so each run gets the original from standard input.
        layout = measure("sh", "-c", f"exec '{COMMAND}' format - < '{path}'", repeat=3)
        row(
            name,
            f"{size / 1e6:.0f} MB",
            f"{check.cpu:.2f} s",
            "" if name.startswith("list") else f"{read_fwf(path) / check.cpu:.1f}",
            f"{check.cpu / cpu_time(lambda path=path: split_lines(path)):.1f}",
            f"{layout.cpu / check.cpu:.1f}",
            f"{(check.memory - bare.memory) / size:.1f}",
        )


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
