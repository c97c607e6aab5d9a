"""The keys of a list in a model are checked, whether or not it says `data`."""

import pytest

from small_projects import analysis_of, in_model, project
from support import fix, formatted, run

TWICE = "warning duplicate-key: 'a'"
CONFLICT = "error conflicting-values: 'a'"


def declared(kind, attribute):
    domain = "IndexDomain: d;" * (kind == "Parameter")
    return f"{kind} X {{\n        {domain}\n        {attribute}\n    }}"


@pytest.mark.parametrize(
    ("kind", "attribute", "found"),
    [
        ("Parameter", "Definition: { { 'a' : 1, 'b' : 2, 'a' : 3 } }", [CONFLICT]),
        ("Parameter", "Definition: { 'a' : 1, 'a' : 3 };", [CONFLICT]),
        ("Parameter", "InitialData: data data { 'a' : 1, 'a' : 3 };", [CONFLICT]),
        ("Parameter", "Definition: { 40 }", []),
        (
            "Set",
            "Definition: {\n            { 'a', ! so\n             'b', 'a' }\n        }",
            [TWICE],
        ),
        ("Set", "InitialData: { 'a', 'a' };", [TWICE]),
        ("Set", "Definition: { { 1 .. 5 by 2, -3, 3 } }", ["warning duplicate-key: 3"]),
        ("Set", "Definition: { { 'a', 'a' } + Depots }", []),
    ],
)
def test_lists_in_attributes(tmp_path, kind, attribute, found):
    assert in_model(tmp_path, declared(kind, attribute)) == found


@pytest.mark.parametrize(
    ("code", "found"),
    [
        ("{ 'a' : 1, 'a' : 1 }", [TWICE]),
        ("{ 'a' : -1 }", ["error value-out-of-range: -1"]),
        ("{ ('a', 'b') : 1 }", ["error dimension-mismatch: Stock"]),
        ("{ 'a' : Base, 'a' : max(1, 2) }", [CONFLICT]),
        ("data data { 'a' : 1, 'a' : 2 }", [CONFLICT]),
        ("data { 'a' : 2 * Base, b : -1, 'a' : 1/3 }", ["error value-out-of-range: -1", CONFLICT]),
        (
            "{ 'a' : if Base then\n              1 ! one, two\n            endif, 'a' : 2 }",
            [CONFLICT],
        ),
        ("{ 'a' : StringLength(\"a, \\\"b\\\"\"), 'b' : sum[e, Load(e)] }", []),
    ],
)
def test_lists_in_bodies(tmp_path, code, found):
    assert in_model(tmp_path, body=f"Stock(d) := {code};") == found


@pytest.mark.parametrize("operator", [":=$", "+=", "*=", "*=$", ":= ! by hand\n            "])
def test_any_assignment_may_have_a_list(tmp_path, operator):
    found = in_model(tmp_path, body=f"Depots {operator} {{ 'a', 1 .. 5 by +2, 'a' }};")
    assert found == [TWICE]


@pytest.mark.parametrize(
    "code",
    [
        "Depots := { d | Stock(d) };",
        "Depots := { Main, Main };",
        "Depots := { 1 .. Base };",
        "Depots := { 5 .. 1 };",
        "Depots := { 'a' 'b' };",
        "Depots := { 2020-2025, 1.5 };",
        "Depots := { 'a', 'a' } - Products;",
        "Depots := { };",
        "Base := { 4 };",
        "Main := { 'a' };",
        "Base := Card({ 'a', 'a' });",
        "if d in { 'a', 'a' } then halt; endif;",
        "Stock(d) := { 'a' : , 'b' : 1 };",
    ],
)
def test_other_braces_are_code(tmp_path, code):
    path = project(tmp_path, body=code) / "MainProject/m.ams"
    assert analysis_of(path).document.text.strip() == ""


@pytest.mark.parametrize("attribute", ["Interface", "Public", "Protected"])
def test_lists_of_names(tmp_path, attribute):
    module = f"""Module Inner {{
        Prefix: m;
        {attribute}: data {{ Own, Part_One, Own, Vanished }};
        Section Part_One {{ Parameter Own; }}
    }}"""
    assert in_model(tmp_path, module) == [
        "warning duplicate-key: Own",
        "warning undeclared-identifier: Vanished",
    ]


def test_code_is_neither_changed_nor_exported(tmp_path):
    body = "Stock(d) := {'a':2*Base,  'a':2*Base};  Load(d) := data { a.b : 1/3, c : 2 };"
    path = project(tmp_path, body=body) / "MainProject/m.ams"
    text = path.read_text(encoding="utf-8")
    assert formatted(text, is_model=True) == text
    assert fix(text, unsafe=True, is_model=True) == text.replace("a.b", "'a.b'")
    done = run("export", path)
    assert (done.returncode, done.out) == (0, "")


def test_a_model_may_have_no_break_spaces(tmp_path):
    assert in_model(tmp_path, "Set\xa0X { Definition:\xa0data {\xa0a,\xa0a }; }") == [
        "warning duplicate-key: a"
    ]


@pytest.mark.parametrize(
    "body",
    [
        "Depots := { 'Oslo' .. 'Riga' };",
        "Depots := { 'a1' .. 'b5', 'Gent' };",
        "Depots := { 'd5' .. 'd1' };",
        "Stock(d) := { 'Oslo' .. 'Riga' : 1 };",
        "Toll(d,d) := data { Oslo : 1 };",
        "Toll(d in Depots, D) := data { Oslo : 1 };",
    ],
)
def test_what_only_code_allows_is_no_error(tmp_path, body):
    assert in_model(tmp_path, "Parameter Toll { IndexDomain: (d,e); }", body) == []


def test_a_counted_range_in_code_is_still_checked(tmp_path):
    found = in_model(tmp_path, body="Depots := { 'd1' .. 'd5', 'x .. y', 'd3' };")
    assert found == ["warning duplicate-key: 'd3'"]
