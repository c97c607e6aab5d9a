"""What a model costs: a keystroke in an .ams file, and one data file checked under its project.

    python benchmarks/models.py [DATA_FILE OTHER_CHECKOUT]

A keystroke is given at two sizes. The data file is checked by this code and by another checkout.
"""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from aimms_lsp.engine.work import Effort
from aimms_lsp.rules.context import Options
from aimms_lsp.source.lines import Position
from aimms_lsp.workspace.analysis import Analysis, Setup

SIZES = (2_000, 200_000)
INDENT = " " * 12


def in_attribute(kind, key, lines):
    block = "".join(f"{INDENT}{line}\n" for line in lines)
    return f"    {kind} X {{\n        {key}: {{\n{block}        }}\n    }}\n"


def declarations(lines):
    plain = "    Parameter P{0} {{\n        IndexDomain: i;\n        Range: [0, 1];\n    }}\n"
    listed = (
        "    Set S{0} {{\n        Index: i{0};\n        Definition: data {{ a, b1 }};\n    }}\n"
    )
    # Real models have one list in about 400 lines.
    return "".join((plain if n % 100 else listed).format(n) for n in range(lines // 4))


SHAPES = {
    "declarations": declarations,
    "table": lambda lines: in_attribute(
        "Parameter",
        "InitialData",
        ["data table", "             a", *(f"r{n:<8}    1" for n in range(lines))],
    ),
    "list": lambda lines: in_attribute(
        "Parameter", "InitialData", ["data {", *(f"r{n} : 1," for n in range(lines)), "}"]
    ),
    "code": lambda lines: in_attribute(
        "Procedure",
        "Body",
        ["S := data { a };", 'read from file "a";', *(f"x{n} := y + 1;" for n in range(lines))],
    ),
}


def keystroke(text):
    """Milliseconds to type or delete a digit in the middle, or a line end, and check again."""
    analysis = Analysis(text, Setup(Options(in_model=True), None, True), Effort(live=True))
    analysis.findings()
    at = text.find("b1" if "b1" in text else "1", len(text) // 3) + 1
    place = Position(text.count("\n", 0, at), at - text.rfind("\n", 0, at) - 1)
    line_end = Position(place.line, len(analysis.line(place.line)))
    edits = [
        (place, place, "7"),
        (place, place._replace(column=place.column + 1), ""),
        (line_end, line_end, "\n"),
        (line_end, Position(place.line + 1, 0), ""),
    ]
    times = []
    for edit in edits * 10:
        start = time.process_time()
        analysis.edit(*edit)
        analysis.findings()
        times.append(time.process_time() - start)
    return median(times) * 1000


def one_file(path, checkout):
    """Seconds of processor time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(
        [sys.executable, "-m", "aimms_lsp", "check", path.name],
        cwd=path.parent,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        capture_output=True,
    )
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main():
    if sys.argv[1:]:
        path, other = (Path(each).resolve() for each in sys.argv[1:])
        checkouts = Path(__file__).resolve().parents[1], other
        runs = [[one_file(path, checkout) for checkout in checkouts] for _ in range(5)]
        ours, theirs = map(min, zip(*runs, strict=True))
        print(f"{path.name}: {ours:.2f} s against {theirs:.2f} s, {ours / theirs:.2f} times")
        return
    for name, shape in SHAPES.items():
        small, large = (keystroke(f"Model M {{\n{shape(size)}}}\n") for size in SIZES)
        print(f"{name:14}{small:6.2f} ms at {SIZES[0]:,} lines, {large:6.2f} ms at {SIZES[1]:,}")


if __name__ == "__main__":
    main()
