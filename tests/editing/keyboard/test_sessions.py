"""Seeded editing sessions, held against what the parser reads."""

import random

import pytest

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.source.lines import split_lines
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import LABEL, Row
from support import plain_rows
from typist import Typist

VALUES = ["7", "-2.5", "1850", "21000.125", "1e-9", "INF", "sea", "'a b'", '"by air"', "5 [km]"]
NAMES = ["a", "Oslo", "Rotterdam", "'Le Mans'", "2030", "'Århus'"]


def read(text):
    """The header and the rows of each block, as lists of texts."""
    grid = []
    for block in (block for section in Document(text).sections for block in section.blocks):
        header = block.header
        names = [column.cell.text for column in header.columns[header.captions :]]
        grid.append([""] * (not header.composite) + names)
        for parsed in (p for rows in plain_rows(block) for p in rows.examined.values()):
            for row in (node for node in parsed.nodes if isinstance(node, Row)):
                cells = {cell.column: cell.text for cell in all_cells(row)}
                slots = [LABEL] * (not header.composite) + list(
                    range(header.captions, len(header.columns))
                )
                grid.append([cells.pop(slot, "") for slot in slots] + list(cells.values()))
    return grid


def laid_out(chance, grid, keywords):
    widths = [max(map(len, column)) + chance.randint(0, 2) for column in zip(*grid, strict=True)]
    sides = [str.ljust] + [chance.choice([str.ljust, str.rjust]) for _ in widths[1:]]
    rows = (zip(sides, row, widths, strict=True) for row in grid)
    lines = ("  " + "  ".join(side(text, width) for side, text, width in row) for row in rows)
    return "\n".join([keywords, *map(str.rstrip, lines), ";", ""])


@pytest.mark.parametrize("seed", range(60))
def test_a_key_changes_its_own_cell_and_no_other(seed):
    chance = random.Random(seed)
    is_composite, width = seed % 3 == 0, chance.randint(2, 4)
    grid = [["d" * is_composite, *(f"c{n}" * chance.randint(1, 3) for n in range(width))]]
    for _ in range(3):
        grid.append([chance.choice(NAMES), *chance.choices([*VALUES, "", ""], k=width)])
    typist = Typist(
        "|" + laid_out(chance, grid, "COMPOSITE TABLE" if is_composite else "T := DATA TABLE")
    )
    assert read(typist.text) == grid
    typist.line = 1
    cells = [(row, column) for row in range(4) for column in range(width + 1)][not is_composite :]
    for row, column in cells:
        typist.type("⇥⇥" if (row, column) == (1, 0) else "⇥")
        if chance.random() < 0.4:
            continue
        old = grid[row][column]
        names = ["x", "Quantity"] if is_composite else NAMES
        new = chance.choice(names if not row else [*VALUES, ""] if column else NAMES)
        if old and (not new or chance.random() < 0.3):
            typist.type("⌫")
        elif old and chance.random() < 0.3:
            typist.start = typist.end
            typist.type("⌫" * len(old))
        grid[row][column] = new
        assert read(typist.type(new).text) == grid, typist.marked


def test_typing_in_real_tables_moves_no_other_entry(corpus):
    chance, tried = random.Random(1), 0
    paths = [path for path in sorted(corpus.rglob("*.txt")) if path.stat().st_size < 12_000]
    for path in paths:
        text = "\n".join(split_lines(path.read_bytes().decode("utf-8-sig", "replace")))
        document = Document(text)
        tables = [(first, s) for first, s in document.placed_sections() if s.blocks]
        for first, section in tables[:2]:
            source = "".join(run.text for run in section.runs)
            typist, before = Typist("|"), read(source)
            typist.text, typist.line = source, section.header_line(section.blocks[0], first) - first
            lines = source.split("\n")
            rows = [n for n in range(typist.line + 1, len(lines)) if lines[n].strip()[:1].isalnum()]
            if not rows or len(before[0]) < 2:
                continue
            typist.line = chance.choice(rows)
            after = read(typist.type("⇥⇥123456789012.5").text)
            assert list(map(len, after[: len(before)])) == list(map(len, before)), typist.marked
            pairs = (
                p for rows in zip(before, after, strict=False) for p in zip(*rows, strict=True)
            )
            assert [new for old, new in pairs if old != new] in (["123456789012.5"], []), path
            tried += 1
    assert tried > 50
