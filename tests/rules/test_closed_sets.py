from itertools import product

import pytest

from aimms_lsp import check_file
from aimms_lsp.model.closed_sets import Members, keys_in
from aimms_lsp.syntax.ranges import expand, fold
from support import check, fix, rules_in, write

MODEL = """
    Set Depots { Index: d, e; Definition: data { Oslo, Gent, Tallinn }; }
    Set Ports { SubsetOf: Depots; Index: p; }
    Set Years { SubsetOf: Integers; Index: y; Definition: data { 2030 .. 2035 }; }
    Set Lanes { SubsetOf: (Depots, Depots); Definition: data { (Oslo, Gent), (Gent, Tallinn) }; }
    Parameter Stock { IndexDomain: d; }
    Parameter Berths { IndexDomain: p; }
    Parameter Sales { IndexDomain: (d, y); }
    Parameter Toll { IndexDomain: (d,e) in Lanes; }
    Parameter Hours { IndexDomain: (d,e) | (d,e) in Lanes; }
    ElementParameter Main { Range: Depots; }
"""


def test_an_element_outside_a_definition():
    check(
        """
        Stock(d) := DATA { oslo : 1, Riga : 4, Talinn : 2 } ;
                                     ^^^^ element-outside-set (warning): definition of Depots
                                               ^^^^^^ likely-typo
        Ports := DATA { Gent, Lyon } ;
                              ^^^^ element-outside-set
        Berths := DATA { Porto : 1 } ;
                         ^^^^^ element-outside-set
        Main := 'Bern' ;
                ^^^^^^ element-outside-set
        Sales(d,y) := DATA TABLE
                 2030  2036
                       ^^^^ element-outside-set
          Oslo      1     2
          Basel     3     4
          ^^^^^ element-outside-set
        ;
        """,
        model=MODEL,
    )
    assert rules_in("Main := '' ;", model=MODEL) == []
    padded = MODEL.replace("data { 2030 .. 2035 };", "{\n{01..012}\n}")
    assert rules_in("Sales := { (Oslo, 1) : 1, (Oslo, 13) : 1 } ;", model=padded) == [
        "element-outside-set"
    ]


@pytest.mark.parametrize(
    "attribute",
    [
        "InitialData: data { Oslo };",
        "Definition: data { Oslo } + Others;",
        "Definition: { {Home, Away} };",
        "Definition: { { o | Open(o) } };",
        "Definition: {\n{ 1 .. Count }\n}",
    ],
)
def test_a_set_that_is_not_constant_is_open(attribute):
    model = f"Set Depots {{ Index: d; {attribute} }} Parameter Stock {{ IndexDomain: d; }}"
    assert rules_in("Stock := { Riga : 1 } ;", model=model) == []


def test_a_tuple_outside_its_domain():
    check(
        """
        Toll(d,e) := DATA { (Oslo, Gent) : 1, (Gent, Oslo) : 2 } ;
                                              ^^^^^^^^^^^^ tuple-outside-domain: not in Lanes
        Hours(d,e) := DATA TABLE
                Gent  Tallinn
          Oslo     1        7
                            ^ tuple-outside-domain (warning): (Oslo, Tallinn)
          Gent     0        2
        ;
        Toll('Tallinn', e) := DATA { Oslo : 1 } ;
                                     ^^^^ tuple-outside-domain
        Toll('Oslo', 'Oslo') := 3 ;
        ^^^^ tuple-outside-domain
        """,
        model=MODEL,
    )
    check(
        """
        COMPOSITE TABLE
          d     e     Toll  Hours
          Oslo  Gent  1     2
          Gent  Gent        2
                            ^ tuple-outside-domain
        ;
        """,
        model=MODEL,
    )


def found_under(folder, clause, depots="InitialData: data { Oslo, Gent };", code="", **files):
    model = f"""Model M {{
        Set Depots {{ Index: d; {depots} }}
        Set Ports {{ SubsetOf: Depots; Definition: data {{ Oslo }}; }}
        Parameter Stock {{ IndexDomain: d; }}
        Procedure Load {{ Body: {{ {code} read from file "stock.txt" {clause}; }} }}
    }}"""
    data = {"stock.txt": "Stock(d) := DATA { Oslo : 1, Gent : 2, Riga : 3 } ;\n"}
    others = {f"{name}.txt": text for name, text in files.items()}
    write(folder, {"m.aimms": "", "MainProject/m.ams": model} | data | others)
    return [finding.message for finding in check_file(folder / "stock.txt")]


def test_checking_and_filtering_close_a_set(tmp_path):
    assert found_under(tmp_path, "") == []
    assert found_under(tmp_path, "checking d") == [
        "Riga is not in Depots, so CHECKING stops the READ"
    ]
    assert found_under(tmp_path, "filtering d in Ports") == [
        f"{name} is not in Ports, so FILTERING skips its data" for name in ("Gent", "Riga")
    ]


def test_a_filter_goes_by_all_that_may_fill_the_set(tmp_path):
    assert found_under(tmp_path, "checking d", depots="") == []
    assert found_under(tmp_path, "checking d", code="Depots += 'X';") == []
    assert len(found_under(tmp_path, "checking d", "", sets="Depots := { Oslo, Gent } ;")) == 1
    assert found_under(tmp_path, "checking d", sets="Depots := { Riga } ;") == []
    assert found_under(tmp_path, "checking d", sets="Stock := { Riga : 1 } ;") == []


def test_every_element_that_a_filter_keeps_out_is_reported(tmp_path):
    stock = "Stock(d) := DATA { " + ", ".join(f"d{n} : 1" for n in range(300)) + " } ;"
    assert len(found_under(tmp_path, "filtering d in Ports", stock=stock)) == 300


def test_the_hint_is_given_in_a_set_of_any_size():
    members = ", ".join(f"d{n}" for n in range(2500))
    model = MODEL.replace("Oslo, Gent, Tallinn", members + ", KLM")
    assert fix("Stock(d) := { KML : 1 } ;", unsafe=True, model=model) == "Stock(d) := { KLM : 1 } ;"


def test_large_ranges_hold_just_their_members():
    keys = keys_in(
        "data { (a, 1 .. 900 by 7), (A, 300 .. 450), (b, [x, n001 .. n400]), (b, -200 .. -50),"
        " (c1 .. c150, 7), (a, 2000 .. 2200) }"
    )
    members = Members(keys, case_sensitive=False)
    listed = {fold(each) for key in keys for each in expand(key)}
    numbers = range(-250, 2250, 3)
    seconds = ["X", "7", *map(str, numbers), *(f"N{each:03}" for each in numbers)]
    for key in product(["a", "B", "c9", "c151"], seconds):
        assert (key in members) == (fold(key) in listed)
    assert ("a",) not in members


def test_a_definition_on_one_line_closes_its_set():
    model = """Set Years { SubsetOf: Integers; Index: y; Definition: { { 1 .. 5 } } }
    Parameter Rate { IndexDomain: y; }"""
    assert rules_in("Rate(y) := DATA { 5 : 1, 6 : 2 } ;", model=model) == ["element-outside-set"]
