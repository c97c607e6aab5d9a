"""`diff` beside exporting both files, and at ten times the largest real file.

python benchmarks/diffs.py --corpus DIR [speed] [scaling]
"""

import argparse
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import inputs
from aimms_lsp import format_text
from aimms_lsp.source.encoding import decode
from processes import COMMAND, measure
from tables import heading, row

# The last digit of a decimal number in a table.
_DIGIT = re.compile(r"(?<=\.\d)(\d*)(\d)(?= |$)", re.MULTILINE)


def _revalued(text: str, count: int) -> str:
    return _DIGIT.sub(lambda found: found[1] + str((int(found[2]) + 1) % 10), text, count=count)


def _slipped(text: str) -> str:
    """A name in front of the others in the header of a generated table."""
    return text.replace("col0", "more" + "col0".rjust(inputs.CELL_WIDTH), 1)


EDITS: dict[str, Callable[[str], str]] = {
    "one value": lambda text: _revalued(text, 1),
    "formatted": lambda text: format_text(text).text,
    "every value": lambda text: _revalued(text, 0),
}


def _largest(corpus: Path, count: int) -> dict[str, str]:
    files = sorted(filter(Path.is_file, corpus.glob("*/**/*")), key=lambda p: -p.stat().st_size)
    return {path.name: decode(path.read_bytes())[0] for path in files[:count]}


def _written(folder: Path, *texts: str) -> list[Path]:
    paths = [folder / "old.txt", folder / "new.txt"]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text.encode())
    return paths


def speed(folder: Path, corpus: Path) -> None:
    heading("file", "change", "`diff`", "÷ exporting both", "as JSON, ÷ exporting both")
    for name, text in (_largest(corpus, 2) | {"generated": inputs.table(11_000, 10)}).items():
        worst = {"every row slipped": _slipped} if name == "generated" else {}
        for change, edit in (EDITS | worst).items():
            paths = _written(folder, text, edit(text))
            export = sum(measure(COMMAND, "export", path, repeat=1).cpu for path in paths)
            full, json = (
                measure(COMMAND, "diff", "--output-format", form, *paths, repeat=1).cpu
                for form in ("full", "json")
            )
            row(name, change, f"{full:.2f} s", f"{full / export:.2f}", f"{json / export:.2f}")


def _copies(text: str, count: int) -> str:
    """Each copy assigns to identifiers of its own."""
    name = re.compile(r"(?m)^[ \t]*\w(?=\w*(?:\([^)\n]*\))?\s*:=)")
    return "".join(name.sub(rf"\g<0>{copy}", text) + "\n" for copy in range(count))


def scaling(folder: Path, corpus: Path) -> None:
    (text,) = _largest(corpus, 1).values()
    bare = measure(COMMAND, "diff", *_written(folder, "A := 1 ;", "A := 2 ;"))
    heading("ten times the largest file", "CPU", "memory", "time grows by", "memory grows by")
    for change, edit in EDITS.items():
        one, ten = (
            measure(COMMAND, "diff", *_written(folder, old, edit(old)), repeat=1)
            for old in (_copies(text, 1), _copies(text, 10))
        )
        grown = (ten.memory - bare.memory) / (one.memory - bare.memory)
        size = f"{ten.memory / 1e6:.0f} MB"
        row(change, f"{ten.cpu:.1f} s", size, f"{ten.cpu / one.cpu:.1f}", f"{grown:.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["speed", "scaling"])
    parser.add_argument("--corpus", type=Path, required=True)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in (speed, scaling):
            if part.__name__ in options.parts:
                part(Path(scratch), options.corpus)
