"""Constant lists and sets inside .ams files."""

import json

import pytest

from aimms_lsp.cli.main import main
from support import analyse, check, fix, formatted, run, snippet, write

DECLARATIONS = """
    Set Depots { Index: d; Parameter: Main; }
    Set Products { Index: p; }
    Parameter Stock { IndexDomain: d; Range: nonnegative; }
    Parameter Rate { IndexDomain: (d,p); }
    Parameter Base;
"""


def in_model(text):
    return "Model M {" + DECLARATIONS + text + "\n}\n"


def findings(folder, text, *arguments):
    write(folder, {"m.ams": text.encode()})
    done = run("check", "m.ams", "--output-format", "json", *arguments, cwd=folder)
    lines = text.splitlines()
    return [
        (
            f["rule"],
            lines[f["start"]["line"] - 1][f["start"]["column"] - 1 : f["end"]["column"] - 1],
        )
        for f in json.loads(done.out)
    ]


def test_lists_are_checked_at_their_own_positions():
    check(
        """
        Model M {
            Set A { Definition: data { x, y, x }; } Set B { InitialData: data { z, z }; }
                                             ^ duplicate-key
                                                                                   ^ duplicate-key
            Parameter Stock {
                InitialData: {
                    data  ! by hand
                    { Oslo : 4,
                      Oslo : 5, Gent }
                      ^^^^ conflicting-values
                                ^^^^ mixed-membership
                }
            }
            Procedure Start {
                Body: {
                    if x then Toll(i) := data { (a, b) : 1 }; endif;
                              ^^^^ dimension-mismatch
                    Toll(i | Open(i)) :=
                        DATA { New York : 1 };
                               ^^^^^^^^ needs-quotes
                }
            }
        }
        """,
        is_model=True,
    )


def test_declarations_hold_and_a_definition_may_have_its_own_data(tmp_path):
    text = in_model("""
    Parameter Cap { IndexDomain: d; Range: [0, 9]; Definition: data { Oslo : 10 }; }
    Parameter Flat { IndexDomain: d; InitialData: data { (Oslo, nuts) : 1 }; }
    Procedure Start {
        Body: {
            Stock(d) := data { Oslo : -4, Gent : "x" };
            Cap(d) := data { Oslo : 1 };
            Stok(d) := data { Oslo : 1 };
        }
    }""")
    assert findings(tmp_path, text) == [
        ("value-out-of-range", "10"),
        ("dimension-mismatch", "data"),
        ("value-out-of-range", "-4"),
        ("wrong-value-type", '"x"'),
        ("defined-identifier", "Cap"),
        ("undeclared-identifier", "Stok"),
    ]


def test_code_is_left_alone(tmp_path):
    text = in_model("""
    Set Some { Definition: Depots - data { a, a }; Comment: "data { a, a }"; }
    Set More { Definition: data { a, a } + Depots; }
    Set Steps { Definition: data { 1 .. Base }; }
    Set Near { IndexDomain: d; SubsetOf: Products; Definition: data { nuts }; }
    Procedure Start {
        Body: {
            Stock(d) := { 'Oslo' : -Base, Main : 2, 'Oslo' : 2 };
            Stock(d) := data { Oslo : 2 * Base, Gent : 1 };
            Stock(d) := data { Oslo : 1/3 };  Stock(d) := data { Oslo : Base+1 };
            Stock(d) := data { Oslo : max(1, 2) };  Stock(d) := data { Oslo : Base };
            Stock(d) := data { Oslo : -1 } * -1;  Stock(d) := data { Oslo : Base-1 };
            Stock(d) := data { Oslo : - 3 };  Stock(d) := data { Oslo : -Base };
            if Main in data { a, a } then put "x := data { a, a };"; endif;
            ! Stock(d) := data { Oslo : -4 };
            for d do Rate(d,p) := data { nuts : 4 }; endfor;
            Rate(Main,p) := data { nuts : 4 };
            Stock(d) := data { Oslo : 1 };  Stock(d) := data { Oslo : 2 };
        }
    }""")
    assert findings(tmp_path, text) == []


