import pytest

from support import fix


def table(*rows):
    return "\n".join(["T := DATA TABLE", *rows, ";\n"])


ALIGNED = ["        Lyon  Gent  Porto", "  Oslo  1850  1230   2900", "  Riga        1780"]
WIDENED = [
    "             Lyon  Gent  Porto",
    "  Oslo       1850  1230   2900",
    "  Riga             1780",
    "  Rotterdam    11    22",
]


@pytest.mark.parametrize("row", ["Rotterdam\t11\t22\t", "Rotterdam,11,22,", "Rotterdam;11;22;"])
def test_a_row_that_was_pasted_into_an_aligned_table(row):
    assert fix(table(*ALIGNED, row)) == table(*ALIGNED, row)
    assert fix(table(*ALIGNED, row), unsafe=True) == table(*WIDENED)


def test_a_row_that_was_aligned_with_tabs_keeps_its_columns():
    pasted = table("                Lyon    Gent", "Oslo\t\t1", "Bo\t3\t")
    assert fix(pasted, unsafe=True) == table("        Lyon  Gent", "  Oslo     1", "  Bo       3")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            table(",Lyon,New York", "Le Havre,,2 ! why", "Oslo,1,"),
            table(
                "              Lyon  'New York'",
                "  'Le Havre'                 2  ! why",
                "  Oslo           1",
            ),
        ),
        (
            "COMPOSITE TABLE\nd;Stock\nOslo;40\n;",
            "COMPOSITE TABLE\n  d     Stock\n  Oslo     40\n;",
        ),
    ],
)
def test_a_table_of_separated_cells(before, after):
    assert fix(before, unsafe=True) == after


def test_another_fix_is_made_beside_such_a_row():
    text = table(*ALIGNED, "Bern,11,22,") + "A := { ‘b’ } ;"
    assert fix(text.replace("Oslo ", "Oslo\xa0")) == text.replace("‘b’", "'b'")
