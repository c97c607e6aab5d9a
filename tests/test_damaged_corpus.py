"""After `--fix`, a damaged real table assigns what it did before, or still has a finding."""

import re
from collections import Counter
from random import Random

import pytest

from aimms_lsp.syntax.nodes import Row
from support import analyse, meaning


def _first_cell(change):
    """Changes a row's first cell, and keeps the others in place if there is room."""

    def damage(line, row):
        first = row.label or row.cells[0]
        new, rest = change(first.text), line[first.right :]
        room = len(rest) - len(rest.lstrip()) - 2
        taken = min(len(new) - len(first.text), max(room, 0))
        return [line[: first.left] + new + (rest[taken:] if taken > 0 else " " * -taken + rest)]

    return damage


def _last_cell(change):
    def damage(line, row):
        last = row.cells[-1]
        return [line[: last.left] + change(last.text) + line[last.right :]]

    return damage


def _moved(distance):
    def damage(line, row):
        last = row.cells[-1]
        before = line[: last.left].rstrip() + " "
        return [before.ljust(last.left + distance) + line[last.left :]]

    return damage


# Each gives the lines that replace a row.
DAMAGES = {
    "quote lost at the start": _first_cell(lambda text: text.strip("'") + "'"),
    "quote lost at the end": _first_cell(lambda text: "'" + text.strip("'")),
    "all quotes lost": _first_cell(lambda text: text.strip("'") if "  " not in text else text),
    "typographic quotes": _first_cell(lambda t: t if t[0] == "(" else "‘" + t.strip("'") + "’"),
    "printed by NumPy": _first_cell(lambda text: "np.str_('" + text.strip("'") + "')"),
    "printed as bytes": _first_cell(lambda text: "b'" + text.strip("'") + "'"),
    "written as a float": _first_cell(lambda text: text + ".0" if text.isdigit() else text),
    **{f"{c} after it": _first_cell(lambda text, c=c: text + c) for c in "*?:,.)|\u200b"},
    "decimal comma": _last_cell(lambda text: text.replace(".", ",") if text[0] != "'" else text),
    "typographic minus": _last_cell(lambda text: re.sub("^-", "−", text)),
    "semicolon": lambda line, _: [line + ";"],
    "no-break spaces": lambda line, _: [
        line if re.search("['\"]", line) else line.replace(" ", "\xa0")
    ],
    "byte-order mark": lambda line, _: ["\ufeff" + line],
    "row twice": lambda line, _: [line, line],
    "ruler": lambda line, _: [re.sub(r"\S", "-", line) + "--", line],
    "double ruler": lambda line, _: ["=" * 30, line],
    **{
        f"old row behind {mark}": lambda line, _, mark=mark: [f"{mark} {line.lstrip()}", line]
        for mark in ("#", "//", "--", "%", "*", "REM")
    },
    **{f"entry moved by {n}": _moved(n) for n in (-3, -1, 1, 3)},
}


def _tables(corpus):
    """The head, the header and the first rows of each table that has no finding."""
    for path in sorted(corpus.glob("*/**/*.txt")):
        if path.stat().st_size < 40_000:
            document = analyse(path.read_text("utf-8-sig", "replace").expandtabs()).document
            for first, section in document.placed_sections():
                lines = [document.line(n) for n in section.span(first)][:-1][:9]
                if section.blocks and not analyse(text := "\n".join([*lines, ";\n"])).findings():
                    yield text
                    break


def _rows(text):
    (section, *_), found = analyse(text).document.sections, []
    for run in section.runs:
        for parsed in run.parse():
            rows = (node for node in parsed.nodes if isinstance(node, Row) and node.cells)
            found += ((run.position(row.start, section.lines[run]).line, row) for row in rows)
    return found


@pytest.mark.slow
def test_a_safe_fix_never_hides_damage(corpus):
    random, outcomes, hidden = Random(0), Counter(), []
    for text in _tables(corpus):
        truth, lines, rows = meaning(analyse(text)), text.split("\n"), _rows(text)
        for name, damage in random.sample(list(DAMAGES.items()), 10) if rows else ():
            number, row = random.choice(rows)
            new = damage(lines[number], row)
            damaged = analyse("\n".join([*lines[:number], *new, *lines[number + 1 :]]))
            # What no rule can see, no fix can hide.
            if damaged.findings():
                fixed = damaged.fixed(unsafe=False)
                outcomes["reported" if fixed.findings() else "mended"] += 1
                if not fixed.findings() and meaning(fixed) != truth:
                    hidden.append((name, new))
    assert hidden == []
    assert min(outcomes["reported"], outcomes["mended"]) > 100
