import json
import random
from textwrap import dedent

import pytest

from aimms_lsp import loads
from aimms_lsp.history.merging.markers import MarkerStyle
from aimms_lsp.history.merging.three_way import Three
from aimms_lsp.history.merging.whole_file import UnparsedError, merge_texts
from aimms_lsp.rules.context import Options
from merge_trials import real_tables, taking, trial, verdict


def lines(text):
    return dedent(text).lstrip("\n")


def merge(base, ours, theirs):
    return merge_texts(Three(base, ours, theirs), Options(), None, MarkerStyle())


def clean(base, ours, theirs):
    """The same whichever side is ours."""
    merged = merge(base, ours, theirs)
    assert merged == (merged.text, [])
    assert merge(base, theirs, ours) == merged
    return merged.text


def table(*rows, head="Cost(d,c) := DATA TABLE"):
    return "\n".join([head, *rows, ";\n"])


HEADER, OSLO, RIGA = "        Lyon  Gent", "  Oslo  1850  1230", "  Riga        1780"
COST = table(HEADER, OSLO, RIGA)
WITH_KIEL = table(
    "        Lyon  Kiel  Gent", "  Oslo  1850     7  1230", "  Riga              1780"
)
AS_LIST = lines("""
    Cost(d,c) := DATA {
      (Oslo, Lyon) : 1850,
      (Oslo, Gent) : 1230,
      (Riga, Gent) : 1780
    } ;
""")


def test_a_new_row_follows_a_new_column():
    merged = clean(COST, WITH_KIEL, table(HEADER, OSLO, RIGA, "  Bern          40"))
    assert merged == WITH_KIEL.replace(";", "  Bern                40\n;")


@pytest.mark.parametrize(
    "other",
    [
        table("           Lyon  Gent", "  Oslo  1850.75  1230", "  Riga           1780"),
        table("      Lyon      Gent", "Oslo  1850      1230", "Riga            1780"),
        table(HEADER, RIGA, OSLO),
        table("        Gent  Lyon", "  Oslo  1230  1850", "  Riga  1780"),
        table("        Lyon", "  Oslo  1850", "+", "        Gent", "  Oslo  1230", "  Riga  1780"),
        table(HEADER, RIGA),
        table("        Gent", "  Oslo  1230", "  Riga  1780"),
        table(HEADER, OSLO.replace("Oslo", "Bern"), RIGA),
        "! Freight\n" + COST.replace("TABLE", "TABLE  ! in EUR") + "Budget := 5 ;\n",
        WITH_KIEL,
        AS_LIST,
    ],
)
def test_a_changed_cell_is_carried_into_any_other_change(other):
    assert clean(COST, other, COST.replace("1780", "1999")) == other.replace("1780", "1999")


def test_comments_of_both_sides_survive():
    ours = table(
        "        Lyon  Kiel  Gent",
        "  ! north",
        "  Oslo  1850     7  1230  ! sea",
        "  Riga              1780",
    )
    theirs = table(
        HEADER,
        OSLO + "  ! rail",
        "! Bern    15    40",
        RIGA + "  ! new",
        head="Cost(d,c) := DATA TABLE  ! EUR",
    )
    assert merge(COST, ours, theirs).text == lines("""
        Cost(d,c) := DATA TABLE  ! EUR
                Lyon  Kiel  Gent
          ! north
          Oslo  1850     7  1230  ! sea  ! rail
        ! Bern    15          40
          Riga              1780  ! new
        ;
    """)


