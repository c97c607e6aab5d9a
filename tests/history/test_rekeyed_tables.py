"""Which differences from an earlier version are old values under other keys."""

import re

import pytest

from aimms_lsp.rules.history.values_changed_key import RULE
from aimms_lsp.workspace.analysis import Analysis, Setup
from aimms_lsp.workspace.history import Earlier
from move_trials import since
from support import formatted


def table(*lines, head="Cost(d,c) := DATA TABLE"):
    return "\n".join([head, *lines, ";\n"])


HEADER = "        Lyon  Gent  Porto"
ROWS = OSLO, RIGA, BERN = (
    "  Oslo  1850  1230   2900",
    "  Riga  1111  1780   3333",
    "  Bern  2222  4444   5555",
)
FULL = table(HEADER, *ROWS)
SWAPPED = table("        Gent  Lyon  Porto", *ROWS)
STOCK = table(
    "  d     p      Stock  Safety",
    "  Oslo  bolts     40       7",
    "  Oslo  nuts      12       3",
    "  Riga  bolts     95       8",
    "  Riga  nuts      61       2",
    head="COMPOSITE TABLE",
)


def relabelled(*labels):
    return table(HEADER, *(f"  {a}{row[6:]}" for a, row in zip(labels, ROWS, strict=False)))


def under_lyon(*values):
    return table(HEADER, *(r[:8] + v.rjust(4) + r[12:] for v, r in zip(values, ROWS, strict=True)))


def test_the_examples_of_the_rule():
    old = RULE.bad.replace("2031", "2030").replace("2032", "2031")
    assert [each.rule for each in since(old, RULE.bad).findings()] == [RULE.name]
    assert since(old, RULE.good).findings() == []


@pytest.mark.parametrize(
    ("new", "line", "said"),
    [
        (SWAPPED, 1, "under Lyon are now under Gent, as with 1 more column"),
        (SWAPPED.replace("5555", "5556"), 1, "under Lyon are now under Gent"),
        (table("        Gent  Lyon  Porto", BERN, OSLO, RIGA), 1, "under Lyon are now under Gent"),
        (table("        Gent  Porto  Kiel", *ROWS), 1, "as with 2 more columns"),
        (table("        Kiel  Lyon  Gent  Porto", *ROWS), 1, "under Lyon are now under Kiel"),
        (table("        Lyon  Gent  Kiel  Porto", *ROWS), 1, "under Porto are now under Kiel"),
        (relabelled("Bern", "Oslo", "Riga"), 2, "in the row Oslo are now in the row Bern"),
        (relabelled("Oslo", "Bern", "Riga"), 3, "in the row Riga are now in the row Bern"),
        (relabelled("Riga", "Bern"), 2, "in the row Oslo are now in the row Riga"),
        (under_lyon("", "1850", "1111"), 3, "1850 was in Oslo, and is now in Riga"),
        (under_lyon("1850", "1850", "1111"), 3, "1850 was in Oslo, and is now in Riga"),
        (under_lyon("1111", "2222", ""), 2, "1111 was in Riga, and is now in Oslo"),
        (under_lyon("1111", "1850", "2222"), 2, "under Lyon have changed rows"),
    ],
)
def test_one_warning_also_after_formatting(new, line, said):
    for text in (new, formatted(new)):
        (finding,) = since(FULL, text).findings()
        assert (finding.rule, finding.severity, finding.start.line) == (RULE.name, "warning", line)
        assert said in finding.message


@pytest.mark.parametrize("above", [(), ("!" + HEADER[1:],)])
def test_a_row_that_has_become_the_header(above):
    (finding,) = since(FULL, table(*above, *ROWS)).findings()
    assert (finding.severity, "this header was the row Oslo" in finding.message) == (
        "warning",
        True,
    )


@pytest.mark.parametrize(
    "new",
    [
        table("           Lyon  Gent  Porto", *ROWS),
        table("        Gent  Porto", *ROWS),
        under_lyon("", "1850", "1111").replace(";", "        2222\n;"),
    ],
)
def test_what_aimms_rejects_stays_an_error_but_only_one(new):
    assert [each.severity for each in since(FULL, new).findings()] == ["error"]


def test_years_rolled_on_in_each_block_are_one_mistake():
    def years(first):
        top, rest = f"        {first}  {first + 1}", f"+       {first + 2}  {first + 3}"
        return table(top, OSLO[:18], RIGA[:18], rest, "  Oslo  2900  3100", "  Riga  3333  3434")

    assert [each.rule for each in since(years(2023), years(2024)).findings()] == [RULE.name]


@pytest.mark.parametrize(
    "new",
    [
        STOCK.replace("Stock  Safety", "Safety  Stock"),
        STOCK.replace("Oslo", "Gent").replace("Riga", "Oslo").replace("Gent", "Riga"),
        STOCK.replace("95", "12", 1).replace("12", "40", 1).replace("61", "95"),
    ],
)
def test_a_composite_table(new):
    assert [each.rule for each in since(STOCK, new).findings()] == [RULE.name]


@pytest.mark.parametrize(
    "new",
    [
        table(HEADER, BERN, OSLO, RIGA),
        table(HEADER, OSLO, BERN),
        table("        Nice  Bonn  Braga", *ROWS),
        relabelled("Bodo", "Riga", "Genf"),
        table(HEADER, OSLO.replace("Oslo", "Kiel"), OSLO.replace("1850", "1851"), RIGA, BERN),
        table(*(line[:6] + line[12:] + line[6:12] for line in (HEADER, *ROWS))),
        under_lyon("1230", "1780", "4444"),
        under_lyon("1900", "1850", "2300"),
    ],
)
def test_honest_edits(new):
    assert since(FULL, new).findings() == []


