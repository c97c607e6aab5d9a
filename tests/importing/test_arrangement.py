"""Grids, a row for each entry, sets and composite tables."""

import pytest

COST = ("--as", "Cost(d,c)")
TWO = {"Oslo,Lyon": 1, "Riga,Gent": 2}


@pytest.mark.parametrize(
    "content",
    [
        "d,c,Cost\nOslo,Lyon,1\nRiga,Gent,2\n",
        "COST,C,D\n1,Lyon,Oslo\n2,Gent,Riga\n",
        "from,to,amount\nOslo,Lyon,1\nRiga,Gent,2\n",
        "Cost (EUR),depot,customer\n1,Oslo,Lyon\n2,Riga,Gent\n",
        "depot,Lyon,Gent\nOslo,1,\nRiga,,2\n",
        "Cost,Lyon,Gent\nOslo,1,\nRiga,,2\n",
        "d\\c,Lyon,Gent\nOslo,1\nRiga,,2\n",
    ],
)
def test_evident_arrangements(imported, content):
    assert imported(content, *COST) == TWO


def test_other_columns_are_left_out_with_a_note(imported):
    content = ",d,c,Cost,by\n0,Oslo,Lyon,1,sea\n1,Riga,Gent,2,air\n"
    assert imported(content, *COST, note="left out, as no part of Cost(d,c): A, by") == TWO


def test_two_columns_of_whole_numbers(imported, refusal):
    grid = {"Oslo,Lyon": 7, "Oslo,Gent": 8}
    assert imported("depot,Lyon,Gent\nOslo,7,8\n", *COST, note="B1: Lyon is taken for an") == grid
    assert imported("depot,2030,2031\nOslo,7,8\n", *COST) == {"Oslo,2030": 7, "Oslo,2031": 8}
    assert imported("depot,year,tons\nOslo,2030,8\n", *COST) == {"Oslo,2030": 8}
    assert imported("x,lane,tons\nOslo,1,8\nOslo,2,9\n", *COST, note="B1: lane is taken for the")
    unclear = "depot,class,tons\nOslo,7,8\n"
    assert refusal(unclear, *COST).startswith("B1: class may be an element of c, or head")
    assert imported(unclear, *COST, "--value=C") == {"Oslo,7": 8}
    assert imported(unclear, *COST, "--across=c") == {"Oslo,class": 7, "Oslo,tons": 8}


def test_headers_that_suggest_another_order(imported, refusal):
    content = "customer,depot,cost\nLyon,Oslo,1\nGent,Riga,2\n"
    assert refusal(content, *COST).startswith("A1: customer stands in the place of d, but may be c")
    assert imported(content, *COST, "--index=depot,A") == TWO
    grid = "customer,Oslo,Riga\nLyon,1,\nGent,,2\n"
    assert imported(grid, *COST, note="if they are c, say --across d")
    assert imported(grid, *COST, "--across=d") == TWO


def test_a_first_row_of_data_is_not_lost(imported, refusal):
    content = "Oslo,Lyon,1\nRiga,Gent,2\n"
    assert refusal(content, *COST).startswith("C1: 1 looks like a value")
    assert imported(content, *COST, "--no-header") == TWO


def test_three_indices(imported, run_import):
    rate = ("--as", "Rate(d,p,y)")
    expected = {"Oslo,nuts,2030": 1, "Oslo,nuts,2031": 2, "Oslo,bolts,2030": 3.5}
    assert (
        imported("depot,product,2030.0,2031.0\nOslo,nuts,1,2\nOslo,bolts,3.5\n", *rate) == expected
    )
    stacked = "Rates\n,nuts,,bolts\ndepot,2030,2031,2030\nOslo,1,2,3.5\n"
    assert run_import(stacked, *rate, "--across=p,y", "--fill").text.splitlines()[1:3] == [
        "        (nuts, 2030)  (nuts, 2031)  (bolts, 2030)",
        "  Oslo             1             2            3.5",
    ]