def test_a_comment_without_a_place_goes_above_its_statement():
    commented = COST.replace("1230", "1230  ! sea")
    assert clean(COST, AS_LIST, commented) == "! sea\n" + AS_LIST
    assert clean(COST + "A := 1;\n", "A := 1;\n", commented + "A := 1;\n") == "! sea\nA := 1;\n"


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "merged"),
    [
        ("A := 1;\nB := 2;\n", "A := 5;\nB := 2;\n", "A := 1;\nB := 6;\n", "A := 5;\nB := 6;\n"),
        ("A := 1; B := 2;", "A := 5; B := 2;", "A := 1; B := 6;", "A := 5; B := 6;"),
        ("A := 1;\n", "A := 1; ! why\n", "A := 2;\n", "A := 2; ! why\n"),
        ("A := 1;\n", "A := 2;\n", "A := 2.0;\n", "A := 2;\n"),
        ("A := 1;\nB := 2;\n", "B := 2;\nA := 1;\n", "A := 3;\nB := 2;\n", "B := 2;\nA := 3;\n"),
        ("A := 1;\nB := 2;\n", "B := 2;\n", "A := 1;\nB := 3;\n", "B := 3;\n"),
        (
            "A := 1;\n",
            "A := 1;\n\nB := 2;\n",
            "A := 1;\n\nC := 3;\n",
            "A := 1;\n\nB := 2;\n\nC := 3;\n",
        ),
        ("A := 1;\n", "A := 1;\nB := 2", "A := 1;\nC := 3;\n", "A := 1;\nB := 2\n;\nC := 3;"),
        ("P += { a : 1 };", "P += { a : 2 };", "P += { a : 1, b : 3 };", "P += { a : 2, b : 3 };"),
        (
            "A := 1;\r\nB := 2;\r\n",
            "A := 5;\r\nB := 2;\r\n",
            "A := 1;\nB := 6;\n",
            "A := 5;\nB := 6;\n",
        ),
        ("S := { a, b };", "S := { a, b, c };", "S := { z, a };", "S := { z, a, c };"),
        ("S := { b, a };", "S := { b, a, c };", "S := { a, b };", "S := { a, b, c };"),
        ("S := { 1 .. 5 };", "S := { 1 .. 7 };", "S := { 2 .. 5 };", "S := { 2 .. 7 };"),
        ("S := { };", "S := { a };", "S := { b };", "S := { a, b };"),
        ("", "S := { a };\n", "S := { a, b };\n", "S := { a, b };\n"),
        (
            "N := { a : { x } };",
            "N := { a : { x, y } };",
            "N := { a : { x, z } };",
            "N := { a : { x, y, z } };",
        ),
        (
            "P := {\n  a : 1,\n  b : 2\n};\n",
            "P := {\n  a : 1,\n  b : 2,\n  c : 3  ! ours\n};\n",
            "P := {\n  ! first\n  a : 9,\n  b : 2,  ! why\n  d : 4\n};\n",
            "P := {\n  ! first\n  a : 9,\n  b : 2,  ! why\n  d : 4,\n  c : 3  ! ours\n};\n",
        ),
    ],
)
def test_scalars_lists_and_whole_statements(base, ours, theirs, merged):
    assert merge(base, ours, theirs) == (merged, [])


def test_a_comment_of_several_lines_is_merged_by_them():
    base = "/* one\n   two\n   three */\nA := 1;\n"
    ours, theirs = base.replace("one", "One"), base.replace("three", "more\n   three")
    assert clean(base, ours, theirs) == theirs.replace("one", "One")
    assert clean(base, "A := 2;\n", ours) == ours.replace("1", "2")
    rewritten = base.replace("one", "ONE").replace("three", "3")
    assert merge(base, rewritten, base.replace("three", "III")).text.count("/*") == 2


def test_the_spelling_of_a_label_or_a_caption_is_merged():
    base = table("  year  a  b", "  2030  1  2", "  now   3  4", "  then  5  6")
    ours = base.replace("year", "Jahr").replace("now", "NOW")
    theirs = base.replace("1  2", "7  2").replace("3  4", "8  4").replace("5  6", "9  6")
    assert clean(base, ours, theirs) == theirs.replace("year", "Jahr").replace("now", "NOW")


