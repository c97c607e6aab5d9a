"""`export`, and the Python API."""

import csv
import json

import pytest

import aimms_lsp
from support import ROOT, run

TEXT = """\
Fleet += { t1 .. t2 } ;
(Cost(i,'sea',j)) [EUR] := DATA TABLE
           Lyon  Gent
  '=1+1'         -2.5
;
Note := "@sum(A1)" ;
"""


def test_json_lines():
    records = list(
        map(json.loads, run("export", "-", "--to", "jsonl", stdin=TEXT).out.splitlines())
    )
    assert records == [
        {"identifier": "Fleet", "index": ["t1"], "value": True, "line": 1, "operator": "+="},
        {"identifier": "Fleet", "index": ["t2"], "value": True, "line": 1, "operator": "+="},
        {
            "identifier": "Cost",
            "index": ["=1+1", "sea", "Gent"],
            "value": -2.5,
            "line": 4,
            "unit": "EUR",
        },
        {"identifier": "Note", "index": [], "value": "@sum(A1)", "line": 6},
    ]


def test_in_csv_a_formula_stays_text():
    rows = list(csv.DictReader(run("export", "-", "--to", "csv", stdin=TEXT).out.splitlines()))
    assert [(row["index1"], row["index3"], row["value"]) for row in rows[2:]] == [
        ("'=1+1", "Gent", "-2.5"),
        ("", "", "'@sum(A1)"),
    ]


def test_nor_does_a_formula_start_after_a_semicolon_or_with_a_full_width_sign():
    out = run("export", "-", "--to", "csv", stdin="S := { 'a;=1+2;', '＝1+2' } ;").out
    assert [row[1] for row in csv.reader(out.splitlines())] == ["index1", "a;'=1+2;", "'＝1+2"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("T := DATA TABLE\n   a  b\nr  1234\n;", "1234 lies under both a and b"),
        ("T := DATA TABLE\n\ta\tb\nTrondheim\t1\n;", "counting tabs"),
        ("COMPOSITE TABLE\n  i  Q\n     1\n;", "blank"),
        ("S := { 1 .. 999999999999 } ;", "limit"),
    ],
)
def test_doubtful_entries_are_refused_by_name(text, said):
    done = run("export", "-", stdin="A := 1 ;\n" + text)
    assert (done.returncode, done.out, said in done.err) == (1, "", True)


def test_a_guess_of_the_index_columns_is_said():
    done = run("export", "-", stdin="COMPOSITE TABLE\n  i  j  Q\n  a  b  1\n;")
    assert "guessing that the index columns are i, j" in done.err
    assert json.loads(done.out)["index"] == ["a", "b"]


def test_the_public_api():
    assert all(hasattr(aimms_lsp, name) for name in aimms_lsp.__all__)
    (finding,) = aimms_lsp.check_text("A := 1,5 ;")
    assert (finding.rule, finding.line, finding.column, finding.end_column) == (
        "invalid-number",
        1,
        6,
        9,
    )
    stock = ROOT / "examples/project/data/stock.txt"
    assert (len(aimms_lsp.check_file(stock)), aimms_lsp.check_file(stock, model=False)) == (2, [])
    assert aimms_lsp.format_text("T := DATA TABLE\n   a\nr  1\n;").text.endswith("\n  r  1\n;")
    assert next(aimms_lsp.read_entries(stock))[:4] == ("Stock", ("Bergen", "bolts"), 40, 5)
    with pytest.raises(aimms_lsp.Error, match="decimal comma") as refusal:
        aimms_lsp.read_entries(ROOT / "examples/faulty.txt")
    assert len(refusal.value.findings) == 3
    with pytest.raises(aimms_lsp.Error, match="cannot be read"):
        aimms_lsp.check_file(ROOT / "no such file")


def test_the_clean_example_is_clean_and_formatted():
    path = ROOT / "examples/clean.txt"
    assert (aimms_lsp.check_file(path), run("format", "--check", path).returncode) == ([], 0)
