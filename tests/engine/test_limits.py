"""No limit switches a rule off in silence."""

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Effort, finish
from aimms_lsp.syntax.document import Document
from invariants import small_chunks
from support import analyse


def _report(rows):
    with small_chunks(200):
        document = Document("\n".join(["A := DATA TABLE", "       x", *rows, ";"]))
    return finish(Linter(document, effort=Effort(limit=5)).work())


def test_ranges_that_were_not_all_compared_are_named():
    keys = [f"{n} .. {n + 7000} by 1000" for n in range(300)] + ["9001 .. 9008 by 7"]
    (finding,) = analyse("S := DATA { " + ",\n".join(keys) + " } ;").findings()
    assert "may be missed" in finding.message


def test_each_range_of_a_pile_is_reported():
    keys = [f"{n} .. {n + 100}" for n in range(40)] + ["139"]
    assert len(analyse("S := DATA { " + ",\n".join(keys) + " } ;").findings()) == 40


def test_rows_past_the_header_do_not_use_up_the_limit():
    report = _report([f"r{n:<6}1   2" for n in range(99)] + ["r1     1   2"])
    assert [f.rule for f in report.findings] == ["entry-between-columns", "duplicate-row"]


def test_rows_that_were_left_out_are_always_mentioned():
    assert _report([f"r{n:<6}{'*' if n > 9 else 1}" for n in range(99)]).unexamined
