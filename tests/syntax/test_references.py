"""Spellings that the language reference allows."""

import pytest

from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.words import string_value, unquote
from support import analyse, check, fix, meaning, rules_in


def read(text):
    analysis = analyse(text)
    assert analysis.findings() == []
    return meaning(analysis)


@pytest.mark.parametrize("gap", [" ", "\n", "\r\n    ", "  ! more\n\n  ", ' /* "no" */ '])
@pytest.mark.parametrize(
    "statement",
    [
        "Note := {} ;",
        "Note(d) := data {{ Oslo : {} }} ;",
        'N(d) := {{ a : "1"\n, b : {}\n, c : "" }};',
    ],
)
def test_adjacent_strings_are_one(statement, gap):
    values = [text for *_, text in read(statement.format(f'"a long te"{gap}"x"{gap}"t"'))]
    assert "a long text" in map(unquote, values)


def test_a_string_that_starts_the_next_item_lacks_its_comma():
    assert rules_in('Note(d) := data { "a" : "x"\n "b" : "y" } ;') == ["syntax-error"]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (r'"a\nb\tc\f"', "a\nb\tc\f"),
        (r'"\101 \037 \08364"', "e % €"),
        (r'"\\n \" \x \12 \000"', r'\n " \x \12 \000'),
        (r'"\70000 \55296"', chr(7000) + r"0 \55296"),
    ],
)
def test_the_codes_in_a_string(typed, value):
    assert string_value(typed) == value


@pytest.mark.parametrize(
    ("left", "arguments", "unit", "suffix"),
    [
        ("Rate['Oslo',p]", ["'Oslo'", "p"], "", ""),
        ("Rate [ 'Oslo', p ]", ["'Oslo'", "p"], "", ""),
        ("Rate[p]", ["p"], "", ""),
        ("Rate[2030, p].upper", ["2030", "p"], "", ".upper"),
        ("( Rate[p] ) [kg]", ["p"], "kg", ""),
        ("(Rate)[kg]", [], "kg", ""),
        ("Rate [kg]", [], "kg", ""),
        ("Rate[kg/h]", [], "kg/h", ""),
    ],
)
def test_square_brackets_may_hold_the_arguments(left, arguments, unit, suffix):
    # The first statement lacks its end, so the second must be known by its start.
    analysis = analyse(f"Depots := DATA {{ Oslo\n{left} := DATA {{ nuts : 4 }} ;")
    assert [finding.start.line for finding in analysis.findings()] == [0]
    target = analysis.document.sections[1].head.target
    assert [a.text for a in target.arguments] == arguments
    assert (target.unit, target.suffix) == (unit, suffix)


@pytest.mark.parametrize("name", ["m :: Stock", "m:: Stock", "m ::Stock", "m\t::\tStock"])
def test_blanks_may_stand_around_a_prefix(name):
    assert read(f"{name}(m :: d) := DATA {{ Oslo : 4 }} ;") == [("m::Stock", ("Oslo",), "4")]
    assert read(f"{name} := 4 ;") == [("m::Stock", (), "4")]


def test_the_header_of_a_composite_table_allows_them_too():
    table = "COMPOSITE TABLE\n  d     m :: Stock  Rate[d,'nuts']\n  Oslo           4     5\n;"
    assert read(table) == [("m::Stock", ("Oslo",), "4"), ("Rate", ("Oslo",), "5")]
    assert read("::Budget := 4 ;") == [("::Budget", (), "4")]


@pytest.mark.parametrize("items", ["Oslo, Gent,", "Oslo : 1,\n", "a : { 1, 2, },"])
def test_a_comma_may_stand_before_the_brace(items):
    assert rules_in(f"Depots := DATA {{ {items} }} ;") == []


@pytest.mark.parametrize("field", ["******", "**", "####", "1.5****"])
def test_a_field_that_overflowed(field):
    check(
        f"""
        Cost(i,j) := DATA TABLE
                   Lyon  Gent
          Oslo  {field:>7}     2
                {"^" * len(field):>7} invalid-number: overflowed its field
        ;
        """
    )
    assert rules_in(f"Stock(d) := DATA {{ Oslo : {field}, Gent : 2 }} ;") == ["invalid-number"]


@pytest.mark.parametrize(
    "second", ["B := 2 ;", "! Title\nB := 2 ;", "\nB := 2 ;", "COMPOSITE TABLE\n  d  S\n  a  1\n;"]
)
def test_a_byte_order_mark_where_files_were_joined(second):
    text = f"A := 1 ;\n\ufeff{second}"
    assert rules_in(text) == ["illegal-character"]
    assert fix(text) == f"A := 1 ;\n{second}"


def test_removing_a_mark_moves_no_entry():
    text = "COMPOSITE TABLE\n  d  S\n\ufeff a  1\n;"
    assert fix(text) == "COMPOSITE TABLE\n  d  S\n  a  1\n;"


def test_a_range_may_take_in_its_upper_bound():
    parts = ranges.with_upper_bounds((ranges.make_range("2", "9", 3), "x"))
    assert [key[0] for key in ranges.expand(parts)] == ["2", "5", "8", "9"]