def test_one_index_and_none(imported, refusal):
    wide = "depot,Stock,Size\nOslo,4,9\n"
    assert imported(wide, "--as=Size(d)", "--index=A", "--value=size") == {"Oslo": 9}
    assert imported(wide, "--as=Size(d)", "--skip=B") == {"Oslo": 9}
    assert refusal(wide, "--as=Rent(d)").startswith("C1: 2 columns may hold the values")
    assert imported("Oslo,Riga\n4,5\n", "--as=Stock(d)", "--across=d") == {"Oslo": 4, "Riga": 5}
    assert imported("Budget\n1.5\n", "--as=Budget", "--value=A") == {"": 1.5}


def test_a_slice_and_a_unit(run_import):
    text = run_import("p,value\nnuts,4\n", "--as", "Rate( 'Oslo', p ) [kg/h]").text
    assert text.startswith("(Rate('Oslo',p)) [kg/h] := DATA {")


def test_sets(imported):
    depots = imported("depot\nOslo\nDen Haag\n", "--as=Depots", note="A1: depot is no member")
    assert depots == {"Oslo": True, "Den Haag": True}
    lanes = dict.fromkeys(TWO, True)
    assert imported(",Lyon,Gent\nOslo,*,\nRiga,,*\n", "--as=Lanes(d,c)") == lanes
    assert (
        imported(",Lyon,Gent\nOslo,1,0\nRiga,,x\n", "--as=Lanes(d,c)", "--values=members") == lanes
    )
    assert imported("a,b\nOslo,Lyon\nRiga,Gent\n", "--as=Lanes(d,c)", "--values=members") == lanes


def test_sparse_entries_make_a_list(run_import):
    content = "d,c,Cost\n" + "".join(f"d{n},c{n},{n}\n" for n in range(50))
    assert run_import(content, *COST).text.startswith("Cost(d,c) := DATA {\n")


def test_blank_elements(imported, refusal):
    pivot = "d,c,Cost\nOslo,Lyon,1\n,Gent,2\nRiga,,\n,Gent,3\n"
    assert refusal(pivot, *COST).startswith("A3: an element is missing; say --fill")
    assert imported(pivot, *COST, "--fill") == {"Oslo,Lyon": 1, "Oslo,Gent": 2, "Riga,Gent": 3}


def test_totals(imported, refusal):
    content = ",Lyon,Gent,Total\nOslo,1,,1\nRiga,,2,2\nGrand Total,1,2,3\n"
    assert refusal(content, *COST).startswith("A4: Grand Total may be a sum")
    assert imported(content, *COST, "--totals=drop") == TWO
    assert imported(content, *COST, "--totals=keep")["Grand Total,Total"] == 3


def test_duplicates(imported, refusal):
    content = "d,c,Cost\nOslo,Lyon,1\nRiga,Gent,2\nOSLO,Lyon,{}\n"
    assert imported(content.format("1.0"), *COST, note="C4: this repeats C2") == TWO
    assert refusal(content.format(5), *COST).startswith("C4: (Oslo, Lyon) is 5 here, but 1 in C2")
    for choice, value in (("first", 1), ("last", 5)):
        found = imported(content.format(5), *COST, "--duplicates", choice, note="OSLO is written")
        assert found == TWO | {"Oslo,Lyon": value}
    assert refusal(",Lyon,Lyon\nOslo,1,2\n", *COST).startswith("C2: (Oslo, Lyon) is 2 here")


def test_a_composite_table(run_import):
    content = "d;y;Rate;Carrier\nOslo;2030,0;2,5;By sea\nOslo;2031,0;3;\nDen Haag;2030,0;;Rail\n"
    _, text, messages = run_import(content, "--composite")
    assert text.splitlines() == [
        "COMPOSITE TABLE",
        "  d              y  Rate  Carrier",
        '  Oslo        2030   2.5  "By sea"',
        "  Oslo        2031     3",
        "  'Den Haag'  2030        \"Rail\"",
        ";",
    ]
    assert "the index columns are taken to be d, y" in messages


def test_a_composite_table_names_its_indices_where_it_would_be_misread(imported):
    content = "n,depot,Total\n1,Oslo,5\n2,Oslo,6\n"
    assert imported(content, "--composite", "--index=depot,n") == {
        ("Total", "Oslo", "1"): 5,
        ("Total", "Oslo", "2"): 6,
    }
    content = "d,y,Size\nOslo,2030,5\nRiga,2031,6\n"
    assert imported(content, "--composite", "--index=d")["y", "Riga"] == 2031


