import random
from textwrap import dedent

import pytest

import aimms_lsp
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.setting.entry_edits import EntryEdit, set_entries
from support import analyse


def edit(wish):
    """`Cost Oslo Lyon = 5`; without the `=`, the whole identifier goes."""
    if isinstance(wish, EntryEdit):
        return wish
    left, equals, text = wish.partition("=")
    name, *key = (word.replace("~", " ") for word in left.split())
    return EntryEdit(name, tuple(key) if equals else None, text.strip())


def after(text, *wishes):
    analysis = analyse(text)
    return analysis.edited(set_entries(analysis.linter, map(edit, wishes))).text


def lines(text):
    return dedent(text).lstrip("\n")


FORMATTED = lines("""
    Cost(d,c) := DATA TABLE
            Lyon  Gent
    ! ----  ----  ----
      Oslo  1850  1230  ! by sea
      Riga        1780
    ;
""").replace("! ----  ----  ----", "!       ----  ----")
BY_HAND = lines("""
    Cost(d,c) := data table
           Lyon    Gent
    !      per     EUR
    Oslo   1850    1230    ! by sea
    Riga           17 ;
""")


@pytest.mark.parametrize(
    ("wish", "old", "new"),
    [
        ("cost OSLO lyon = 7", "1850  1230", "   7  1230"),
        ("Cost Riga Lyon = 66", "Riga        1780", "Riga    66  1780"),
        ("Cost Oslo Gent =", "1850  1230", "1850      "),
        ("Cost Oslo Gent = 1.23e3", "", ""),
        ("Cost Bern Gent =", "", ""),
        ("Cost Bern Gent = 4", "1780\n", "1780\n  Bern           4\n"),
        (EntryEdit("Cost", ("Riga", "Gent"), prunes=True), "  Riga        1780\n", ""),
    ],
)
def test_only_the_cell_changes_if_it_fits(wish, old, new):
    assert after(FORMATTED, wish) == FORMATTED.replace(old, new)


def test_a_formatted_table_stays_formatted():
    new = after(FORMATTED, "Cost Den~Haag Lyon = 123456.5", "Cost Oslo Kiel = 1")
    assert new == aimms_lsp.format_text(new).text
    assert "  'Den Haag'  123456.5\n" in new


def test_a_table_that_was_aligned_by_hand_is_only_widened():
    assert after(BY_HAND, "Cost Riga Lyon = 123456789") == lines("""
        Cost(d,c) := data table
                   Lyon    Gent
        !          per     EUR
        Oslo       1850    1230    ! by sea
        Riga  123456789    17 ;
    """)
    assert after(BY_HAND, "Cost Oslo Kiel = 5") == BY_HAND.replace("Gent", "Gent  Kiel").replace(
        "1230    !", "1230     5 !"
    )
    assert after(BY_HAND, "Cost Bern Gent = 4") == BY_HAND.replace(" ;", "\nBern           4\n;")


