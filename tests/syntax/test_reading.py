"""Everything that the format allows reads without a finding, and to the right values."""

import pytest

from aimms_lsp.workspace import certain_entries
from support import analyse, snippet


def read(text):
    analysis = analyse(snippet(text))
    assert [f for f in analysis.findings() if f.severity != "info"] == []
    return [
        (entry.identifier, entry.index, entry.value) for entry in certain_entries.read(analysis)
    ]


@pytest.mark.parametrize(
    ("spelling", "value"),
    [
        *[("0.", 0.0), (".5", 0.5), ("+.5", 0.5), ("2.e10", 2e10), ("1e-005", 1e-5), ("-7", -7)],
        *[("INF", "INF"), ("-inf", "-inf"), ("NA", "NA"), ("ZERO", "ZERO"), ("85 [km]", 85)],
        *[(r'"a \"b\" \\ ; ! c"', 'a "b" \\ ; ! c'), (r"'d\'Or'", "d'Or"), ("''", ""), ('""', "")],
        *[("('a', 2)", "('a', 2)"), ("[kg/h]", "[kg/h]"), ("3 [1000 * $]", 3)],
    ],
)
def test_values(spelling, value):
    assert read(f"S := {spelling} ;") == [("S", (), value)]
    assert read(f"L := DATA {{ a : {spelling}, b:{spelling} }} ;") == [
        ("L", ("a",), value),
        ("L", ("b",), value),
    ]
    assert read(f"T := DATA TABLE\n     c\n  r  {spelling}\n;") == [("T", ("r", "c"), value)]


@pytest.mark.parametrize(
    ("left", "identifier", "index"),
    [
        ("Rate", "Rate", ("a",)),
        ("Rate('Oslo', p)", "Rate", ("Oslo", "a")),
        ("Rate(d, 3)", "Rate", ("a", "3")),
        ("lib::mod::Rate(lib::p)", "lib::mod::Rate", ("a",)),
        ("Flow.Lower(p)", "Flow.Lower", ("a",)),
        ("Flow(p).upper", "Flow.upper", ("a",)),
        ("( Flow(p) ) [$*kg/m3^2 %]", "Flow", ("a",)),
        ("(Flow)[up(p)]", "Flow", ("a",)),
    ],
)
@pytest.mark.parametrize("operator", [":=", "+=", "-=", ":=$", "*=", "/=", "^="])
def test_left_sides(left, identifier, index, operator):
    assert read(f"{left}{operator}data\n{{a:1}};") == [(identifier, index, 1)]


def test_sets_ranges_and_groups():
    members = read(
        "S := { IN, or, 04-Mar-47, 1APN, Ærø, 01, 1, d08 .. d12 BY 2, 's-1' .. 's-2' } ;"
    )
    assert [index[0] for _, index, _ in members] == [
        *("IN", "or", "04-Mar-47", "1APN", "Ærø", "01", "1", "d08", "d10", "d12", "s-1", "s-2")
    ]
    pairs = read("R := DATA { ([a, b], 1..2) } ; Empty := DATA { } ;")
    assert [index for _, index, _ in pairs] == [("a", "1"), ("a", "2"), ("b", "1"), ("b", "2")]


def test_nested_sets_and_items_over_several_lines():
    assert read("N := data { (1,\n 1) : { 1,\n 133 }\n , (1, 2)\n :\n {} } ;") == [
        ("N", ("1", "1", "1"), True),
        ("N", ("1", "1", "133"), True),
    ]


DATES = [
    *["January, 1990", "Jan 1990", "3 March, 2031", "March 3, 2031", "Mon, Mar 03, 2031"],
    *["2031-03-05 08:00", "2031-03-05 08:00:30", "2031-03-05T08:00", "03/05/2031", "03/05/31"],
    *["5.3.2031", "Q1, 2031", "Week 09 - 2031", "8:00", "08:30:15", "8:30 PM", "2031-03-05 08"],
    *["01-Jan-2031 00:00", "Jan 01 2031 12:00 PM", "Monday 1 January 2031", "1-1-2031 0:00"],
    *["2031 Q1", "2031 week 1", "Week 1, 2031", "1/1/2031 12:00:00 AM", "2031.01.01", "Mon 08:00"],
    *[
        "March 5, 2031 08:00",
        "Tuesday, March 4, 2031",
        "Mar. 5, 2031",
        "2031-03-05 08h",
        "5 Mar 31",
    ],
    *["2031/03/05 08:00", "20310305 08:00", "Mar 5", "2031-W09-1", "05-03-31 08:00", "2031 March"],
    *["5 mei 2031", "2031/03", "March 5 2031"],
]


