"""What we do not understand of a model gives no error, and we say so."""

import pytest

from small_projects import READ, analysis_of, in_data, in_model, project
from support import run, write

# It is right under these declarations and this READ, and only under them.
DATA = """
Load(d) := DATA { Oslo : 2500 } ;
Stock(d) := DATA { Oslo : -4 } ;
Toll(d,e) := DATA { (Oslo, Gent) : 3, (Oslo, Oslo) : -1 } ;
Lanes := DATA { (Oslo, Gent) } ;
Odd := 9 ;
"""
DECLARATIONS = """
    Set Lanes { SubsetOf: (Depots, Depots); }
    Parameter Toll { IndexDomain: (d,e) | d <> e; Range: nonnegative; }
    Parameter Odd { Range: { 1 .. 9 by 2 }; }
    File Src { Name: "a.txt"; }
    Macro Pair { Definition: (d,e); }
"""
BODY = "read (Load) [kg], Toll, Lanes, Odd from file Src in merge mode;"
UNKNOWN = [
    ("in merge mode", "in swift mode"),
    ("in merge mode", "in merge mode scaled by 3"),
    ("in merge mode", "skipping d in Depots in merge mode"),
    ("in merge mode", "filtering d | Stock(d)"),
    ("in merge mode", "filtering q in Nowhere"),
    ("file Src", "file Pick(Src, 2)"),
    ("file Src", 'file Name + ".txt"'),
    ("file Src", "file Src $ Base"),
    ("(Load) [kg]", "(Load) [Chosen(d)]"),
    ("(Load) [kg]", "Load as kg"),
    ("Toll, Lanes", "each of Toll, Lanes"),
    ("Toll, Lanes", "other::Inputs"),
    ('Name: "a.txt";', 'Name: "a.txt"; Scale: 3;'),
    ("d <> e", "Apart(d, e)"),
    ("(d,e) | d <> e", "Pair"),
    ("(d,e) | d <> e", "other::pair"),
    ("(d,e) | d <> e", "d cross e"),
    ("IndexDomain: (d,e)", "Dimensions: (d,e)"),
    ("SubsetOf: (Depots, Depots)", "SubsetOf: Depots cross Depots"),
    ("SubsetOf: (Depots, Depots)", "SubsetOf: other::Pairs"),
    ("SubsetOf: (Depots, Depots)", "RelationOn: (Depots, Depots)"),
    ("{ 1 .. 9 by 2 }", "{ 1 .. 7 by 2 } + { 9 }"),
    ("{ 1 .. 9 by 2 }", "[0, 1] or [9, 10]"),
    ("{ 1 .. 9 by 2 }", "[0, 3 * 3]"),
    ("    Set Lanes", "    Variant Old { Parameter Odd { Range: binary; } }\n    Set Lanes"),
]


def test_the_sample_is_right_and_would_be_wrong_otherwise(tmp_path):
    assert in_data(tmp_path, DATA, DECLARATIONS, BODY) == []
    assert len(in_data(tmp_path, DATA, DECLARATIONS, READ)) == 2


@pytest.mark.parametrize(("known", "unknown"), UNKNOWN)
def test_an_unknown_construct_brings_no_error_and_is_named(tmp_path, known, unknown):
    before = analysis_of(project(tmp_path, DATA, DECLARATIONS, BODY) / "a.txt").all_unknowns()
    parts = (text.replace(known, unknown) for text in (DECLARATIONS, BODY))
    after = analysis_of(project(tmp_path, DATA, *parts) / "a.txt")
    assert [each.message for each in after.findings() if each.severity == "error"] == []
    assert set(after.all_unknowns()) - set(before)


def test_what_is_understood_has_no_note(tmp_path):
    path = project(tmp_path, "Load(d) := DATA { Oslo : 4 } ;") / "a.txt"
    assert analysis_of(path).all_unknowns() == []


def test_an_index_may_be_bound_to_another_set(tmp_path):
    declarations = """Set Codes { Index: o; Definition: data { X1 }; }
    Set Sites { Definition: data { Oslo }; }
    Parameter Cap { IndexDomain: o in Sites; Range: binary; }"""
    assert in_data(tmp_path, "Cap(o) := DATA { Oslo : 2 } ;", declarations) == [
        "error value-out-of-range: 2"
    ]
    assert in_data(tmp_path, "Cap := DATA { X1 : 1 } ;", declarations) == [
        "warning element-outside-set: X1"
    ]


def test_a_unit_parameter_takes_units_of_its_quantity(tmp_path):
    declarations = "Quantity Energy { BaseUnit: J; } UnitParameter Shown { Quantity: Energy; }"
    assert in_data(tmp_path, "Shown := [mg] ;", declarations) == ["warning wrong-unit: [mg]"]
    assert in_data(tmp_path, "Shown := [1000*J] ;", declarations) == []


def test_a_set_of_identifiers_lists_declared_names(tmp_path):
    declarations = "Set Mine { SubsetOf: AllIdentifiers; } Set Few { SubsetOf: Mine; }"
    data = "Mine := DATA { Stock, Start, AllMonths, Zebra } ;\nFew := DATA { 'Quagga' } ;"
    assert in_data(tmp_path, data, declarations) == [
        "warning undeclared-identifier: Zebra",
        "warning undeclared-identifier: 'Quagga'",
    ]


@pytest.mark.parametrize(
    ("source", "words", "fixed"),
    [
        (r'"data\Stock.txt"', "drops it, on Windows too", '"data/Stock.txt"'),
        (r'"data\\old\new.txt"', r"reads \n as one character", '"data/old/new.txt"'),
        ("Src", "drops it", "Src"),
        (r'"MainProject\\m.ams"', "may not work on Linux", r'"MainProject\\m.ams"'),
    ],
)
def test_backslashes(tmp_path, source, words, fixed):
    parts = r'File Src { Name: "data\Stock.txt"; }', f"read from file {source} in merge mode;"
    assert in_model(tmp_path, *parts) == [f"warning windows-only-path: {source}"]
    analysis = analysis_of(tmp_path / "MainProject/m.ams")
    assert words in analysis.findings()[0].message
    assert analysis.fixed(True).text == analysis.text.replace(f"file {source}", f"file {fixed}")


def test_a_verbose_run_says_what_is_not_checked(tmp_path):
    body = 'read from file "a.txt" scaled by 3;  write to file "out.txt";'
    write(project(tmp_path, "Stock(d) := DATA { a : 1 } ;", body=body), {"out.txt": "Base := 1 ;"})
    assert run("check", cwd=tmp_path).err == ""
    notes = run("check", "--verbose", cwd=tmp_path).err
    assert "a.txt: Not understood in the READ in Start: scaled by 3" in notes
    assert "a.txt: Stock: A value out of range is only a warning" in notes
    assert "out.txt: Passed over" in notes
