"""The public writer."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

import aimms_lsp
from aimms_lsp import Error, write_composite, write_statement

TABLE = """\
Cost(d,y) := DATA TABLE
              2030  2031
  Oslo         1.5     2
  'Den Haag'     3
;
"""
ROWS = [("Oslo", 2030, 1.5), ("Oslo", 2031, 2), ("Den Haag", 2030, 3)]
LONG = pandas.DataFrame(ROWS, columns=["d", "y", "Cost"])
SERIES = LONG.set_index(["d", "y"])["Cost"]
GRID = pandas.DataFrame({2030.0: [1.5, 3], 2031.0: [2, None]}, index=["Oslo", "Den Haag"])


@dataclass
class Record:
    cost: float
    y: int
    d: str


class Fields(NamedTuple):
    depot: str
    year: int
    amount: float


SAME = {
    "tuples": ROWS,
    "pairs": [((d, y), value) for d, y, value in ROWS],
    "dictionaries": [{"y": y, "d": d, "note": "x", "value": value} for d, y, value in ROWS],
    "dataclasses": [Record(value, y, d) for d, y, value in ROWS],
    "named tuples": [Fields(*row) for row in ROWS],
    "mapping": {(d, float(y)): Decimal(value) for d, y, value in ROWS},
    "numpy": {(numpy.str_(d), numpy.int64(y)): numpy.float32(value) for d, y, value in ROWS},
    "nested": {"Oslo": {2030: 1.5, 2031: 2}, "Den Haag": {2030: 3, 2031: None}},
    "frame": LONG,
    "frame in another order": LONG[["Cost", "y", "d"]],
    "frame with other names": LONG.set_axis(["from", "when", "amount"], axis=1),
    "filtered frame": LONG.set_axis([7, 3, 9]).set_axis(["a", "b", "c"], axis=1),
    "indexed frame": SERIES.to_frame(),
    "series": SERIES,
    "series in another order": SERIES.swaplevel(),
    "grid": GRID,
    "nullable grid": GRID.convert_dtypes(),
    "grid by years": GRID.T.set_axis([2030, 2031]).rename_axis(columns="d"),
    "transposed grid": GRID.T.rename_axis("y"),
}


@pytest.mark.parametrize("name", SAME)
def test_every_form_gives_the_same_statement(name):
    assert write_statement("Cost(d,y)", SAME[name]) == TABLE


def test_entries_can_be_written_again(entries_of):
    assert write_statement("Cost(d,y)", iter(entries_of(TABLE))) == TABLE


@pytest.mark.parametrize(
    ("left", "data", "options", "expected"),
    [
        ("Budget", 1e-7, {}, "Budget := 1e-7 ;"),
        ("Title", "NA, 12", {}, 'Title := "NA, 12" ;'),
        ("Share", numpy.float32(0.1), {}, "Share := 0.1 ;"),
        ("Hub", "Den Haag", {"values": "elements"}, "Hub := 'Den Haag' ;"),
        ("Hub", "Oslo", {"values": "elements"}, "Hub := 'Oslo' ;"),
        ("Depots", {"Riga", "Oslo"}, {}, "Depots := DATA { Oslo, Riga } ;"),
        ("Depots", pandas.Series(["Oslo"]), {}, "Depots := DATA { Oslo } ;"),
        ("Lanes", [("a", 1)], {}, "Lanes := DATA { (a, 1) } ;"),
        ("Lanes(d,c)", [("a", 1)], {"values": "members"}, "Lanes := DATA { (a, 1) } ;"),
        ("Open(d)", {"a": True, "b": False}, {}, "Open(d) := DATA { a : 1, b : 0 } ;"),
        ("Top(d)", {"a": -numpy.inf, "b": "NA"}, {}, "Top(d) := DATA { a : -INF, b : NA } ;"),
        ("Top(d)", {"a": "1.50"}, {"values": "numbers"}, "Top(d) := DATA { a : 1.5 } ;"),
        ("Top(d)", {"a": float("nan")}, {}, "Top(d) := DATA { } ;"),
        ("Top(d)", [], {}, "Top(d) := DATA { } ;"),
        (
            "Due(d)",
            {"a": date(2031, 2, 1), "b": pandas.NaT},
            {},
            "Due(d) := DATA { a : 2031-02-01 } ;",
        ),
        (
            "A(t)",
            {numpy.datetime64("2031-02-01", "ns"): 1},
            {},
            "A(t) := DATA { 2031-02-01 : 1 } ;",
        ),
        ("A(t)", {date(2031, 2, 1): 1}, {"date_format": "%d/%m"}, "A(t) := DATA { '01/02' : 1 } ;"),
    ],
)
def test_kinds(left, data, options, expected):
    assert write_statement(left, data, **options).split() == expected.split()


@pytest.mark.parametrize(
    ("left", "data", "message"),
    [
        ("Unit cost", 1, "is not an identifier"),
        ("A := 1; B", 1, "is not an identifier"),
        ("A", None, "has no value"),
        ("A", {"x": 1}, "name the indices"),
        ("A(d,c)", {"x": 1}, "takes 2 elements and a value"),
        ("A(d,c)", pandas.DataFrame([[1, 2, 3]], [2030], list("abe")), "may be a grid"),
        ("A(d)", {None: 1}, "an element is missing"),
        ("A(d)", {"a\nb": 1}, "control character"),
        ("A(d)", {"Oslo": 1, "OSLO": 2}, "is 2 here, but 1 in entry 0"),
        ("A(d)", {"a": 1, "b": "n/a"}, "'n/a' is text among numbers"),
        ("A(d)", {"a": "12"}, "numbers are given as text"),
        ("A(d)", {"a": [1]}, "no single element or value"),
        ("A(d)", {"a": 10**400}, "too large"),
        ("A(d)", [{"d": "a", "A": 1}, {"d": "b"}], "'A' is missing"),
        ("A(d,c)", [{"c": "a", "x": "b", "A": 1}], "stands in another's place"),
    ],
)
def test_refusals(left, data, message):
    with pytest.raises(Error, match=message):
        write_statement(left, data)


@pytest.mark.parametrize(
    "data",
    [
        [{"d": "Oslo", "Stock": 4, "Hub": "Riga"}, {"d": "Bern", "Hub": "Den Haag"}],
        {"Stock": {"Oslo": 4}, "Hub": pandas.Series({"Oslo": "Riga", "Bern": "Den Haag"})},
        {"d": ["Oslo", "Bern"], "Stock": [4, None], "Hub": ["Riga", "Den Haag"]},
        pandas.DataFrame({"Stock": [4, None], "Hub": ["Riga", "Den Haag"]}, index=["Oslo", "Bern"]),
    ],
)
def test_a_composite_table(data):
    assert write_composite(data, "d", values={"Hub": "elements"}).splitlines() == [
        "COMPOSITE TABLE",
        "  d     Stock  Hub",
        "  Oslo      4  Riga",
        "  Bern         'Den Haag'",
        ";",
    ]


def test_composite_refusals():
    with pytest.raises(Error, match="y in row 0: an element is missing"):
        write_composite([{"d": "Oslo", "Stock": 4}], ["d", "y"])
    with pytest.raises(Error, match="no column or level is named"):
        write_composite(LONG, ["depot"])


AWKWARD = ["NA", "inf", "by", "1e5", "007", "-1", "+", "*", "a..b", "1.0", "8:30", "May", "2031"]
AWKWARD += ["March, 2031", "/*", "! fmt: off", "(a,b)", "[kg]", "#N/A", "data", "table", "x-1"]
characters = st.sampled_from("ab1 2'\"\\!;,.:=(){}[]+-*/_öß北") | st.characters(
    categories=["L", "S"]
)
texts = st.text(characters.filter(lambda c: c != "\ufffd"), min_size=1, max_size=6)
elements = st.sampled_from(AWKWARD) | texts.filter(lambda t: t[-1] != "\\") | st.integers(-9, 3000)
numbers = st.integers(-(10**17), 10**17) | st.floats(allow_nan=False, allow_infinity=False)
strings = st.sampled_from([*AWKWARD, "a\nb\tc\\101"]) | texts
KINDS = {"numbers": numbers, "strings": strings, "elements": elements.map(str)}


@st.composite
def keys(draw):
    count = draw(st.integers(1, 3))
    unlike = st.lists(elements, min_size=1, max_size=4, unique_by=lambda e: str(e).casefold())
    sets = [st.sampled_from(draw(unlike)) for _ in range(count)]
    return "ijk"[:count], draw(st.lists(st.tuples(*sets), min_size=1, max_size=12, unique=True))


@pytest.fixture(scope="module")
def read_back(tmp_path_factory):
    path = tmp_path_factory.mktemp("written") / "data.txt"

    def read(text):
        rules = {finding.rule for finding in aimms_lsp.check_text(text)}
        # Random text may look misspelt or garbled, however well it is written.
        assert rules <= {"likely-typo", "wrong-encoding"}
        assert aimms_lsp.format_text(text) == aimms_lsp.Formatted(text, ())
        path.write_bytes(text.encode())
        return {(e.identifier, e.index): e.value for e in aimms_lsp.read_entries(path)}

    return read


@given(keys(), st.sampled_from(list(KINDS)), st.data())
def test_a_statement_checks_clean_and_reads_back_equal(read_back, keyed, kind, data):
    indices, drawn = keyed
    mapping = {key: data.draw(KINDS[kind]) for key in drawn}
    text = write_statement(f"A({','.join(indices)})", mapping, values=kind)
    expected = {("A", tuple(map(str, key))): value for key, value in mapping.items()}
    assert read_back(text) == expected


@given(
    keys(),
    st.dictionaries(st.sampled_from("ABx"), st.sampled_from(list(KINDS)), min_size=1),
    st.data(),
)
def test_a_composite_table_checks_clean_and_reads_back_equal(read_back, keyed, kinds, data):
    indices, drawn = keyed
    given = {n: {key: data.draw(st.none() | KINDS[k]) for key in drawn} for n, k in kinds.items()}
    expected = {
        (name, tuple(map(str, key))): value
        for name, mapping in given.items()
        for key, value in mapping.items()
        if value is not None
    }
    assert read_back(write_composite(given, list(indices), values=kinds)) == expected