def test_a_composite_table():
    def composite(*rows):
        return table(*rows, head="COMPOSITE TABLE")

    base = composite("  d     Low", "  Oslo    1")
    ours = composite("  d     High  Low", "  Oslo   9.5    1")
    theirs = composite("  d     Low", "  Bern    2", "  Oslo    1")
    assert clean(base, ours, theirs) == ours.replace("  Oslo", "  Bern          2\n  Oslo")


def marked(ours, theirs):
    return ["<<<<<<< ours", *ours, "=======", *theirs, ">>>>>>> theirs"]


def test_two_values_mark_their_row_under_the_merged_header():
    merged = merge(COST, WITH_KIEL.replace("1780", "   5"), COST.replace("1780", "1780.25"))
    assert merged.conflicts == ["Cost(Riga,Gent) is 1780 in the base, 5 in ours, 1780.25 in theirs"]
    assert merged.text == table(
        "        Lyon  Kiel     Gent",
        "  Oslo  1850     7     1230",
        *marked(["  Riga                    5"], ["  Riga              1780.25"]),
    )


def test_a_change_to_a_removed_row():
    merged = merge(COST, table(HEADER, RIGA), COST.replace("1850", "1900"))
    assert merged.conflicts == [
        "Cost(Oslo,Lyon) is 1850 in the base, absent in ours, 1900 in theirs"
    ]
    assert merged.text == table(HEADER, *marked([], ["  Oslo  1900  1230"]), RIGA)


def test_a_value_in_a_removed_column():
    ours = table("        Gent", "  Oslo  1230", "  Riga  1780")
    merged = merge(COST, ours, COST.replace("Riga      ", "Riga     5"))
    assert merged.conflicts[0].endswith("5 in theirs; ours has removed its column")
    assert merged.text == table(
        HEADER, "  Oslo        1230", *marked([RIGA], ["  Riga     5  1780"])
    )


@pytest.mark.parametrize("row", ["  Oslo  1900  1230", "  Oslo        1230", "  Bern  1850  1230"])
def test_a_renamed_row_that_meets_a_change(row):
    renamed = "  Kiel  1850  1230"
    merged = merge(COST, table(HEADER, renamed, RIGA), table(HEADER, row, RIGA))
    assert merged.text == table(HEADER, *marked([renamed], [row]), RIGA)


def test_a_renamed_element_that_the_other_side_uses_elsewhere():
    base = COST + "Stock(d) := { Riga : 1 };\n"
    merged = merge(base, base.replace("Oslo", "Kiel"), base.replace("1 }", "1, Oslo : 2 }"))
    assert merged.conflicts[0].endswith("2 in theirs; ours has renamed Oslo")
    assert merged.text.endswith(
        "\n".join(marked(["Stock(d) := { Riga : 1 };"], ["Stock(d) := { Riga : 1, Oslo : 2 };"]))
        + "\n"
    )


@pytest.mark.parametrize("heads", [("D(a,b)", "D(b,a)"), ("D", "D")])
def test_a_transposition_that_meets_a_change(heads):
    old, new = (f"{head} := DATA TABLE" for head in heads)
    base = table("     x  y", "  x  1  2", "  y  3  4", head=old)
    ours = table("     x  y", "  x  1  3", "  y  2  4", head=new)
    theirs = base.replace(";", "  z  5  6\n;")
    merged = merge(base, ours, theirs)
    assert merged.conflicts == ["D: ours has transposed it, and the other side has changed entries"]
    assert (taking(merged.text, 0), taking(merged.text, 1)) == (ours, theirs)


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        ("A := 1;\n", "A := 2;\n", "A := 3;\n"),
        ("A := 1;\n", "", "A := 3;\n"),
        ("", "A := 2;\n", "A := 3;\n"),
        ("P := { a : 1, b : 2 };\n", "P := { b : 2 };\n", "P := { a : 5, b : 2 };\n"),
        ("S := { a, b };\n", "S := { x, b };\n", "S := { y, b };\n"),
        (COST, "", COST.replace(";", "  Bern     4\n;")),
        (COST, COST.replace("Cost(d,c)", "(Cost(d,c)) [kg]"), COST.replace(";", "  Bern     4\n;")),
        (COST, COST.replace("1230", "1231"), COST.replace("Riga   ", "Riga")),
    ],
)
def test_either_side_of_a_conflict_is_that_side(base, ours, theirs):
    merged = merge(base + "Z := 0;\n", ours + "Z := 0;\n", theirs + "Z := 9;\n")
    assert merged.conflicts
    assert taking(merged.text, 0) == ours + "Z := 9;\n"
    assert taking(merged.text, 1) == theirs + "Z := 9;\n"