@pytest.mark.parametrize(
    ("old", "wishes", "new"),
    [
        # Scalars
        ("B := 1 ; ! why\n", ["b = 2.5"], "B := 2.5 ; ! why\n"),
        ("B := 1 ;\nB := 2 ;\n", ["B = 3"], "B := 1 ;\nB := 3 ;\n"),
        ("B := 1 ;\nC := 1 ;\nB := 2 ; ! why\n", ["B ="], "C := 1 ;\n! why\n"),
        ("A := 1; B := 2; C := 3;", ["A = 4", "B =", "C = Oslo"], "A := 4; C := 'Oslo';"),
        ("B := 1 ;\nB += 2 ;\n", ["B = 5"], "B := 5 ;\n"),
        ("B := 1 ;\nB += 2 ;\n", [EntryEdit("B", (), "5", None, "+=")], "B := 1 ;\nB += 5 ;\n"),
        ("P('a') := 1 ;\nC := 1 ;\n", ["P b = 2"], "P('a') := 1 ;\nP('b') := 2 ;\nC := 1 ;\n"),
        ("B := 1", ["C = 2"], "B := 1\n;\nC := 2 ;"),
        ("", ["C = 2"], "C := 2 ;\n"),
        ("B := 1 ;\r\n", ["C = 2"], "B := 1 ;\r\nC := 2 ;\r\n"),
        # Sets
        ("S := DATA { a, b } ;", ["S c = *", "S A = *"], "S := DATA { a, b, c } ;"),
        ("S := DATA { a, b, c } ;", ["S a =", "S c ="], "S := DATA { b } ;"),
        ("S := DATA { a } ;", ["S a ="], "S := DATA { } ;"),
        ("S := DATA { } ;", ["S New~York = *"], "S := DATA { 'New York' } ;"),
        ("S := { a ! why\n} ;", ["S b = *"], "S := { a, ! why\n  b\n} ;"),
        ("S := {\n    a\n  , b\n} ;", ["S a =", "S c = *"], "S := {\n    b\n  , c\n} ;"),
        ("S := { a } ;\nS := { b } ;", ["S a = *"], "S := { a } ;\nS := { b, a } ;"),
        ("S := { a, b } ;\nS -= { b } ;", ["S b = *"], "S := { a, b } ;\nS -= { } ;"),
        ("S := { p01 .. p12 } ;", ["S p09 ="], "S := { p01 .. p08, p10 .. p12 } ;"),
        ("N(d) := { a : { x, y } } ;", ["N a x =", "N a z = *"], "N(d) := { a : { y, z } } ;"),
        ("N(d) := { a : { x } } ;", ["N b x = *"], "N(d) := { a : { x }, b : { x } } ;"),
        ("N('a') := { x } ;\n", ["N b y = *"], "N('a') := { x } ;\nN('b') := DATA {\n  y\n} ;\n"),
        # Lists
        ("P := { a:1, b:2, a:3 };", ["P a = 4"], "P := { a:1, b:2, a:4 };"),
        ("P := { a:1, b:2, a:3 };", ["P a ="], "P := { b:2 };"),
        (
            "P := {\n  abc :  1,  ! x\n  b   : 20   ! y\n};",
            ["P abc = 55", "P cd = 3"],
            "P := {\n  abc : 55,  ! x\n  b   : 20,  ! y\n  cd  :  3\n};",
        ),
        ("P := {\n  a : 1,\n  b : 2 ! y\n};", ["P b ="], "P := {\n  a : 1\n  ! y\n};"),
        ("P := { a : 1 };\nP := { b : 2 };\n", ["P b ="], "P := { a : 1 };\n"),
        ("P := { 1 .. 9 by 2 : 5 };", ["P 3 = 6"], "P := { 1 : 5, 3 : 6, 5 .. 9 BY 2 : 5 };"),
        (
            "P := { ([a, b], 1 .. 3) : 5 };",
            ["P b 3 ="],
            "P := { (a, 1 .. 3) : 5, (b, 1 .. 2) : 5 };",
        ),
        (
            "R('a', p) := { x : 1 };\nR('b', p) := { x : 2 };\n",
            ["R A y = 3", "R c x = 4"],
            "R('a', p) := { x : 1, y : 3 };\nR('b', p) := { x : 2 };\n"
            "R('c', p) := DATA {\n  x : 4\n} ;\n",
        ),
        ("(P(i)) [kg] := { a : 1 };", ["P b = 2"], "(P(i)) [kg] := { a : 1, b : 2 };"),
        # Whole identifiers
        ("A := 1;\nP := { a : 1, ! why\n b : 2 };\nC := 1;\n", ["P"], "A := 1;\n! why\nC := 1;\n"),
        ("P := { };\nA := 1;\n", ["P", "A"], ""),
    ],
)
def test_scalars_and_lists(old, wishes, new):
    assert after(old, *wishes) == new


def test_a_new_identifier_gets_a_list():
    assert after("A := 1 ;\n", "P a b = 1", "P cc d = 22") == lines("""
        A := 1 ;
        P := DATA {
          (a, b)  :  1,
          (cc, d) : 22
        } ;
    """)


