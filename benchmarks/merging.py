"""`merge` at the size of the largest real file, and at ten times that.

python benchmarks/merging.py --corpus DIR
"""

import argparse
import re
import tempfile
from pathlib import Path

import inputs
from aimms_lsp import format_text
from aimms_lsp.source.encoding import decode
from processes import COMMAND, measure
from tables import heading, row

_DECIMAL = re.compile(r"(?<= )\d+\.\d\d+(?= |$)", re.MULTILINE)
_NAME = re.compile(r"(?m)^[ \t]*\w(?=\w*(?:\([^)\n]*\))?\s*:=)")


def _revalued(text: str, first: int) -> str:
    """Every thousandth decimal gets another last digit."""
    numbers = iter(range(len(text)))

    def changed(found: re.Match[str]) -> str:
        is_chosen = next(numbers) % 1000 == first
        return found[0][:-1] + str((int(found[0][-1]) + is_chosen) % 10)

    return _DECIMAL.sub(changed, text)


def _usage(folder: Path, base: str) -> tuple[float, float]:
    ours = format_text(base).text
    paths = [folder / name for name in ("base.txt", "ours.txt", "theirs.txt")]
    for path, text in zip(paths, (base, _revalued(ours, 0), _revalued(base, 500)), strict=True):
        path.write_bytes(text.encode())
    usage = measure(COMMAND, "merge", *paths, repeat=1)
    return usage.cpu, usage.memory


def main(folder: Path, corpus: Path) -> None:
    largest = max(filter(Path.is_file, corpus.glob("*/**/*")), key=lambda p: p.stat().st_size)
    real = decode(largest.read_bytes())[0].replace("\r\n", "\n")
    rows = len(real) * 100 // len(inputs.table(100, 10))
    shapes = {
        f"copies of {largest.name}": lambda count: "".join(
            _NAME.sub(rf"\g<0>{copy}", real) + "\n" for copy in range(count)
        ),
        "one table of that size": lambda count: inputs.table(rows * count, 10),
    }
    heading("file", "CPU", "memory", "ten times: time grows by", "memory grows by")
    for name, text in shapes.items():
        one, ten = (_usage(folder, text(count)) for count in (1, 10))
        grown = (f"{large / small:.1f}" for small, large in zip(one, ten, strict=True))
        row(name, f"{one[0]:.1f} s", f"{one[1] / 1e6:.0f} MB", *grown)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), parser.parse_args().corpus)