def test_a_version_that_does_not_parse():
    with pytest.raises(UnparsedError, match="line 1 of theirs"):
        merge("A := 1;", "A := 2;", "A := 1 + ;")


@pytest.mark.slow
@pytest.mark.parametrize("conflicting", [False, True])
def test_random_edits_of_real_tables(corpus, corpus_texts, conflicting):
    counts = json.loads((corpus / "index-columns.json").read_text())
    tables = [
        t for name, text in corpus_texts.items() for t in real_tables(text, counts.get(name, {}))
    ]
    chance = random.Random(conflicting)
    assert len(tables) > 100
    for text, keys in tables:
        made = trial(text, keys, chance, conflicting)
        merged = merge(*made.texts).text
        assert verdict(made, keys, merged) is None, "\n".join([*made.texts, merged])


def fares(*rows):
    first = "  d     c     Fare  Remark", '  Oslo  Lyon     5  "a"', '  Riga  Lyon     7  "b"'
    return table(*first, *rows, head="COMPOSITE TABLE")


@pytest.mark.parametrize(
    "versions",
    [
        (["  Oslo  Gent     6"], ["  Oslo  Gent     8"], ["  Oslo  Gent     9"]),
        (["  Oslo  Gent     6"], ["  Oslo  Gent     8"], []),
        ([], ['  Oslo  Gent     8  "c"'], ['  Oslo  Gent     9  "c"']),
    ],
)
def test_a_guessed_index_hides_no_conflict(versions):
    merged = merge(*(fares("  Riga  Gent     1", *rows) for rows in versions))
    assert [each.split()[0] for each in merged.conflicts] == ["Fare(Oslo,Gent)"]
    assert merged.text == fares("  Riga  Gent     1", *marked(*versions[1:]))


TWIN = '  Riga  Lyon     8  "d"'


@pytest.mark.parametrize(
    ("base", "ours", "theirs"),
    [
        ([TWIN], [TWIN, '  Oslo  Gent     8  "c"'], [TWIN, '  Oslo  Gent     9  "c"']),
        ([TWIN], [TWIN, "  Oslo  Gent     8"], [TWIN, "  Oslo  Gent     9"]),
        ([TWIN], ['  Riga  Lyon     9  "e"'], ['  Riga  Lyon     6  "f"']),
    ],
)
def test_a_guessed_index_that_other_rows_need_hides_no_conflict(base, ours, theirs):
    merged = merge(fares(*base), fares(*ours), fares(*theirs))
    assert "the sides differ in Fare for" in merged.conflicts[0]
    assert merged.text == fares(*ours[:-1], *marked(ours[-1:], theirs[-1:]))


def test_an_index_that_tells_rows_apart_stays_one():
    ours, theirs = '  Riga  Lyon     5  "c"', '  Riga  Lyon     9  "c"'
    merged = merge(fares(TWIN), fares(TWIN, ours), fares(TWIN, theirs))
    assert merged == (fares(TWIN, ours, theirs), [])


def test_an_index_that_the_configuration_names_is_no_guess():
    ours, theirs = '  Oslo  Gent     8  "c"', '  Oslo  Gent     9  "c"'
    texts = Three(fares(TWIN), fares(TWIN, ours), fares(TWIN, theirs))
    merged = merge_texts(texts, Options(indices=frozenset({"fare"})), None, MarkerStyle())
    assert merged == (fares(TWIN, ours, theirs), [])


