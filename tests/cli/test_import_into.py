import pytest

from support import run, snippet, write

RATES = snippet("""
    ! Rates for 2031
    Hub(d) := DATA { Oslo : Bern } ;
    Depots := DATA { Oslo, Riga } ;
    Cost(d,c) := DATA TABLE
            Lyon  Gent
      Oslo  1850  1.20   ! agreed
      Riga        1780
      Bern    15
    ;
    """)
GRID = "depot,Gent,Lyon\nOslo,1.2,1900\nRiga,1780,\nKiel,7,\n"


def refresh(folder, sheet, *arguments, old=RATES):
    write(folder, {"in.csv": sheet, "rates.txt": old.encode()})
    done = run("import", "in.csv", "--into", "rates.txt", *arguments, cwd=folder)
    return done, (folder / "rates.txt").read_bytes().decode()


@pytest.mark.parametrize("left", ["Cost", "cost(d,c)"])
def test_one_identifier_is_refreshed_and_the_changes_are_listed(tmp_path, left):
    done, text = refresh(tmp_path, GRID, "--as", left)
    assert text == RATES.replace("1850", "1900").replace("Bern    15", "Kiel           7")
    assert done.returncode == 0
    for change in ("Cost(Oslo,Lyon)", "Cost(Kiel,Gent)", "Cost(Bern,Lyon)"):
        assert change in done.out
    again, same = refresh(tmp_path, GRID, "--as", left, old=text)
    assert (again.out.strip(), same) == ("rates.txt: no change in meaning.", text)


def test_diff_changes_nothing(tmp_path):
    done, text = refresh(tmp_path, GRID, "--as", "Cost", "--diff")
    assert (done.returncode, text) == (1, RATES)
    assert "+  Oslo  1900  1.20   ! agreed" in done.out


def test_a_slice_leaves_the_other_entries(tmp_path):
    _, text = refresh(tmp_path, "c,cost\nLyon,5\n", "--as", "Cost('Oslo',c)")
    assert text == RATES.replace("1850  1.20", "   5      ")


def test_the_file_tells_what_the_values_are(tmp_path):
    assert "{ Oslo : Kiel }" in refresh(tmp_path, "d,hub\nOslo,Kiel\n", "--as", "Hub")[1]
    assert "{ Riga, Kiel }" in refresh(tmp_path, "depot\nRiga\nKiel\n", "--as", "Depots")[1]
    alone = "Stock(d) := DATA { Oslo : 1 } ;\n"
    assert refresh(tmp_path, "d,n\nOslo,2\n", old=alone)[1] == alone.replace("1", "2")


def test_a_composite_table_is_refreshed_by_its_quantities(tmp_path):
    old = "COMPOSITE TABLE\n  d     Stock(d)  Price(d)\n  Oslo         1         2\n;\n"
    _, text = refresh(tmp_path, "d,Price\nOslo,3\n", "--composite", old=old)
    assert text == old.replace("2", "3")


@pytest.mark.parametrize(
    ("left", "old", "message"),
    [
        ("Cots", RATES, "did you mean Cost?"),
        ("Cost(c,d)", RATES, "in another order: Cost(d,c)"),
        ("(Cost(d,c)) [kg]", RATES, "would mix units"),
        ("Hub(d,c)", RATES, "takes a key of 1 element"),
        ("Cost", RATES.replace("      1780", "  1780000 "), "line 7: "),
    ],
)
def test_what_does_not_fit_is_refused(tmp_path, left, old, message):
    done, text = refresh(tmp_path, GRID, "--as", left, old=old)
    assert (done.returncode, text) == (1, old)
    assert message in done.err


def test_a_sheet_that_is_turned_is_refused_until_its_indices_are_named(tmp_path):
    turned = ",Oslo,Riga,Bern\nLyon,1900,,15\nGent,1.2,1780,\n"
    done, text = refresh(tmp_path, turned, "--as", "Cost")
    assert (done.returncode, text) == (1, RATES)
    assert "has Cost(Lyon,Oslo) where the file has Cost(Oslo,Lyon)" in done.err
    _, text = refresh(tmp_path, turned, "--as", "Cost", "--across", "d")
    assert text == RATES.replace("1850", "1900")


def test_the_file_tells_the_columns_of_a_composite_sheet(tmp_path):
    old = 'COMPOSITE TABLE\n  d  c  Fare(d,c)  Code(d,c)\n  a  x          2  "007"\n;\n'
    _, text = refresh(tmp_path, "c,d,Fare,Code\nx,a,3,008\n", "--composite", old=old)
    assert text == old.replace("2", "3").replace("007", "008")


def test_dates_stay_as_the_file_and_the_sheet_spell_them(tmp_path):
    old = "Load(t) := DATA { 31/01/2031 : 4, 01/02/2031 : 5 } ;\n"
    _, text = refresh(tmp_path, "t,n\n31/01/2031,4\n01/02/2031,6\n", old=old)
    assert text == old.replace("5", "6")
