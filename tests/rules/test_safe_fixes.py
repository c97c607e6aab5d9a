"""A fix is safe only if the text can mean one thing, and the fix says that thing."""

import pytest

from support import analyse, fix


def table(*rows):
    return "\n".join(["T := DATA TABLE", *rows, ";\n"])


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A(i) := { Oslo' : 1 } ;", "A(i) := { 'Oslo' : 1 } ;"),
        ("A(i) := { Le Havre' : 1 } ;", "A(i) := { 'Le Havre' : 1 } ;"),
        ("A := { 2020...2025 } ;", "A := { 2020..2025 } ;"),
        ("A := { d1 … d5 } ;", "A := { d1 .. d5 } ;"),
        (table("             a", "2020...2025  1"), table("             a", "2020..2025   1")),
        ("A := { np.str_('Aby'), b } ;", "A := { 'Aby', b } ;"),
        ("A(i) := { np.int64(14) : 1 } ;", "A(i) := { 14 : 1 } ;"),
        ("A(i) := { b'Aby' : 1 } ;", "A(i) := { 'Aby' : 1 } ;"),
        ("A := np.float64(1.5) ;", "A := 1.5 ;"),
        ("A(i) := { a : 1, b : -Infinity } ;", "A(i) := { a : 1, b : -INF } ;"),
        ("A(i) := { Oslo? : 1 } ;", "A(i) := { 'Oslo?' : 1 } ;"),
        (table("             a", "Oslo1.5"), table("             a", "'Oslo1.5'")),
        (table("             a", "Oslo Lyon"), table("             a", "'Oslo Lyon'")),
        ("T := DATA TABLE\n   a  b\nr  1  2\ns  3", "T := DATA TABLE\n   a  b\nr  1  2\ns  3\n;"),
        (
            table("   a      b", "r  123456", "s       7"),
            table("   a      b", "r  123456", "s  7"),
        ),
    ],
)
def test_a_guess_is_one_finding_and_unsafe(before, after):
    assert len(analyse(before).findings()) == 1
    assert fix(before) == before
    assert fix(before, unsafe=True) == after


def test_a_special_space_does_not_split_a_column_in_silence():
    text = table("     New\xa0York", "r          1")
    assert fix(text) == text


def test_an_apostrophe_does_not_end_typographic_quotes():
    assert fix("A := { ‘Côte d’Or’ } ;") == "A := { 'Côte d’Or' } ;"


def test_values_that_may_have_run_together_are_left_to_the_user():
    text = table("        aa  bbb", "  Oslo   1 2031", "  Riga   120300")
    (finding,) = analyse(text).findings()
    assert "may be two values" in finding.message
    assert finding.repairs
    assert fix(text, unsafe=True) == text
