import re

import pytest
from commanding import after, at, outcome_of

from aimms_lsp.editing.proof import EditError


def table(*lines):
    return "\n".join(["T := DATA TABLE", *lines, ";\n"])


COST = table("        a   b", "  Oslo  1   2  ! why", "! Bern  7", "  Riga     44")


@pytest.mark.parametrize(
    ("marked", "cells", "expected"),
    [
        (
            at(COST, "1"),
            "1.000,5\t\r\n3\t4\r\n",
            [
                "             a  b",
                "  Oslo  1000.5     ! why",
                "! Bern       7",
                "  Riga       3  4",
            ],
        ),
        (table("     a  b", "  r  1  |"), "7\r\n", ["     a  b", "  r  1  7"]),
        (
            table("     a", "|", "  r  1"),
            "New York\t2\n2030.0\t3\n",
            ["              a", "  'New York'  2", "  2030        3", "  r           1"],
        ),
        (
            table("     a", "  r  |1"),
            "2\t3\n4\t5\n",
            ["       a  new", "  r    2    3", "  new  4    5"],
        ),
        (table("|"), "\ta\tb\n(x, y)\t1\t2\n", ["          a  b", "  (x, y)  1  2"]),
        (table("     a", '  r  |"x"'), '"two\nlines"\n', ["     a", '  r  "two\\nlines"']),
    ],
)
def test_pasted_cells_fill_cells(marked, cells, expected):
    assert after("paste", marked, cells) == table(*expected)


@pytest.mark.parametrize("text", ["12", "  Oslo  1  2\n", "A := 1 ;\n", "! note\n", "\n"])
def test_other_text_is_left_to_the_editor(text):
    assert outcome_of("paste", at(COST, "1"), text)[1] is None


def test_nothing_is_pasted_as_cells_into_a_comment():
    assert outcome_of("paste", at(COST, "why"), "1\t2")[1] is None


def test_a_cell_that_cannot_be_written_is_named():
    with pytest.raises(EditError, match="row 2, column 1, #N/A is a spreadsheet error"):
        outcome_of("paste", at(COST, "1"), "1\n#N/A\n")


@pytest.mark.parametrize(
    ("present", "cell", "spelt", "note"),
    [
        ("1", "(500)", "-500", "Row 1, column 1: (500) is written as -500"),
        ("1", "15%", "0.15", "Row 1, column 1: 15% is written as 0.15"),
        ("1", "1.25E+01", "12.5", None),
        ("1", "1.234", "1.234", "may be 1.234 or 1234, and is taken to have a decimal point"),
        ("1", '"""By sea"""', '"By sea"', None),
        ('"x"', "0150", '"0150"', None),
        ("Gent", "2030", "'2030'", None),
        ("Gent", "31/01/2031", "2031-01-31", "dates such as 31/01/2031 are written as 2031-01-31"),
        ("'30/01/2031'", "01/02/2031", "'01/02/2031'", None),
        ("*", "yes", "*", None),
    ],
)
def test_cells_are_spelt_as_by_import(present, cell, spelt, note):
    marked = table("     abcdefghijkl", f"  r  |{present}")
    assert after("paste", marked, cell + "\n").split()[-2 - spelt.count(" ") : -1] == spelt.split()
    message = outcome_of("paste", marked, cell + "\n")[1].message
    assert message.endswith(note) if note else message is None


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("n/a", "is not a number"),
        ("-", "is not a number"),
        ("€ 12", "is not a number"),
        ("12 kg", "is not a number"),
        ("0150", "has leading zeros"),
        ("1,234", "may be 1234 or 1.234"),
    ],
)
def test_what_import_refuses_among_numbers_is_not_pasted(cell, problem):
    with pytest.raises(EditError, match=f"row 1, column 1, {cell} {problem}"):
        outcome_of("paste", at(COST, "1"), cell + "\n")


def test_the_table_or_a_rectangle_is_copied():
    assert outcome_of("copy", "|" + COST)[1].text == "\ta\tb\nOslo\t1\t2\nRiga\t\t44\n"
    assert outcome_of("copy", at(COST, "1").replace("44", "44|"))[1].text == "1\t2\n\t44\n"


def test_a_formula_stays_text_and_comes_back():
    text = table("          a", "  '=1+2'  \"@x\\ty\"")
    copied = outcome_of("copy", "|" + text)[1].text
    assert copied == "\ta\n'=1+2\t\"'@x\ty\"\n"
    assert after("paste", table("|     z", '  r  "s"'), copied) == text


@pytest.mark.parametrize(
    "marked",
    [
        table("     a", "  r  |1", "  r  2"),
        table("     a", "  r  |1") + "T('r','a') := 5 ;\n",
        table("     a", "  r  |1") + "T('s','a') := 5,5 ;\n",
        table("          a", "  2 .. 4  |1"),
        table("     a", "  r  |7.0"),
    ],
)
def test_a_paste_fills_the_cell_at_the_cursor_whatever_its_key_and_value(marked):
    assert after("paste", marked, "7\n") == re.sub(r"\|[0-9.]+", "7", marked)