def test_a_blank_cell_or_else_a_known_column_is_chosen_among_the_blocks():
    text = "T := DATA TABLE\n     a\n  r  1\n  s\n    +\n     b\n  r  2\n;\n"
    new = "T := DATA TABLE\n     a\n  r  1\n  s  3\n    +\n     b\n  r  2\n  s  4\n;\n"
    assert after(text, "T s a = 3", "T s b = 4") == new


def test_ranges_of_rows_and_columns_are_cut():
    assert after(
        "T := DATA TABLE\n  1..3\nr1..r3  5\n;".replace("  1..", "      1.."), "T r1 3 = 6"
    ) == ("T := DATA TABLE\n            1 .. 2  3\n  r1             5  6\n  r2 .. r3       5  5\n;")


COMPOSITE = lines("""
    COMPOSITE TABLE
      d     p      Rate(p,d)  Way(d,p)
      Oslo  bolts        2.5  "sea"
    ;
""")


def test_a_composite_table():
    new = after(COMPOSITE, "Rate nuts Riga = 3", 'Way Oslo bolts = "air"')
    assert new == COMPOSITE.replace('"sea"', '"air"\n  Riga  nuts           3')
    assert after(COMPOSITE, "Rate") == COMPOSITE.replace("Rate(p,d)  ", "").replace(
        "      2.5  ", ""
    )
    assert after(COMPOSITE, "Rate", "Way") == ""


@pytest.mark.parametrize(
    ("text", "wish", "message"),
    [
        (FORMATTED, "Cost Oslo = 1", r"Cost\(Oslo\) needs a key of 2 elements"),
        (FORMATTED, "Cost Oslo Lyon = 1 ; B := 2", "would change the meaning"),
        (FORMATTED, "Cost a\\ Lyon = 1", "ends in a backslash"),
        (FORMATTED.replace("Riga   ", "Riga"), "Cost Oslo Lyon = 1", "First mend line 5"),
        ("(P) [t] := { a : 1 };\n(P) [kg] := { b : 1 };", "P c = 1", "needs a unit"),
    ],
)
def test_refusals(text, wish, message):
    with pytest.raises(EditError, match=message):
        after(text, wish)


def entries_of(text, path):
    path.write_bytes(text.encode("utf-8-sig"))
    entries = aimms_lsp.read_entries(path, model=False)
    return {(e.identifier.lower(), *map(str.lower, e.index)): e.value for e in entries}


def random_edits(entries, chance):
    """Changes and removals, and new keys made of elements that are there and that are not."""
    keys = list(entries)
    for key in chance.sample(keys, min(len(keys), 6)):
        text = "*" if entries[key] is True else str(chance.randrange(10 ** chance.randint(1, 9)))
        text = f'"{text}"' if isinstance(entries[key], str) and text != "*" else text
        other = chance.choice([k for k in keys if k[0] == key[0] and len(k) == len(key)])
        mixed = [chance.choice([*pair, *pair, "9" * 9]) for pair in zip(key, other, strict=True)]
        yield chance.choice([(key, text), (key, ""), ((key[0], *mixed[1:]), text)])


@pytest.mark.slow
def test_random_edits_of_real_files(corpus_texts, tmp_path):
    chance, tried = random.Random(1), 0
    for name, text in corpus_texts.items():
        if len(text) > 30_000 or analyse(text).linter.error_counts():
            continue
        expected = entries_of(text, tmp_path / "data.txt")
        edits = dict(random_edits(expected, chance))
        new = after(text, *(EntryEdit(key[0], key[1:], value) for key, value in edits.items()))
        for key, value in edits.items():
            expected[key] = value == "*" or (int(value) if value.isdigit() else value.strip('"'))
        expected = {k: v for k, v in expected.items() if edits.get(k) != ""}
        assert entries_of(new, tmp_path / "data.txt") == expected, name
        assert not analyse(new).linter.error_counts(), name
        tried += 1
    assert tried > 80
