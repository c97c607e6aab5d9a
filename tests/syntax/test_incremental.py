"""An edit costs about one row, whatever the size of the statement."""

import pytest

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Effort
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import runs
from aimms_lsp.syntax.document import Document

ROWS = 30_000
TEXTS = {
    "table": "A := DATA TABLE\n           a      b\n{}\n;\n".format(
        "\n".join(f"r{n:<6}  {n % 97:>3}  {n:>5}" for n in range(ROWS))
    ),
    "composite": "COMPOSITE TABLE\ni          j      Q\n{}\n;\n".format(
        "\n".join(f"r{n:<6}  {n % 97:>3}  {n:>5}" for n in range(ROWS))
    ),
    "list": "L := DATA {{\n\n{}\n z : 0 }} ;\n".format(
        "\n".join(f"r{n:<6} :       {n:>5}," for n in range(ROWS))
    ),
}
LINE = 20_002


@pytest.fixture(params=TEXTS)
def linter(request):
    linter = Linter(Document(TEXTS[request.param]), effort=Effort(live=True))
    assert linter.findings() == []
    return linter


def test_typing_in_a_row_reparses_it_and_the_one_before(linter, monkeypatch):
    tokenised = []
    parse_alone = runs.parse_alone
    monkeypatch.setattr(runs, "parse_alone", lambda *a: tokenised.append(a) or parse_alone(*a))
    for digit in "1234":
        assert linter.document.edit(Position(LINE, 18), Position(LINE, 19), digit) <= 2
        assert linter.findings() == []
    assert len(tokenised) <= 4 * 4


def test_adding_and_deleting_a_row_makes_and_clears_a_duplicate(linter):
    document, start = linter.document, Position(LINE, 0)
    assert document.edit(start, start, document.line(100) + "\n") <= 3
    (finding,) = linter.findings()
    assert (finding.start.line, finding.related[0].start.line) == (LINE, 100)
    assert document.edit(Position(50, 0), Position(51, 0), "") <= 2
    (finding,) = linter.findings()
    assert (finding.start.line, finding.related[0].start.line) == (LINE - 1, 99)
    assert document.edit(Position(LINE - 1, 0), start, "") <= 2
    assert linter.findings() == []


def test_editing_many_neighbouring_rows_does_not_shred_the_statement(linter):
    before = len(linter.document.runs)
    for line in range(LINE, LINE + 300):
        linter.document.edit(Position(line, 18), Position(line, 19), "7")
    assert len(linter.document.runs) <= before + 6


def test_a_new_header_reparses_no_row():
    document = Document(TEXTS["table"])
    assert document.edit(Position(1, 11), Position(1, 11), " ") <= 3
    assert {f.rule for f in Linter(document, effort=Effort(limit=10)).findings()} == {
        "entry-between-columns"
    }


def test_a_new_header_decides_anew_whether_a_semicolon_ends_the_table():
    document = Document("COMPOSITE TABLE\ni  Q\na  1\nb  2\nc  3\n;x\n")
    assert not document.sections[0].closed
    document.edit(Position(1, 4), Position(1, 4), "  R")
    assert document.sections[0].closed
