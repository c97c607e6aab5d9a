"""Order, replaced sets, empty lists and the spellings of elements count alike everywhere."""

import pytest

from aimms_lsp.data.batches import value_of, values_of
from aimms_lsp.editing.proof import ProofError, prove
from aimms_lsp.history.comparison.changes import reference
from aimms_lsp.rules.context import Options
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.workspace.analysis import Setup
from aimms_lsp.workspace.differences import differences
from support import analyse, check, fix, model_of, rules_in

DEPOTS = "Depots := DATA { Oslo, Gent } ;\n"
OTHER = "Other(d) := DATA { Oslo : 1 } ;\n"
COMPOSITE = "COMPOSITE TABLE\n  d     Stock\n  Oslo      4\n"
MODEL = """
Set Years { SubsetOf: Integers; Index: y; }
Calendar Days { Index: t; Unit: day; TimeslotFormat: "%d/%m/%c%y"; }
Parameter Rate { IndexDomain: y; }
Parameter Load { IndexDomain: t; }
ElementParameter Start { Range: Days; }
"""
CHANGES = [
    ("Budget := 1 ;\nBudget := 2 ;\n", "Budget := 2 ;\nBudget := 1 ;\n", ["changed Budget"]),
    (f"B := 1 ;\n{OTHER}B := 2 ;\n", f"B := 2 ;\n{OTHER}B := 1 ;\n", ["changed B"]),
    ("B := 1 ;\nB += 2 ;\nB *= 2 ;\n", "B := 1 ;\nB *= 2 ;\nB += 2 ;\n", ["changed B"] * 2),
    (DEPOTS, "Depots := { Oslo } ;\nDepots := { Gent } ;\n", ["removed Depots(Oslo)"]),
    (DEPOTS, DEPOTS + "Depots := DATA { Oslo } ;\n", ["removed Depots(Gent)"]),
    (
        DEPOTS + OTHER,
        DEPOTS + OTHER + "Depots := DATA { } ;\n",
        ["removed Depots(Oslo)", "removed Depots(Gent)"],
    ),
    (OTHER, OTHER + "Depots := DATA { } ;\n", ["added Depots"]),
    (OTHER + "Depots := DATA { } ;\n", OTHER, ["removed Depots"]),
    (OTHER, OTHER + "Other(d) := DATA { } ;\n", ["removed Other(Oslo)"]),
    (
        "Near('Gent') := { a } ;\n",
        "Near('Gent') := { a } ;\nNear('Oslo') := { } ;\n",
        ["added Near(Oslo)"],
    ),
    (
        "Near(d) := { x : { a, b } } ;\n",
        "Near(d) := { x : { a, b } } ;\nNear('X') := { a } ;\n",
        ["removed Near(x,b)"],
    ),
    (
        "Near('x') := { a, b } ;\n",
        "Near('x') := { a, b } ;\nNear(d) := { x : { a } } ;\n",
        ["removed Near(x,b)"],
    ),
    ("Stock(d) += { a : 1 } ;\n", "Stock(d) := { } ;\nStock(d) += { a : 1 } ;\n", ["added Stock"]),
    (f"{COMPOSITE}  Gent\n;\n", f"{COMPOSITE};\n", ["removed d(Gent)"]),
    (f"{COMPOSITE};\n", f"{COMPOSITE}  Gent\n;\n", ["added d(Gent)"]),
    (f"{COMPOSITE}  Gent\n;\n", f"{COMPOSITE}  Gent      5\n;\n", ["added Stock(Gent)"]),
    ("Depots := { } ;\n", "Depots := { Oslo } ;\n", ["added Depots(Oslo)"]),
    ("S := { a1 .. a3 } ;\n", "S := { a1 .. a3 } ;\nS := { A1, a3 } ;\n", ["removed S(a2)"]),
]


def changes(old, new, model=None):
    found = differences(old, new, Setup(Options(), model and model_of(model)))
    assert not any(found.obstacles)
    return [f"{each.kind} {reference(each.entry)}" for each in found.changes]


def passes(old, new, **settings):
    try:
        prove(analyse(old, **settings).linter, line_edits(old.split("\n"), new.split("\n")))
    except ProofError:
        return False
    return True


