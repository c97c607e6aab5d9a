"""Sheets that can be read in two ways, and the commands that are offered for them."""

import shlex

import pytest

from aimms_lsp.cli.pasteable import command_line

COST = "--as=Cost(d,c)"
TWO = {"Oslo,Lyon": 1.5, "Riga,Gent": 2}
GRID = "depot,Lyon,Gent\nOslo,1.5,\nRiga,,2\n"
YEARS = {"1,2030": 28.4, "1,2031": 51.9}


@pytest.fixture
def offers(run_import):
    """The options of each command that a refusal prints."""

    def run(content, *arguments):
        status, _, messages = run_import(content, *arguments)
        assert status == 1, messages
        lines = [line for line in messages.splitlines() if line.startswith("  aimms-lsp import in")]
        return [shlex.split(line)[3:] for line in lines]

    return run


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",COL1,COL2\ndistrict,2030,2031\n1,28.4,51.9\n", YEARS),
        ("stsub,COL1,COL2\ndistrict,2030,2031\n1,28.4,51.9\n", YEARS),
        ("Prices\n\nkey,A,B\ndistrict,2030,2031\n1,28.4,51.9\n", YEARS),
        ("x,size,note,\nunit,2,3,4\na,7,4,9\n", {"a,2": 7, "a,3": 4, "a,4": 9}),
        (",France,Belgium\n" + GRID, TWO),
        ("depot,Lyon,Gent\n,EUR,EUR\nOslo,1.5,\nRiga,,2\n", TWO),
        (GRID + "\nstock,nuts,bolts\nOslo,7,8\n", TWO),
        (GRID + "\nStock\n,2030,2031\nOslo,7,8\n", TWO),
        (GRID + GRID.replace("2", "3"), TWO),
        ("depot,Lyon,Gent,,plant,Kiel\nOslo,1.5,,,Aby,7\nRiga,,2,,Ely,8\n", TWO),
        ("depot,Lyon,Gent,,depot,Kiel\nOslo,1.5,,,1,7\nRiga,,2,,2,8\n", TWO),
        (",mill,2030\n0,11,1.5\n1,12,2.5\n", {"11,2030": 1.5, "12,2030": 2.5}),
        ('"","depot","Lyon","Gent"\n"1","Oslo",1.5,\n"2","Riga",,2\n', TWO),
        ("Unnamed: 0,depot,customer,tons\n3,Oslo,Lyon,1.5\n8,Riga,Gent,2\n", TWO),
        ("customer,depot,cost\nLyon,Oslo,1.5\nGent,Riga,2\n", TWO),
        ("Lyon,Gent,depot\n1.5,,Oslo\n,2,Riga\n", TWO),
        ("depot,Day,Night\nOslo,5,7\n", {"Oslo,Day": 5, "Oslo,Night": 7}),
        ("from,to\nOslo,Lyon\nRiga,Gent\n", dict.fromkeys(TWO, True)),
    ],
)
def test_the_first_command_gives_the_table(offers, run_import, entries_of, content, expected):
    status, text, messages = run_import(content, *offers(content, COST)[0])
    assert status == 0, messages
    assert {",".join(entry.index): entry.value for entry in entries_of(text)} == expected


def test_each_table_of_a_sheet_is_offered(offers):
    content = GRID + "\nstock,nuts,bolts\nOslo,7,8\n\n,2030,2031\nBern,1,9\n"
    assert [each[-1] for each in offers(content, COST)] == [
        "--range=A1:C3",
        "--range=A5:C6",
        "--range=A8:C9",
    ]


def test_a_weak_sign_or_a_chosen_range_gives_a_note(imported):
    assert imported(GRID.replace("Riga", "\nRiga"), COST, note="say --range A1:C2") == TWO
    assert imported(",Lyon,Gent\n1,5,6\n2,7,8\n", COST, note="only counts rows, say --skip A")
    years = "depot,Built,Closed\nOslo,2030,2031\nRiga,0,0\n"
    assert imported(years, COST, "--range=A1", "--across=c", note="a second header")


def test_ordinary_numbers_are_no_header(imported):
    assert imported("depot,A,B,C\nOslo,1,2,3\nRiga,9,4,1\n", COST)["Oslo,C"] == 3
    assert imported("depot,A,B,C\nOslo,2010,2020,2030\nRiga,2011,2015,2040\n", COST)
    assert imported(GRID.replace("Riga", "x,y,z\nRiga"), COST, "--skip=3") == TWO


def test_columns_that_are_all_indices_make_a_set(imported, refusal):
    pairs, content = {"2,1": True, "4,3": True}, "J,I\n2,1\n4,3\n"
    assert imported(content, "--as=Prec(j,i)", note="written as a set") == pairs
    assert imported(content, "--as=Prec(a,b)", "--index=J,I", note="as a set") == pairs
    assert imported(content, "--as=Prec(i,j)", "--values=members") == {"1,2": True, "3,4": True}
    assert "no column has values" in refusal(content, "--as=Prec(j,i)", "--values=numbers")
    assert "both" in refusal(content, "--as=Prec(j,i)", "--index=J,I", "--value=I", status=2)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('"Spring","Summer"\n"Aby",15,30\n', {"Aby,Spring": 15, "Aby,Summer": 30}),
        ('"Spring","Summer"\n"Aby",15,\n"Ely",16,\n', {"Aby,Spring": 15, "Ely,Spring": 16}),
        ("Spring\tSummer\nAby\t15\t30\n", {"Aby,Spring": 15, "Aby,Summer": 30}),
        ('"2030";"2031"\n"Aby";1,5;3\n', {"Aby,2030": 1.5, "Aby,2031": 3}),
    ],
)
def test_a_header_from_r_is_shifted(imported, content, expected):
    assert imported(content, COST, note="one cell short") == expected


