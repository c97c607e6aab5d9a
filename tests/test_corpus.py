"""The real files: no false alarm, planted faults are found, and formatting keeps the meaning."""

import json
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from aimms_lsp.editing.grid import read_grid
from aimms_lsp.source.lines import Position, apply_line_edits
from aimms_lsp.syntax.nodes import Row
from aimms_lsp.workspace.recognition import is_data
from index_columns import score
from support import analyse, errors_in, meaning, run

KNOWN = {
    ("nglngexp.txt", "duplicate-row"): 1,
    ("clratesnonelec.txt", "conflicting-values"): 5,
    ("hist_prod_cap.txt", "conflicting-values"): 1,
    ("smr_ccs_supply_hist.txt", "conflicting-values"): 1,
    ("clratesnonelec.txt", "duplicate-key"): 109,
    ("cmmProfiles.txt", "duplicate-key"): 285,
    ("ngmexico.txt", "duplicate-key"): 18,
    ("cpsRegionRef.txt", "duplicate-key"): 7,
    ("base_TransportationCost.txt", "duplicate-key"): 3,
    ("ngsetmap.txt", "duplicate-key"): 1,
    ("ecpsetdata.dat", "duplicate-key"): 4,
    ("efdsetdata.dat", "duplicate-key"): 1,
    ("clratesnonelec.txt", "entry-outside-header"): 1,
    ("ngassumptions.txt", "entry-outside-header"): 1,
    ("ngeia.txt", "fused-entries"): 1,
    ("ngassumptions.txt", "assigned-twice"): 2,
    ("ngeia.txt", "assigned-twice"): 1,
    ("ngmexico.txt", "assigned-twice"): 1,
    ("ngspotprc.txt", "assigned-twice"): 2,
}


def test_the_known_findings_and_no_other(corpus):
    done = run("check", corpus, "--output-format", "json", "--ignore", "tab-in-table")
    found = json.loads(done.out)
    at_end = [each for each in found if each["rule"] == "missing-semicolon"]
    assert {each["severity"] for each in at_end} == {"warning"}
    others = ((Path(each["path"]).name, each["rule"]) for each in found if each not in at_end)
    assert Counter(others) == KNOWN
    assert "Checked 154 files" in done.err


def test_every_file_is_recognised(corpus_texts):
    assert [name for name, text in corpus_texts.items() if not is_data(text)] == []


@pytest.mark.slow
def test_formatting_and_fixing_every_file(corpus_texts):
    for name, text in corpus_texts.items():
        before = analyse(text)
        edits, skipped = before.format()
        after = analyse(apply_line_edits(text, edits))
        assert (skipped, after.format().edits) == ([], []), name
        assert meaning(after) == meaning(before), name
        assert not Counter(f.rule for f in after.findings()) - Counter(
            f.rule for f in before.findings()
        )
        fixed = before.fixed(unsafe=True)
        if fixed is not before:
            assert fixed.fixed(unsafe=True) is fixed, name
            assert not errors_in(fixed) - errors_in(before), name
            assert set(meaning(fixed)) == set(meaning(before)), name


def test_index_columns_are_inferred(corpus):
    index_cells, quantity_cells = score(corpus, cells_per_column=1, max_rows=60)
    assert index_cells.share >= 0.95
    assert quantity_cells.share <= 0.02


def _plant(kind, line, row, header, above):
    """The new line, and the column at which the finding must start."""
    cell = row.cells[-1]
    column, start = cell.column, cell.left
    if kind == "duplicate-row":
        return not header.composite and (above.swapcase(), len(above) - len(above.lstrip()))
    if kind == "blank-index-cell":
        first = row.cells[0]
        blanked = " " * first.right + line[first.right :]
        return header.composite and len(row.cells) > 1 and (blanked, header.lefts[0])
    if column <= header.captions or len(row.cells) < 2:
        return None
    if kind == "entry-straddles-columns":
        start = header.rights[column - 1] - 1
        kept = line[: row.cells[-2].left if row.cells[-2].column == column - 1 else start]
        return kept.ljust(start) + "7" * (header.lefts[column] + 1 - start), start
    start = header.rights[-1] + 300
    return line[: cell.left].ljust(start) + "7", start


@pytest.mark.parametrize(
    "kind",
    ["entry-straddles-columns", "entry-between-columns", "duplicate-row", "blank-index-cell"],
)
def test_a_planted_fault_is_found_alone_and_in_its_place(corpus_texts, kind):
    random, planted = Random(7), 0
    for name, text in corpus_texts.items():
        analysis = analyse(text.expandtabs())
        document, known = analysis.document, analysis.findings()
        lines = document.lines()
        tables = [(first, each) for first, each in document.placed_sections() if each.blocks]
        if not tables or any(f.rule != "missing-semicolon" for f in known):
            continue
        first, section = random.choice(tables)
        block = section.blocks[0]
        rows = read_grid(section, block, first, lines).lines[1:-1]
        if len(rows) < 3:
            continue
        at = random.randrange(1, len(rows))
        number = rows[at]
        *_, run_, run_line = next(document.runs_in(number, number))
        (row,) = run_.parse_line(number - run_line).nodes
        assert isinstance(row, Row)
        if plant := row.cells and _plant(
            kind, lines[number], row, block.header, lines[rows[at - 1]]
        ):
            document.edit(Position(number, 0), Position(number, len(lines[number])), plant[0])
            new = [(f.rule, f.start) for f in analysis.findings() if f not in known]
            assert new == [(kind, (number, plant[1]))], name
            planted += 1
    assert planted >= 5
