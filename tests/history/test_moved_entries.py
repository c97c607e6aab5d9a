"""Which differences from an earlier version are entries that have changed column."""

from collections import Counter

import pytest

from aimms_lsp.rules.history.entry_changed_column import RULE, History, Home, Homes
from aimms_lsp.workspace.analysis import Analysis, Setup
from move_trials import CHANGES, SLIPS, moved, since, trials
from support import analyse, formatted, meaning

HEADER = "        Lyon  Gent  Porto"
OSLO = "  Oslo  1850  1230   2900"
RIGA = "  Riga        1780"


def table(*lines, head="Cost(d,c) := DATA TABLE"):
    return "\n".join([head, *lines, ";\n"])


def composite(*lines):
    return table("  d     p      Stock(d,p)  Safety(d,p)", *lines, head="COMPOSITE TABLE")


OLD = table(HEADER, OSLO, RIGA)
SLIPPED = table(HEADER, OSLO, "  Riga  2100        1780")
TO_PORTO = ["1780 was under Gent, and is now under Porto"]


def messages(old, new, **setup):
    return [finding.message for finding in moved(since(old, new, **setup))]


def test_the_examples_of_the_rule():
    old = RULE.good.replace("2100", "    ")
    assert messages(old, RULE.bad) == TO_PORTO
    assert messages(old, RULE.good) == []
    assert since(old, RULE.bad).fixed(True).text == RULE.good


def test_the_finding_is_on_the_entry_and_its_fix_is_unsafe():
    analysis = since(OLD, SLIPPED)
    (finding,) = analysis.findings()
    assert (finding.start, finding.end, finding.severity) == ((3, 20), (3, 24), "warning")
    assert [(each.start, each.message) for each in finding.related] == [((1, 14), "column Gent")]
    assert analysis.fixed(False).text == SLIPPED
    assert analysis.fixed(True).text == table(HEADER, OSLO, "  Riga  2100  1780")


@pytest.mark.parametrize(
    "new",
    [
        SLIPPED,
        table(HEADER, OSLO, "  Riga               1780"),
        table(HEADER, OSLO, "  Riga_2              1780"),
        table(HEADER, OSLO, "Sevilla             1780"),
        table(HEADER, "  Riga  2100        1780", "  Bern     7", OSLO.replace("1850", "1851")),
        table("      'lyon'  Gent  Porto", OSLO, "  RIGA  2100        1780"),
        table("        Nice  Gent  Porto", OSLO, "  Riga  2100        1780"),
        table("        Gent  Porto  Lyon", "  Oslo  1230   2900  1850", "  Riga         1780"),
        SLIPPED.replace("Cost", "Fare"),
        SLIPPED.replace("\n", "\r\n"),
        table("        Gent  Porto", "  Oslo  1230   2900", "  Riga         1780", "+       Lyon"),
    ],
)
def test_a_slip_is_found_among_other_changes_and_after_formatting(new):
    assert messages(OLD, new) == TO_PORTO
    assert messages(OLD, formatted(new)) == TO_PORTO


@pytest.mark.parametrize(
    ("row", "entries"),
    [
        ("  Oslo    1230   2900", {"Gent": "1230", "Porto": "2900"}),
        ("  Oslo  21000.5  1230   2900", {"Lyon": "21000.5", "Gent": "1230", "Porto": "2900"}),
        ("  Oslo  1230  2900", {"Gent": "1230", "Porto": "2900"}),
        ("  Oslofjord  1850  1230   2900", {"Lyon": "1850", "Gent": "1230", "Porto": "2900"}),
    ],
)
def test_one_fix_puts_back_the_whole_row(row, entries):
    analysis = since(OLD, table(HEADER, row, RIGA))
    assert len({finding.repairs for finding in analysis.findings()}) == 1
    fixed = analysis.fixed(True)
    assert {key[1]: text for _, key, text in meaning(fixed) if key[0] != "Riga"} == entries
    assert fixed.findings() == []


def test_a_name_typed_into_the_header_moves_every_row():
    new = table("        Bern  Lyon  Gent  Porto", OSLO, RIGA)
    (finding,) = since(OLD, new).findings()
    assert (finding.start.line, len(finding.repairs[0].placements)) == (1, 4)
    assert meaning(since(OLD, new).fixed(True)) == meaning(analyse(OLD))


