import pytest

from aimms_lsp.editing.proof import ProofError
from aimms_lsp.editing.render import AlignedBlock
from support import analyse, fix, formatted, rules_in


def table(*lines):
    return "\n".join(["T := DATA TABLE", *lines, ";\n"])


HEADER, ROW = "           Lyon      Gent", "Oslo          1         2"
NEW_HEADER, NEW_ROW = "        Lyon  Gent", "  Oslo     1     2"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("! Riga                  5", "! Riga           5"),
        ("!Riga\t\t\t5 ! old", "! Riga           5  ! old"),
        ("!!Riga        5", "!!Riga     5"),
        ("/* Riga       5 */", "/*Riga     5        */"),
        ("!            km      [kg]", "!         km  [kg]"),
        ("! Riga          5         6", "! Riga     5     6"),
        ("! closed in the winter of 2031", "! closed in the winter of 2031"),
        ("         ! not by road or rail", "         ! not by road or rail"),
    ],
)
def test_a_comment_in_the_columns_moves_with_them(before, after):
    assert formatted(table(HEADER, before, ROW)) == table(NEW_HEADER, after, NEW_ROW)


def test_it_widens_a_column_as_a_row_would():
    assert formatted(table(HEADER, "! Rotterdam          12345.5", ROW)) == table(
        "             Lyon     Gent",
        "! Rotterdam        12345.5",
        "  Oslo          1        2",
    )


def test_units_above_a_header_and_rows_in_a_long_comment_move_too():
    units = "!                      kg"
    before = table(units, HEADER, "/*", "Riga          5", "*/", ROW, "+", units, HEADER, ROW)
    units = "!               kg"
    assert formatted(before) == table(
        units, NEW_HEADER, "/*", "  Riga     5", "*/", NEW_ROW, "+", units, NEW_HEADER, NEW_ROW
    )


@pytest.mark.parametrize("comment", ["! Riga           5", "! Riga     1 2 3        4"])
def test_the_columns_stay_for_a_row_that_cannot_move_with_them(comment):
    text = table(HEADER, comment, ROW)
    assert formatted(text.replace(ROW, ROW + "  ")) == text
    assert not analyse(text).format().skipped


def composite(*lines):
    return "\n".join(["COMPOSITE TABLE", *lines, ";\n"])


WIDE = "d         p         Low       High", "Oslo      nuts      1.5       2"


def test_a_composite_row_moves_though_its_mark_has_pushed_it_off_the_first_header():
    assert formatted(composite(*WIDE, "!Riga     nuts                3")) == composite(
        "  d     p     Low  High", "  Oslo  nuts  1.5     2", "! Riga  nuts          3"
    )


def test_so_does_one_that_starts_with_a_date():
    rows = "t          d     Q", "2030       Gent  2", "!May, 2031  Oslo  1"
    assert formatted(composite(*rows)) == composite(
        "  t          d     Q", "  2030       Gent  2", "! May, 2031  Oslo  1"
    )


def test_so_does_one_whose_cells_are_one_blank_apart():
    assert formatted(composite("d  no  Q", "!NO 1   7")) == composite("  d   no  Q", "! NO   1  7")


def test_the_columns_stay_for_a_composite_row_of_mostly_names():
    text = composite(*WIDE, "!Riga     nuts            3")
    assert formatted(text) == text


def test_prose_that_comes_to_stand_in_a_column_is_settled_at_once():
    formatted(table("                    a", "! see 2031", "r                1000"))


def test_a_fix_that_lays_out_the_table_moves_them_too():
    assert fix(table("          a", "New York  1", "! Riga    5")) == table(
        "              a", "  'New York'  1", "! Riga        5"
    )


def test_the_proof_sees_a_comment_left_behind(monkeypatch):
    lines = AlignedBlock.lines
    monkeypatch.setattr(AlignedBlock, "lines", lambda self: lines(self) | {2: "! Riga        5"})
    with pytest.raises(ProofError):
        analyse(table(HEADER, "! Riga        5", ROW)).format()


def test_wide_characters_get_gaps_that_do_not_mislead():
    text = table("                 a          b", "北京市朝阳区           7")
    assert "misleading-width" not in rules_in(formatted(text))
    assert formatted(text) != text