def test_names_count_from_the_library_or_module(tmp_path):
    project = {
        "P.aimms": '<MainProject Path="Main" /><Library Path="Lib" />',
        "Main/m.ams": """
            Model M {
                Set S { Index: s; }
                StringParameter Cap { IndexDomain: s; }
                Module Inner {
                    Prefix: in;
                    Parameter Cap { IndexDomain: s; Range: binary; InitialData: data { a : 7 }; }
                    Procedure Go { Body: { Cap(s) := data { a : 1 }; } }
                }
            }""",
        "Lib/l.ams": """
            LibraryModule L {
                Prefix: lib;
                Set T { Index: t; }
                Parameter Cap { IndexDomain: t; Range: binary; }
                Procedure Go { Body: { Cap(t) := data { a : 1, b : 8 }; } }
            }""",
    }
    done = run("check", "--output-format", "json", cwd=write(tmp_path, project))
    assert sorted(f["message"][:14] for f in json.loads(done.out)) == [
        "7 lies outside",
        "8 lies outside",
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("Set A { Definition: data { x, 'a b', a.b }; }", "data { x, 'a b', 'a.b' }; }"),
        (
            "Set A { Definition: data { a.b }; } Set B { Definition: data { c.d }; }  ! so",
            "data { 'a.b' }; } Set B { Definition: data { 'c.d' }; }  ! so",
        ),
        (
            "Procedure P { Body: { x := 1; A := data { a.b,\r\n c.d }; y := 2; } }",
            "x := 1; A := data { 'a.b',\r\n 'c.d' }; y := 2; } }",
        ),
    ],
)
def test_fixes_touch_only_the_list(before, after):
    text = f"\ufeffModel M {{\r\n  {before}\r\n}}\r\n"
    fixed = fix(text, is_model=True)
    assert fixed.endswith(after + "\r\n}\r\n")
    assert fixed.replace("'", "") == text.replace("'", "")


@pytest.mark.parametrize(
    "item",
    [
        "a : -INF",
        "a : 1e+3",
        "a : 4 [km/h]",
        'a : "2*3"',
        "a : 05/03/2031",
        "a : (b, c)",
        "(a, b-1) : +.5",
        "s-1 .. s-9 : 1",
        "1 .. 9 by 2 : 1",
    ],
)
def test_constants_are_not_taken_for_expressions(item):
    text = f"Model M {{ Parameter P {{ Definition: data {{ {item} }}; }} }}"
    assert item in analyse(text, is_model=True).document.text


def test_format_does_not_restyle_lists():
    text = "Model M {\n  Set A {\n    Definition: {\n\tdata{a,\t  \n   b  ,c}  \n    }\n  }\n}\n"
    assert formatted(text, is_model=True) == text


def test_suppression_comments():
    text = snippet("""
        Model M {
            Set A { Definition: data { x, x }; }  ! aimms-lsp: ignore[duplicate-key]
            Set B {
                ! aimms-lsp: ignore[duplicate-key]
                Definition: data { x, x };
            }
            Set C { Definition: data { x, x }; }
        }""")
    assert [f.start.line for f in analyse(text, is_model=True).findings()] == [6]


def test_export(tmp_path):
    text = in_model("""
    Set Sites { Definition: data { Oslo, Gent }; }
    Parameter Cap { IndexDomain: d; InitialData: data { Oslo : 4 }; }""")
    done = run("export", write(tmp_path, {"m.ams": text}) / "m.ams")
    entries = map(json.loads, done.out.splitlines())
    assert [(each["identifier"], *each["index"]) for each in entries] == [
        ("Sites", "Oslo"),
        ("Sites", "Gent"),
        ("Cap", "Oslo"),
    ]


SLICED = """
    Set Years { SubsetOf: Integers; Index: y; }
    Parameter Demand { IndexDomain: (y,d); Range: nonnegative; }
    ElementParameter Now { Range: Years; }
    Macro Next { Definition: Now + 1; }
    Module Inner {
        Prefix: m;
        ElementParameter Own { Range: Years; }
        Procedure Start {
            Arguments: (Given);
            Body: { %s }
            Parameter Given { Property: Input; }
            ElementParameter y { Range: Years; }
            Parameter Rate { IndexDomain: (y,d); }
        }
    }"""


@pytest.mark.parametrize("name", ["Demand", "Rate"])
@pytest.mark.parametrize(
    "year",
    ["Base", "LoopCount", "Next", "Now - 1", "Now-1", "2031-1", "Now div 2", "Given", "y", "Own"],
)
def test_any_element_expression_may_slice_in_a_procedure(tmp_path, capsys, name, year):
    text = in_model(SLICED % f"{name}({year}, d) := data {{ Oslo : 5 }};")
    path = str(write(tmp_path, {"m.ams": text}) / "m.ams")
    assert main(["check", "--strict", path]) == 0
    capsys.readouterr()
    main(["export", path])
    lines = capsys.readouterr().out.splitlines()
    assert {json.loads(line)["identifier"] for line in lines} <= {"_"}


def test_the_rest_of_such_a_slice_stays_checked(tmp_path):
    body = "Demand(Base, d) := data { Oslo : -5 };  Demand(Own, d) := data { (a, b) : 5 };"
    assert findings(tmp_path, in_model(SLICED % body)) == [
        ("value-out-of-range", "-5"),
        ("dimension-mismatch", "Demand"),
    ]