@pytest.mark.parametrize("date", DATES)
def test_calendar_elements_stand_unquoted(date):
    pad = " " * len(date)
    assert read(f"T := DATA TABLE\n{pad}  c\n{date}  1\n;") == [("T", (date, "c"), 1)]
    assert read(f"T := DATA TABLE\n   {date}  z\nr  1{pad} 2\n;")[0] == ("T", ("r", date), 1)
    assert read(f"T(t,s,r) := DATA TABLE\n{pad}       c\n({date}, s)  1\n;") == [
        ("T", (date, "s", "c"), 1)
    ]
    assert read(f"COMPOSITE TABLE\nt{pad} Q\n{date}  1\n;") == [("Q", (date,), 1)]
    assert read(f"L := DATA {{ {date} : 1 }} ;") == [("L", (date,), 1)]


def test_a_month_and_a_year_are_two_elements_where_the_left_side_needs_two():
    assert read("L(m,y) := DATA { (May, 2031) : 1 } ;") == [("L", ("May", "2031"), 1)]


def test_times_of_day_in_a_set_are_not_keys_with_values():
    assert [index for _, index, _ in read("S := { 8:00, 8:30, 9:15 } ;")] == [
        ("8:00",),
        ("8:30",),
        ("9:15",),
    ]


def test_a_table_with_blocks_blanks_comments_and_a_caption():
    assert read("""
        Rate(d,p) :=
        data table

          city        bolts   nuts   ! a remark
        ! ----------  -----   ----
          Oslo          2.5      3
          'Den Haag' /* x */     4
          Riga
        +
                 rivets
          Oslo        7
           +  pins
          Riga   8 ;
    """) == [
        ("Rate", ("Oslo", "bolts"), 2.5),
        ("Rate", ("Oslo", "nuts"), 3),
        ("Rate", ("Den Haag", "nuts"), 4),
        ("Rate", ("Oslo", "rivets"), 7),
        ("Rate", ("Riga", "pins"), 8),
    ]


def test_a_unit_in_each_row_does_not_make_a_caption_a_column():
    text = "T := DATA TABLE\n  city      road\n  Oslo    4 [km]\n  Riga    7 [km]\n;"
    assert [key for _, key, _ in read(text)] == [("Oslo", "road"), ("Riga", "road")]


def test_a_caption_is_allowed_for_when_only_comments_are_in_sight():
    text = "T := DATA TABLE\n  year  a\n" + "! off\n" * 100 + "  2031  1\n;"
    assert read(text) == [("T", ("2031", "a"), 1)]


def test_a_tab_advances_to_the_next_stop_and_a_character_takes_one_position():
    assert read("T := DATA TABLE\n        a       b\n東京😀\t\t2\nx\t1\n;".replace("😀", "é")) == [
        ("T", ("東京é", "b"), 2),
        ("T", ("x", "a"), 1),
    ]


def test_a_composite_table_with_slices_suffixes_and_units():
    assert read("""
        Composite table:
          i  j  Open  Cost(j, i)  Flow.basic  ( Mass(i,j) ) [kg/h]  Rate(i,'x',j)
          a  b  *     1           NonBasic    2                     3
          a  c
        ;
    """) == [
        ("Open", ("a", "b"), True),
        ("Cost", ("b", "a"), 1),
        ("Flow.basic", ("a", "b"), "NonBasic"),
        ("Mass", ("a", "b"), 2),
        ("Rate", ("a", "x", "b"), 3),
    ]


def test_an_index_of_a_set_of_tuples_takes_a_tuple():
    text = "Arcs := { (a, b) } ;\nUse(arc,r) := DATA TABLE\n        r1\n(a, b)   1\n;"
    assert read(text)[-1] == ("Use", ("a", "b", "r1"), 1)