def test_one_decimal_among_a_few_integers_makes_a_quantity():
    base = fares('  Oslo  Gent   6.5  "c"')
    merged = clean(base, base.replace("7", "8"), base.replace('"b"', '"e"'))
    assert merged == base.replace('7  "b"', '8  "e"')


def test_a_renamed_row_stands_on_one_side_with_its_comment():
    base = table(HEADER, OSLO + "  ! north", RIGA)
    ours = base.replace("Oslo  1850", "Osla  1851")
    merged = merge(base, ours, base.replace("1230", "1231"))
    rows = (text.splitlines()[2:3] for text in (ours, base.replace("1230", "1231")))
    assert merged.text == table(HEADER, *marked(*rows), RIGA)


def test_the_change_of_an_overruled_value_is_not_lost():
    listed, override = "Cap(d) := DATA { Oslo : 10, Riga : 20 } ;\n", "Cap('Riga') := 25 ;\n"
    base, changed = listed + override, listed.replace("20", "22")
    merged = merge(base, listed, changed + override)
    assert merged.conflicts == ["Cap: theirs has changed an overruled value of Cap(Riga)"]
    assert "22" in merged.text
    other = override.replace("25", "26")
    assert clean(base, listed + other, changed + override) == changed + other


def test_new_values_in_a_list_come_as_their_side_wrote_them():
    ours = AS_LIST.replace(": 1850", ": 1851").replace("{", "{\n  (Bern, Lyon) : 3,")
    assert clean(AS_LIST, ours, AS_LIST.replace(": 1230", ":   12")) == ours.replace("1230", "  12")


def test_a_line_that_a_list_has_twice_is_not_taken_for_the_other():
    base = "Cap(d) := DATA {\n  Oslo :\n  5,\n  Riga :\n  5,\n  Bern : 1,\n  Faro : 2\n} ;\n"
    ours = base.replace("1", "3").replace("2", "4")
    assert clean(base, ours, base.replace("5", "6", 1)) == ours.replace("5", "6", 1)


@pytest.mark.parametrize(
    ("first", "changed", "later", "entry"),
    [
        ("Cap(d) := DATA { Oslo : 1 } ;", "Cap(d) := DATA { Oslo : 5 } ;", "Cap(d)", "Cap(Oslo)"),
        (
            "Cap(d) := DATA { Oslo : 1 } ;",
            "Cap(d) := DATA { Oslo : 1, Riga : 2 } ;",
            "Cap(d)",
            "Cap(Riga)",
        ),
        ("Cap := DATA { Oslo } ;", "Cap := DATA { Oslo, Riga } ;", "Cap", "Cap(Riga)"),
        (
            "Cap(d,y) := DATA TABLE\n      a  b\nOslo  1  2\n;",
            "Cap(d,y) := DATA TABLE\n      a  b\nOslo  1\n;",
            "Cap(d,y)",
            "Cap(Oslo,b)",
        ),
    ],
)
def test_the_change_of_what_a_later_list_clears_is_not_lost(first, changed, later, entry):
    clearing = f"\n{later} := DATA {{ }} ;\n"
    merged = merge(first + clearing, first + "\n", changed + clearing)
    assert merged.conflicts == [f"Cap: theirs has changed an overruled value of {entry}"]


def test_entries_that_are_added_the_other_way_round_are_no_transposition():
    arcs = "Arcs := DATA {{ (a,b), (b,c){} }} ;\n".format
    merged = merge(arcs(""), arcs(", (c,d)"), arcs(", (b,a), (c,b)"))
    assert not merged.conflicts
    assert set(loads(merged.text)["Arcs"]) == set(map(tuple, ["ab", "bc", "cd", "ba", "cb"]))
