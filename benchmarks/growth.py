"""This part shows how the time and memory of each command grow with ten times the input."""

import contextlib
import csv
from argparse import Namespace
from pathlib import Path

import openpyxl

import inputs
from aimms_lsp import check_file
from extremes import EXTREMES
from forms import COMMANDS, IMPORT, write_versions
from processes import Timer
from tables import heading, row

# The first size only has the modules imported, and tells what memory that takes.
_FACTORS = (0.1, 1, 10)
# Less than this is lost in what the allocator keeps.
_LEAST_MEMORY = 2**20

_WORKS = COMMANDS | {"check --fix": "command('check', '--diff', '--unsafe-fixes', '{0}.txt')"}
_IMPORTS = {
    "a grid": (inputs.as_grid_csv, IMPORT),
    "a row for each entry": (inputs.as_long_csv, IMPORT),
    "a composite table": (inputs.as_grid_csv, "command('import', '{0}.csv', '--composite')"),
    "a workbook": (inputs.as_grid_csv, IMPORT.replace(".csv", ".xlsx")),
}


def _grown(work: str) -> str:
    with Timer() as timer:
        bare, one, ten = (timer.run(work.format(f"{factor}/data")) for factor in _FACTORS)
    memory = (ten.memory - bare.memory) / max(one.memory - bare.memory, _LEAST_MEMORY)
    return f"{ten.cpu / one.cpu:.0f} / {memory:.0f}"


def write_project(folder: Path, made: str | dict[str, str]) -> None:
    texts = {"data.txt": made} if isinstance(made, str) else made
    for path, text in (texts | {"aimms-lsp.toml": ""}).items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text)
    write_versions(str(folder / "data"), texts["data.txt"])


def _save_as_workbook(path: Path) -> None:
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for cells in csv.reader(path.read_text().splitlines()):
        sheet.append([float(cell) if cell[:1].isdigit() else cell or None for cell in cells])
    workbook.save(path.with_suffix(".xlsx"))


def growth(options: Namespace) -> None:
    heading("time / memory, for ten times", *(f"`{name}`" for name in _WORKS))
    for extreme in (each for each in EXTREMES if options.only in each.things):
        count = int(extreme.count * options.scale)
        for factor in _FACTORS:
            write_project(Path(extreme.things, str(factor)), extreme.make(int(count * factor)))
        with contextlib.chdir(extreme.things):
            rules = {finding.rule for finding in check_file("1/data.txt")}
            assert extreme.broken_rule in (rules or {""}), (extreme.things, rules)
            row(f"{count:,} {extreme.things}", *map(_grown, _WORKS.values()))
    rows = int(1000 * options.scale)
    heading(f"time / memory, for ten times {rows:,} × 5 cells as", "`import`")
    for name, (make, work) in _IMPORTS.items():
        if options.only not in name:
            continue
        for factor in _FACTORS:
            Path(str(factor)).mkdir(exist_ok=True)
            path = Path(f"{factor}/data.csv")
            path.write_text(make(inputs.table(int(rows * factor), 5)))
            if ".xlsx" in work:
                _save_as_workbook(path)
        row(name, _grown(work))