def test_a_composite_table():
    old = composite("  Oslo  bolts          40", "  Oslo  nuts           12           3")
    new = old.replace("bolts", "carriage_bolts_m8")
    fixed = since(old, new).fixed(True)
    (finding,) = since(old, new).findings()
    assert finding.message.endswith("; 40 was under Stock(d,p), and is now under Safety(d,p)")
    assert meaning(fixed)[0] == ("Stock", ("Oslo", "carriage_bolts_m8"), "40")


def test_a_table_in_a_model():
    old, new = (f"Model M {{ Procedure P {{ Body: {{\n{t}}} }} }}\n" for t in (OLD, SLIPPED))
    assert messages(old, new, is_model=True) == TO_PORTO
    assert since(old, new, is_model=True).fixed(True).text == new.replace("        1780", "  1780")


def test_no_fix_is_offered_where_the_columns_do_not_go_round():
    old = table(HEADER, "  Oslo  1850  1230   2900")
    findings = since(old, table(HEADER, "  Oslo  7777  1850   1230   2900")).findings()
    assert [(f.repairs, "1850 was under Lyon" in f.message) for f in findings] == [((), True)]


@pytest.mark.parametrize(
    "new",
    [
        formatted(OLD.replace("  ", "    ")),
        table(HEADER, "  Oslo  1230  2900   1850", "  Riga        1781"),
        table(HEADER, OSLO, "  Riga  1780  1780   1780"),
        table(HEADER, RIGA, "  Bern  1780", OSLO),
        table(HEADER, OSLO, "  Bern  17.5"),
        table(HEADER, OSLO.replace("Oslo", "Riga"), RIGA.replace("Riga", "Oslo")),
        table("        Gent  Porto", "  Oslo  1230   2900", "  Riga  1780"),
        table("        Gent  Porto Turin", OSLO, RIGA),
        table("        Gent  Lyon  Porto", "  Oslo  1230  1850   2900", "  Riga  1780"),
        table("        Oslo  Riga", "  Lyon  1850", "  Gent  1230  1780", " Porto  2900"),
        "Cost(d,c) := DATA { (Riga, Porto) : 1780 } ;",
    ],
)
def test_other_changes_are_no_slips(new):
    assert messages(OLD, new) == []


def test_marks_that_are_set_anew_are_no_slips_but_one_alone_is():
    def marks(*columns):
        return table("     a  b  c", *(f"  r{n} {'   ' * c}1" for n, c in enumerate(columns)))

    assert messages(marks(0, 1, 2, 1), marks(1, 0, 0, 2)) == []
    assert messages(marks(0, 1, 2, 1), marks(0, 1, 2, 2)) == ["1 was under b, and is now under c"]


def test_mending_a_faulty_table_is_no_slip():
    stray = table(HEADER, OSLO, "  Riga      17")
    assert messages(stray, table(HEADER, OSLO, "  Riga    17")) == []
    pasted = "T := DATA TABLE\n\ta\tb\tc\nRotterdam\t11\t22\t\n;\n"
    mended = analyse(pasted).fixed(True).text
    assert meaning(analyse(mended)) != meaning(analyse(pasted))
    assert messages(pasted, mended) == []


def test_an_entry_whose_column_is_gone():
    class Deleted(History):
        def homes(self, file):
            yield Homes(3, (Home(14, -1, gone="Bern"),))

    (finding,) = Analysis(OLD, Setup(), evidence=[Deleted()]).findings()
    assert finding.message == "1780 was under Bern, which is gone, and is now under Gent"
    assert (finding.repairs, finding.related) == ((), ())


@pytest.mark.slow
def test_seeded_edits_of_real_rows(corpus_texts):
    texts = [text for text in corpus_texts.values() if len(text) < 100_000]
    results = trials(texts[::3], 1, 1)
    slips = sum((results[kind] for kind in SLIPS), Counter())
    assert slips["slips"] > 60
    assert min(slips["found"], slips["put_back"]) >= 0.98 * slips["slips"]
    alarms = Counter({kind: results[kind]["alarms"] for kind in CHANGES})
    # Drawn from a small table's own values, a new row can be just the old one moved.
    assert alarms.pop("regenerated") <= 0.02 * results["regenerated"]["changes"]
    assert not +alarms