def test_composite_headers(imported, refusal):
    content = "depot,{}\nOslo,4\n"
    assert refusal(content.format("Unit cost"), "--composite").startswith("B1: Unit cost is not")
    assert refusal(content.format("Cost (EUR)"), "--composite").startswith("B1: Cost(EUR) does not")
    assert imported(content.format("a b"), "--composite", "--names=d,Cost(d)") == {
        ("Cost", "Oslo"): 4
    }


def test_the_model_settles_indices_and_kinds(run_import, tmp_path):
    (tmp_path / "m.ams").write_text(
        "Model M { Set Depots { Index: d; } Set Years { Index: y; }\n"
        "ElementParameter Hub { IndexDomain: (d,y); Range: Depots; }\n"
        "StringParameter Zip { IndexDomain: (d,y); } }",
        encoding="utf-8",
    )
    outcome = run_import("Hub,Zip,d,y\nRiga,0150,Oslo,2030\n", "--composite", "--model=m.ams")
    assert outcome.text.splitlines()[2].split() == ["Oslo", "2030", "Riga", '"0150"']
    assert outcome.messages == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "say what the file holds"),
        (("--as=Cost",), "Cost has no indices"),
        ((*COST, "--value=price"), "--value price: expected one of the columns d (A), c (B)"),
        ((*COST, "--index=d"), "--index needs one column for each of: d, c"),
        ((*COST, "--across=x"), "--across x: Cost(d,c) has no such index"),
        ((*COST, "--range=up"), "--range up: expected cells"),
        ((*COST, "--skip=B2"), "--skip B2: expected rows or columns"),
        (("--composite", "--names=a,b"), "--names needs one name for each of the 3 columns"),
    ],
)
def test_wrong_options(refusal, arguments, message):
    content = "d,c,Cost\nOslo,Lyon,1\n"
    assert refusal(content, *arguments, "--no-model", status=2).startswith(message)


def test_messages_name_the_likely_cause(refusal):
    remarks = ",Lyon,Gent,by\nOslo,1.5,2,sea\nRiga,3,4,air\n"
    assert refusal(remarks, *COST).startswith("D1: this column of a grid holds text")
    assert "row 2 looks like a second header" in refusal("d,c,Cost\n,,EUR\nOslo,Lyon,1\n", *COST)
    assert "name the index columns" in refusal("Cost,depot\n1.5,Oslo\n", "--composite")


def test_a_repeated_row_without_values_is_written_once(imported):
    content = "d,c,Cost\nOslo,Lyon,\nOslo,Lyon,4\n"
    assert imported(content, "--composite", "--index=d,c", note="C3: this repeats C2")


@pytest.mark.parametrize(
    "content", ["Oslo,1.5,2,3\nRiga,4,5,6\n", "Oslo,9,2,7\nRiga,4,5,6\n", "1,2,3,4\n5,6,7,8\n"]
)
def test_a_grid_without_elements(imported, refusal, content):
    assert refusal(content, *COST).startswith("A1: a grid needs elements above it and to its left")
    assert len(imported(content, *COST, "--across=c")) == 3


def test_a_header_is_an_index_or_an_element_by_what_it_heads(imported, refusal):
    assert imported("depot,A,B,C,D\nOslo,1,2,3,4\n", *COST)["Oslo,C"] == 3
    assert imported("depot,Cork,Gent\nOslo,7,8\n", *COST, note="Cork is taken for an element")
    assert refusal("depot,year,tons\nOslo,,5\nRiga,2030,6\n", *COST).startswith("B2: an element")
    assert "2 columns may hold" in refusal("depot,year,tons,km\nOslo,2030,5,6\n", *COST)
    assert "these look like values" in refusal("Oslo,2030,5\nRiga,2030,6\n", *COST)


def test_elements_to_the_right_of_values(imported):
    content = "Stock,Cost,d\n4,1.5,Oslo\n7,2.5,Riga\n"
    assert imported(content, "--composite", note="the index columns are taken to be Stock")
    assert imported(content, "--composite", "--index=d")["Stock", "Riga"] == 7