@pytest.mark.parametrize(("old", "new", "expected"), CHANGES)
def test_diff_reports_it_and_the_proof_refuses_it(old, new, expected):
    assert changes(old, new) == expected
    assert not passes(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("A := 1 ;\nB := 2 ;\n", "B := 2 ;\nA := 1 ;\n"),
        (f"A := 1 ;\n{OTHER}", f"{OTHER}A := 1 ;\n"),
        ("P(i) := { a : 1, b : 2 } ;\n", "P(i) := { a : 1 } ;\nP(i) := { b : 2 } ;\n"),
        (DEPOTS, "Depots := { Gent,\n 'oslo' } ;\n"),
    ],
)
def test_another_order_that_ends_the_same_is_no_change(old, new):
    assert changes(old, new) == []
    assert passes(old, new)


def test_a_statement_cannot_pass_one_that_it_meets():
    middle = "P(i) := DATA TABLE\n     x\n  a  2\n;\n"
    scalar = "P('a', 'x') := 1 ;\n"
    assert not passes(scalar + OTHER + middle + DEPOTS, OTHER + middle + DEPOTS + scalar)


@pytest.mark.parametrize("unsafe", [False, True])
def test_a_repeated_row_that_overrules_another_is_not_dropped(unsafe):
    text = "COMPOSITE TABLE\n  i  P\n  a  1\n  a  2\n  a  1\n;\n"
    assert fix(text, unsafe) == text
    assert not any(finding.repairs for finding in analyse(text).findings())
    assert not passes(text, text.replace("2\n  a  1", "2"))
    assert fix(text.replace("2", "1"), unsafe) == "COMPOSITE TABLE\n  i  P\n  a  1\n;\n"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Rate(y) := { 07 : 4 } ;", "Rate(y) := { 7 : 4 } ;"),
        ("Rate(y) := { 08 .. 10 : 4 } ;", "Rate(y) := { 8 : 4, 9 .. 10 : 4 } ;"),
        ("Rate('07') := 4 ;", "COMPOSITE TABLE\n  y  Rate\n  7     4\n;"),
        ("Years := { 07 } ;", "Years := { 7 } ;"),
        ("Load(t) := { '5/3/2031' : 4 } ;", "Load(t) := { '05/03/2031' : 4 } ;"),
        ("Start := '5/3/2031' ;", "Start := '05/03/2031' ;"),
    ],
)
def test_the_model_says_which_spellings_are_one_element(old, new):
    assert changes(old, new, MODEL) == []
    assert changes(old, new) != []


def test_two_spellings_of_one_integer_conflict():
    check(
        """
        Rate(y) := { 07 : 4, 7 : 5 } ;
                             ^ conflicting-values
        """,
        model=MODEL,
    )
    assert rules_in("Rate(y) := { 7 : 4 } ;\nRate('07') := 5 ;", model=MODEL) == ["assigned-twice"]
    assert rules_in("Rate(y) := { 07 : 4, 7 : 5 } ;") == []
    assert rules_in("Rate(y) := { 01 .. 09 : 4, 07 : 5 } ;", model=MODEL) == ["conflicting-values"]
    assert rules_in("Start := '5/3/2031' ;\nStart := '05/03/2031' ;", model=MODEL) == []


def test_the_same_rows_under_another_header_are_read_anew():
    rows = "".join(f"r{n:<4}  1\n" for n in range(99))
    text = "".join(f"T := DATA TABLE\n{header}\n{rows};\n" for header in ("   a   b", "       c"))
    columns = [batch.entries() for batch in list(analyse(text).linter.batches())]
    assert [{entry.index[1] for entry in each} for each in columns] == [{"b"}, {"c"}]


@pytest.mark.parametrize("is_element", [False, True])
def test_values_in_bulk_are_those_of_each_text(is_element):
    numbers = "0 -0 7 07 +7 7. .5 0.50 -1.5e-3 1e3 1.0e999"
    numbers += " 1234567890123456789 1234567890123456789.5"
    texts = {*numbers.split(), "", "*", "NA", "-INF", "true", "'7'", '"a,b"', "5 [kg]"}
    values, units = values_of(texts, is_element)
    found = {text: repr((values[text], units.get(text, ""))) for text in texts}
    assert found == {text: repr(value_of(text, is_element)) for text in texts}