@pytest.mark.parametrize(
    ("old", "new"),
    [(("2030", "2031", "2032"), ("2031", "2032", "2033")), (("1", "2", "3"), ("2", "3", "1"))],
)
def test_a_series_that_is_raised_and_ranks_that_change(old, new):
    assert since(under_lyon(*old), under_lyon(*new)).findings() == []


def test_what_one_side_of_a_merge_has_done_is_not_reported_again():
    sides = [Analysis(text, Setup()) for text in (FULL.replace("5555", "5556"), SWAPPED)]
    merged = Analysis(SWAPPED.replace("5555", "5556"), Setup(), evidence=[Earlier(sides)])
    assert merged.findings() == []


def test_a_row_that_has_slipped_is_one_finding():
    (finding,) = since(FULL, FULL.replace("1850  ", "")).findings()
    assert finding.message.endswith("now under Lyon, with 1 more entry displaced")
    assert finding.related[-1].message == "2900 was under Porto, and is now under Gent"


@pytest.mark.parametrize("pasted", [[RIGA], [HEADER, *ROWS]])
def test_cells_that_are_pasted_with_tabs_are_one_finding(pasted):
    old = new = table(*(f"{line[:6]}{' ' * 11}{line[6:]}" for line in (HEADER, *ROWS))).replace(
        "Riga" + " " * 11, "Rotterdam_North"
    )
    for number in map([HEADER, *ROWS].index, pasted):
        line = old.split("\n")[number + 1]
        new = new.replace(line, "\t" * (not number) + "\t".join(line.split()))
    assert len(since(old, new).findings()) == 1
    assert since(old, new).fixed(True).linter.doubts() == []


def listed(header, rows):
    return table(
        header, *("  {:<8}{:>6}{:>8}".format(*row) for row in rows), head="COMPOSITE TABLE"
    )


def test_rows_that_are_numbered_anew():
    header, plants = "  u       Number    Size", [(f"u{n}", f"{n * n}.5") for n in range(13)]
    old, new = (
        listed(header, ((name, at, size) for at, (name, size) in enumerate(each, 1)))
        for each in (plants[:12], plants[1:5] + plants[:4:-1])
    )
    assert since(old, new).findings() == []


def test_values_that_recur_in_a_table_that_is_written_anew():
    old = [(f"u{n}", f"{n}.17", f"{n}.29") for n in range(12)]
    new = [(name, f"{n}.5", f"{n}.75") for n, (name, _, _) in enumerate(old)]
    new[:2] = ("u0", *old[5][1:]), ("u1", *old[8][1:])
    assert (
        since(*(listed("  u        Price    Size", rows) for rows in (old, new))).findings() == []
    )


@pytest.mark.parametrize(
    ("old", "was", "now", "said"),
    [
        (FULL, "Riga  1111", "Riga1111  ", "Riga and 1111"),
        (FULL, "  Riga  1111", "    Riga1111", "Riga and 1111"),
        (STOCK, "nuts      12", "nuts12      ", "nuts and 12"),
    ],
)
def test_a_label_that_has_run_into_its_value(old, was, now, said):
    (finding,) = since(old, old.replace(was, now)).findings()
    assert finding.message == f"{said} were two cells, and have run together"
    assert (finding.rule, finding.start.line) == (RULE.name, 3)


@pytest.mark.parametrize(
    ("was", "now", "count"),
    [
        ("10 20 30 40", " 10 20 30", 1),
        ("10 20 30 40", "20 30 40 ", 1),
        ("8.7 2.3 2.3 8.7", " 8.7 2.3 2.3", 1),
        ("10 20 30 40", "20 30 40 50", 0),
    ],
)
def test_a_short_column_that_leaves_a_blank_behind(was, now, count):
    old, new = (
        table("      a", *(f"  {k} {v:>3}" for k, v in zip("pqrs", each.split(" "), strict=True)))
        for each in (was, now)
    )
    assert [each.rule for each in since(old, new).findings()] == [RULE.name] * count


def test_a_label_that_has_run_into_its_value_is_found_after_formatting():
    new = formatted(FULL.replace("Riga  1111", "Riga1111  "))
    assert [each.message[:13] for each in since(FULL, new).findings()] == ["Riga and 1111"]


@pytest.mark.parametrize("gap", ["", " "])
@pytest.mark.parametrize(
    ("old", "row"),
    [
        (table(HEADER, OSLO + "  ! north", RIGA), "Riga 1111 1780 3333"),
        (table(HEADER, OSLO, "! north", "", RIGA), "Riga 1111 1780 3333"),
        ("Cap(d) := DATA {\n  Oslo : 1, ! north\n  Riga : 2,\n  Bern : 3 } ;", "Riga : 2,"),
    ],
)
def test_a_row_that_is_joined_to_a_comment(old, row, gap):
    (finding,) = since(old, re.sub(r"north\s+", "north" + gap, old)).findings()
    assert finding.message == f"{row} was a row, and is now a part of this comment"


@pytest.mark.parametrize("above", ["!", "! north"])
def test_a_row_that_is_commented_out_is_not_joined(above):
    kept = [above] * (above != "!")
    new = table(HEADER, OSLO, *kept, "!" + RIGA)
    assert since(table(HEADER, OSLO, above, RIGA), new).findings() == []