def test_numbers_without_a_header_are_never_to_be_skipped(refusal):
    assert "--skip" not in refusal("Spring,Summer\nAby,15,30\n", COST)


@pytest.mark.parametrize("content", ["5000\n", "Budget\n5000\n", "Budget;5000\n", "\n,5000\n"])
def test_one_number_is_a_scalar(run_import, content):
    assert run_import(content, "--as=Budget").text == "Budget := 5000 ;\n"
    assert "{" in run_import("year\n2030\n", "--as=Years", "--values=members").text


def test_a_name_that_starts_like_an_index_in_its_place(imported, offers):
    swapped = "date,depot,cost\n2031-01-05,Oslo,4\n"
    assert offers(swapped, "--as=Cost(d,t)")[0][-1] == "--index=B,A"
    content = "depot,date,cost\nOslo,2031-01-05,4\n"
    assert imported(content, "--as=Cost(d,t)") == {"Oslo,2031-01-05": 4}


def test_the_end_of_a_day_is_the_start_of_the_next(imported):
    content = "t,Load\n31/01/2031 23:00,1\n31/01/2031 24:00,2\n"
    expected = {"2031-01-31 23:00": 1, "2031-02-01 00:00": 2}
    assert imported(content, "--as=Load(t)", note="A3: dates such as") == expected
    assert imported(content.replace("24:00", "25:00"), "--as=Load(t)", note="25:00 is no date")


def test_a_composite_table_has_the_shortest_key(imported):
    content = "plant,idle,run\nAby,10,1.5\nEly,20,2.5\n"
    found = imported(content, "--composite", note="the index columns are taken to be plant;")
    assert found["idle", "Ely"] == 20


def test_names_for_a_composite_table(offers, imported, tmp_path):
    content = "plant name,Idle Cost,Cost (EUR)\nAby,1.5,2.5\n"
    (options,) = offers(content, "--composite")
    assert imported(content, *options) == {("IdleCost", "Aby"): 1.5, ("Cost", "Aby"): 2.5}
    (tmp_path / "m.ams").write_text(
        "Model M { Set Plants { Index: p; } Parameter idle_cost { IndexDomain: p; }\n"
        "Parameter Cost { IndexDomain: p; } }",
        encoding="utf-8",
    )
    content = content.replace("plant name", "p")
    found = imported(content, "--composite", "--model=m.ams", note="is taken for idle_cost")
    assert found == {("idle_cost", "Aby"): 1.5, ("Cost", "Aby"): 2.5}


def test_dense_entries_make_a_table_however_wide(run_import):
    content = "d,c,Cost\n" + "".join(f"d{d},c{c},{c}\n" for d in range(3) for c in range(150))
    assert run_import(content, COST).text.startswith("Cost(d,c) := DATA TABLE\n")


def test_a_cell_never_becomes_code_in_a_command():
    assert command_line(["--as=A(d,c)", "my file.csv"]) == 'aimms-lsp --as="A(d,c)" "my file.csv"'
    for text in ("$(x)", "`x`", 'a"b', "%PATH%", "a\nb"):
        assert command_line([f"--blank={text}"]) is None


def test_tables_below_and_beside_are_parted_at_once(offers):
    content = "d,a,b,,p,x\nOslo,1,2,,nuts,3\n\nd,e,f\nRiga,4,5\n"
    assert offers(content, COST)[0][-1] == "--range=A1:C2"


def test_no_command_drops_an_index_or_a_value(offers):
    assert not offers("dock,A,A,B\nship,Ada,Eva,Ada\nOslo,1,2,3\n", COST)
    assert not offers("d,a,p,b\nOslo,1.5,nuts,2\nRiga,3,bolts,4\n", COST)
    assert not offers("d,Stock\nOslo,1\nRiga,plenty\n", "--as=Stock(d)")
    assert not offers("depot,2030,2031\nOslo,5,6\n", "--as=Rate(d,p,y)")
    assert offers("d,Stock\nOslo,1\nRiga,n/a\n", "--as=Stock(d)")[0][-1] == "--blank=n/a"


def test_a_column_of_a_grid_may_be_named_like_a_value(imported):
    assert imported("depot,Value,Mass\nOslo,1.5,2\n", COST) == {"Oslo,Value": 1.5, "Oslo,Mass": 2}


def test_what_pandas_and_r_add_is_never_a_value(imported, offers):
    counted = '"","d","c","v"\n"1","Oslo","Lyon",1.5\n"2","Riga","Gent",2\n'
    assert imported(counted, COST, note="left out, as no part of Cost(d,c): A") == TWO
    assert imported(",0\nOslo,1\nRiga,2\n", "--as=Stock(d)") == {"Oslo": 1, "Riga": 2}
    assert not offers("d,c,v\nRiga,Gent,9\n", "--as=Cost('Oslo',c)")
