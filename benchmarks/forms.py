"""These parts compare the forms in which data is written, and `load` with pandas."""

from argparse import Namespace
from pathlib import Path

import inputs
from processes import Timer, least
from shapes import SHAPES
from tables import heading, row

# What each command is timed by, for the files that `write_versions` gives that name.
COMMANDS = {
    "check": "command('check', '--output-format=json', '{0}.txt')",
    "format": "command('format', '--check', '{0}.txt')",
    "export": "command('export', '{0}.txt')",
    "diff": "command('diff', '{0}.txt', '{0}.ours')",
    "merge": "command('merge', '{0}.txt', '{0}.ours', '{0}.theirs', '--path={0}.txt')",
}
IMPORT = "command('import', '{0}.csv', '--as=Cost(i,j)')"


def write_versions(name: str, text: str) -> None:
    """On each of two sides, one decimal number in a thousand has changed."""
    versions = text, inputs.revalued(text, 0), inputs.revalued(text, 5)
    for suffix, version in zip((".txt", ".ours", ".theirs"), versions, strict=True):
        Path(name + suffix).write_text(version, "utf-8", newline="")


def shapes_of_table(options: Namespace) -> None:
    size = int(1_000_000 * options.scale)
    heading(f"`check_text` of {size / 1e6:g} MB of", "÷ plain table", "÷ floor")
    with Timer(f"from aimms_lsp import check_text; plain = {SHAPES['plain'](size)!r}") as timer:
        for name in (name for name in SHAPES if options.only in name):
            timer.run(f"text = {SHAPES[name](size)!r}")
            floor = "for line in text.split('\\n'): line.split()"
            works = map(timer.work, ("check_text(text)", "check_text(plain)", floor))
            own, plain, split = least(3, *works)
            row(name, f"{own / plain:.1f}", f"{own / split:.0f}")


def lists(options: Namespace) -> None:
    table = inputs.table(int(5_000 * options.scale), 10)
    write_versions("table", table)
    write_versions("list", inputs.as_list(table))
    Path("table.csv").write_text(inputs.as_long_csv(table))
    Path("list.csv").write_text(inputs.as_long_csv(table, is_sparse=True))
    works = COMMANDS | {"import": IMPORT, "load": "load('{0}.txt')['Cost'].to_series()"}
    heading(f"{len(inputs.entries_of(table)):,} entries", "as a table", "as a list", "ratio")
    with Timer("import pandas; from aimms_lsp import load") as timer:
        for name, work in works.items():
            if options.only in name:
                few, many = least(3, *(timer.work(work.format(n)) for n in ("table", "list")))
                row(
                    f"`{name}`",
                    f"{few * 1000:.0f} ms",
                    f"{many * 1000:.0f} ms",
                    f"{many / few:.1f}",
                )


def python(options: Namespace) -> None:
    works = (
        "pandas.read_fwf('table.txt', widths=widths, skiprows=1, index_col=0)",
        "load('table.txt')['Cost'].to_frame()",
        "load('table.txt')['Cost']['r7', 'col1']",
        "d = load('table.txt'); d['Cost']['r7', 'col1'] = 7.5; d.save('saved.txt'); del d",
    )
    heading("table", "`to_frame`", "÷ `read_fwf`", "reading an entry", "changing and saving ÷ that")
    with Timer("import pandas; from aimms_lsp import load") as timer:
        for rows, columns in ((int(5_000 * options.scale), 50), (int(50_000 * options.scale), 5)):
            Path("table.txt").write_text(inputs.table(rows, columns))
            timer.run(f"widths = {[inputs.LABEL_WIDTH] + [inputs.CELL_WIDTH] * columns}")
            pandas, frame, reading, saving = least(3, *map(timer.work, works))
            figures = f"{frame:.2f} s", f"{frame / pandas:.1f}", f"{reading:.2f} s"
            row(f"{rows:,} × {columns}", *figures, f"{saving / reading:.1f}")
