"""Cells that come from a spreadsheet or a CSV file, or that look other than they are read."""

import pytest

from invariants import assert_fast_paths_agree
from support import analyse, check, fix, meaning, rules_in

TABLE = "Cost(d,c) := DATA TABLE\n        Lyon  Gent  Porto\n  Oslo  1850  1230   2900\n{}\n;"


@pytest.mark.parametrize(
    "row",
    ["Rotterdam\t11\t22\t", "Rotterdam\t11\t22", "  Rotterdam\t11", "Bern\t\t22\t", "Bern\t\t\t5"],
)
def test_one_pasted_row_among_aligned_ones(row):
    long = TABLE.format("".join(f"  r{n:<4}    1\n" for n in range(200)) + "{}")
    for table in (TABLE, long):
        found = rules_in(table.format(row))
        assert ("pasted-cells" in found) == row.endswith(("11", "22", "11\t22\t"))


def test_a_pasted_row_that_lands_on_the_tab_stops():
    table = "Cost(d,c) := DATA TABLE\n        Lyon    Gent    Porto\n  Oslo  1\n{}\n;"
    assert "pasted-cells" in rules_in(table.format("Rotterdam\t11\t22\t"))
    assert rules_in(table.format("Rotterdam\t11\t22")) == ["tab-in-table"]


@pytest.mark.parametrize("label", ["(Oslo,  nuts)", "'Den  Haag'"])
def test_blanks_within_its_identifier_do_not_hide_a_pasted_row(label):
    text = f"Cost := DATA TABLE\n{'a':>21}{'b':>2}{'c':>2}\n{label}\t\t1\t\n;"
    assert rules_in(text) == ["pasted-cells"]


def test_a_pasted_row_in_a_composite_table():
    table = (
        "COMPOSITE TABLE\n  d          Stock  Rate\n  Oslo           1     2\nRotterdam\t\t22\n;"
    )
    text = table.replace("\t\t", "\t5\t")
    assert [(f.rule, f.severity) for f in analyse(text).findings()] == [("pasted-cells", "error")]
    others = ["tab-in-table", "entry-between-columns"]
    assert rules_in(text, disabled=frozenset({"pasted-cells"})) == others


@pytest.mark.parametrize("label", ["Rotterdam", "Le Grand Havre"])
def test_pasted_rows_are_one_finding_and_one_fix(label):
    text = TABLE.format(f"{label}\t1\t2\t3\nTrondheim\t4\t5\t6")
    assert rules_in(text) == ["pasted-cells"]
    assert rules_in(fix(text, unsafe=True)) == []


@pytest.mark.parametrize("comment", ["ignore", "ignore[pasted-cells]"])
def test_silencing_pasted_cells_hides_no_error(comment):
    text = TABLE.format(f"Rotterdam\t1\t2\t3 ! aimms-lsp: {comment}\nTrondheim\t4\t5\t6")
    assert "entry-between-columns" in rules_in(text)
    assert analyse(text).linter.doubts()


def test_a_pasted_row_hides_no_fault_of_another_row():
    text = TABLE.format("Rotterdam\t1\t2\t3\n  Riga     1234")
    assert rules_in(text) == ["pasted-cells", "entry-straddles-columns"]


@pytest.mark.parametrize("separator", [",", ";", ", ", " ; "])
@pytest.mark.parametrize(
    "table",
    [
        "Cost(d,c) := DATA TABLE\n|Lyon|Gent\nOslo|1|2\n! note\nLe Havre||4\nRiga|5|\n;\nB := 1 ;",
        "Cost(d,c) := DATA TABLE\ncity|Lyon|Gent\nOslo|1|2\n'a,b;'||4\nRiga|5| ;\nB := 1 ;",
        "COMPOSITE TABLE\nd|c|Cost(d,c)\nOslo|Lyon|1\nOslo|Gent|2\n;\nB := 1 ;",
        TABLE.format("Riga|1||3\nBern|4|5|6"),
    ],
)
def test_separated_cells_are_one_finding(table, separator):
    assert rules_in(table.replace("|", separator)) == ["separated-cells"]


@pytest.mark.parametrize(
    "table",
    [
        "T := DATA TABLE\n     January, 1990 February, 1990\n  a  1             2\n;",
        "T := DATA TABLE\n                 a\n  January, 1990\n  March, 1990    1;",
        "T := DATA TABLE\n         (a,b) (a,c)\n  (x,y)  1     2; ! end",
        "T := DATA TABLE\n     a\n  x  1; B := 2 ;",
    ],
)
def test_commas_and_semicolons_that_part_no_cells(table):
    assert rules_in(table) == []


def test_a_decimal_comma_is_no_separator():
    assert rules_in("T := DATA TABLE\n        a\n  Oslo 1,5\n;") == ["invalid-number"]


def test_an_entry_aligned_by_eye_after_wide_characters():
    text = "Cost(d,c) := DATA TABLE\n           Lyon  Gent\n  北京市朝阳区     5\n;"
    (found,) = analyse(text).findings()
    assert (found.rule, found.severity, found.start) == ("misleading-width", "warning", (2, 13))
    assert "seems to stand under Gent" in found.message
    assert analyse(text).format().skipped
    assert meaning(analyse(fix(text, unsafe=True))) == [("Cost", ("北京市朝阳区", "Gent"), "5")]


def test_a_wide_header_and_combining_accents_mislead_too():
    header = "T := DATA TABLE\n     北京市  上海\n  a       5\n;"
    assert rules_in(header) == ["misleading-width"]
    accents = "T := DATA TABLE\n        a  b\n  e\u0301e\u0301e\u0301   5\n;"
    assert rules_in(accents) == ["misleading-width"]


def test_widths_that_mislead_nobody():
    check(
        """
        T := DATA TABLE
                  Lyon  Gent
          北京市朝阳区     5     6
          Malmö            6
        ;
        """
    )


def test_a_date_alone_in_its_row_is_not_parted_at_its_comma():
    text = "T := DATA TABLE\n          a\n  May, 1\n  May, 2  4\n;\n"
    assert_fast_paths_agree(text)
    assert rules_in(text) == []
