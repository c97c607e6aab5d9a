"""Frames are read as sheets are, and entries come back with their meaning."""

import io
import json
import pickle

import pandas
import pytest

import aimms_lsp
from aimms_lsp import Error, write_statement
from aimms_lsp.importing import statement_text


def frame(text, **options):
    return pandas.read_csv(io.StringIO(text), **options)


@pytest.mark.filterwarnings("ignore:.* is taken for")
@pytest.mark.parametrize(
    "text",
    [
        "depot,Lyon,Gent\nOslo,1850,1200\nRiga,660,340\n",
        "depot,Lyon,Gent\nOslo,1850.5,\nRiga,660,340\n",
        ",Lyon,Gent,Kiel\nOslo,1,5,3\nRiga,6,3,2\n",
        "mill,2030,2031\n11,1.5,2\n12,2.5,3\n",
        "mill,Lyon,Gent,Kiel\n11,1,5,2\n12,2,3,8\n",
        "depot,customer,tons\nOslo,Lyon,5\nRiga,Gent,6\n",
        "depot,year,tons\nOslo,2030,5\nRiga,2031,6\n",
    ],
)
def test_a_frame_gives_what_its_file_does(run_import, text):
    expected = run_import(text, "--as=Cost(d,c)").text
    for data in (frame(text), frame(text, index_col=0), frame(text).to_dict("records")):
        assert write_statement("Cost(d,c)", data) == expected


@pytest.mark.filterwarnings("error")
def test_a_doubt_is_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="Lyon is taken for an element of c") as caught:
        write_statement("Cost(d,c)", frame("depot,Lyon,Gent\nOslo,1850,1200\n"))
    assert caught[0].filename == __file__
    assert write_statement("Cost(d,c)", frame("depot,Lyon,Gent\nOslo,1850,1200\n", index_col=0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("customer,depot,cost\nLyon,Oslo,1\n", "customer stands in the place of d"),
        (",mill,2030\n0,11,1.5\n1,12,2.5\n", "only to count the rows"),
        ("d,c\n2,1\n4,3\n", 'values="members"'),
    ],
)
def test_frames_that_are_refused(text, message):
    with pytest.raises(Error, match=message):
        write_statement("Cost(d,c)", frame(text))


@pytest.mark.parametrize(
    ("left", "text"),
    [
        ("Stock(d)", "(Stock(d)) [kg] := DATA { Oslo : 4, Riga : INF, Bern : NA } ;"),
        ("Stock(d)", "Stock(d) := DATA { Oslo : 4 [kg], Riga : ZERO, '=1' : -2 } ;"),
        ("Stock(d)", "Stock(d) := DATA { Oslo : 4 } ; Stock(d) += DATA { Oslo : 1 } ;"),
        ("Rate('Oslo',p)", "Rate('Oslo',p) := DATA { nuts : 4 } ;"),
        ("Depots", "Depots := DATA { Oslo, 'Den Haag' } ;"),
        ("Near(d)", "Near(d) := DATA { Oslo : { Riga, Bern } } ;"),
        ("Budget", "Budget := 5000 ;"),
        ("Hub", "Hub := 'Oslo' ;"),
        ("Hub(d)", "Hub(d) := DATA { Oslo : Riga, Bern : '2030' } ;"),
        ("Note(d)", 'Note(d) := DATA { Oslo : "INF", Bern : "12", Riga : "" } ;'),
    ],
)
def test_entries_keep_their_meaning(entries_of, left, text):
    entries = entries_of(text)
    for data in (entries, pandas.DataFrame(entries)):
        assert write_statement(left, data).split() == text.split()


def test_entries_can_be_filtered_and_scaled(entries_of):
    entries = entries_of("Top(d) := DATA { a : 10, b : INF, c : NA, e : 1 } ; Toll := 3 ;")
    expected = ["Top(d)", ":=", "DATA", "{", "a", ":", "20,", "b", ":", "INF,", "c", ":", "NA"]
    scaled = [entry._replace(value=entry.value * 2) for entry in entries if entry.value != 1]
    assert write_statement("Top(d)", scaled).split()[:-2] == expected
    table = pandas.DataFrame(entries)
    table = table[table.value != 1].assign(value=lambda own: own.value * 2.0)
    assert write_statement("Top(d)", table).split()[:-2] == expected


def test_a_special_value_is_text_and_number(entries_of):
    (value,) = (entry.value for entry in entries_of("Top := INF ;"))
    assert value == "INF" and {"INF": 1}[value] and json.dumps(value) == '"INF"'
    assert value * 1.1 == "INF" and -value == float("-inf") and 1 / value == 0 and value > 5
    assert "is " + value + "." == "is INF."
    assert pickle.loads(pickle.dumps(value)) * 2 == "INF"


def test_what_load_gives_is_written_as_it_was():
    for text in ("A(d) := DATA { a : NA, b : ZERO, c : 4 [kg] } ;", "A(d) := DATA { a : Oslo } ;"):
        assert write_statement("A(d)", aimms_lsp.loads(text)["A"]).split() == text.split()


def test_a_table_that_would_read_back_otherwise_is_refused(monkeypatch):
    laid_out = statement_text._laid_out
    for old, new in (("7", "8"), ("Riga", "Bern"), ("Gent", "Kiel")):
        monkeypatch.setattr(
            statement_text, "_laid_out", lambda *a, o=old, n=new: laid_out(*a).replace(o, n)
        )
        with pytest.raises(Error, match="would be wrong"):
            write_statement("Cost(d,c)", {("Oslo", "Lyon"): 1, ("Riga", "Gent"): 7})


def test_blank_rows_and_columns_stay_in_a_table():
    text = write_statement("Cost(d,c)", frame("d,a,b,e\nOslo,,,\nRiga,,1,\nBern,,,\n", index_col=0))
    assert text.split()[4:] == ["a", "b", "e", "Oslo", "Riga", "1", "Bern", ";"]


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        (",COL1,COL2\ndistrict,2030,2031\n1,28.4,51.9\n", 0, "a second header"),
        ("Lyon,Gent,Kiel\n1.5,2,3\n", None, "the numbers of the rows"),
        ("from,to,mode\nOslo,Lyon,road\nRiga,Gent,sea\n", None, "to is taken for the index c"),
    ],
)
def test_frames_with_a_warning(text, column, message):
    with pytest.warns(UserWarning, match=message):
        write_statement("Cost(d,c)", frame(text, index_col=column))
