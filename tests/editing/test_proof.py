import pytest

from aimms_lsp.editing import fixes
from aimms_lsp.editing.proof import EditError, Intent, ProofError, prove
from aimms_lsp.editing.renaming import rename
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.source.diffs import line_edits
from support import analyse, meaning, snippet

TEXT = snippet("""
    Cost(d,c) := DATA TABLE
            Lyon  Gent
      Oslo  1850  1230  ! by sea
      Riga        1780
      Bern
    ;
    Stock(d) := { Oslo : 4, Riga : 5 } ;
    Budget := 9 ;
    COMPOSITE TABLE
      d     Low  High
      Oslo    1     2
    ;
""")
MODEL = "Set Depots { Index: d; }\nParameter Stock { IndexDomain: d; }"


def passes(old, new, intent=None, text=TEXT):
    assert old in text
    edits = line_edits(text.split("\n"), text.replace(old, new, 1).split("\n"))
    try:
        prove(analyse(text).linter, edits, intent)
    except ProofError:
        return False
    return True


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Riga        1780", "Riga  1780"),
        ("Riga        1780", "Riga     1780"),
        ("Lyon  Gent", "Gent  Lyon"),
        ("1850", "1851"),
        ("  Bern\n", ""),
        ("  Bern\n", "  Bern     7\n"),
        ("  ! by sea", ""),
        ("  Riga ", "! Riga "),
        ("Bern\n;", "Bern\n"),
        ("Cost(d,c) :=", "Cost(d,c) +="),
        ("Oslo : 4, Riga : 5", "Oslo : 5, Riga : 4"),
        ("4, Riga", "4 Riga"),
        ("9 ;", "9 ; /*"),
        ("Low  High", "High  Low"),
    ],
)
def test_a_change_that_is_not_stated_is_refused(old, new):
    assert not passes(old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Riga        1780", "'Riga'     1780"),
        ("  Riga        1780\n  Bern", "  Bern\n  Riga        1780"),
        ("Oslo : 4, Riga : 5", "Riga:5,\nOslo:4"),
        ("Low  High\n  Oslo    1     2", "Low High\n  Oslo  1   2"),
    ],
)
def test_another_way_to_say_the_same_passes(old, new):
    assert passes(old, new)


def test_only_the_stated_entry_may_change_and_only_as_stated():
    intent = Intent(cells={(2, 0, "1851")})
    intent.old.add(2, 0)
    intent.new.add(2, 0)
    assert passes("1850", "1851", intent)
    assert not passes("1850", "1852", intent)
    assert not passes("1850  1230", "1851  1231", intent)


def test_a_repeat_counts_only_where_it_adds_up():
    text = "A := { a : 1, a : 1 } ;"
    assert passes("a : 1, ", "", text=text)
    assert not passes("a : 1, ", "", text=text.replace(":=", "+="))


def test_a_set_as_a_header_has_members_so_that_replacing_it_is_not_safe():
    text = "COMPOSITE TABLE\n  Depots  Stock\n  Oslo       40\n;\n"
    analysis = analyse(text, model=MODEL)
    assert meaning(analysis) == [("Depots", ("Oslo",), ""), ("Stock", ("Oslo",), "40")]
    (finding,) = analysis.findings()
    assert not fixes.quick_fix(analysis.linter, finding, Repair("", True, text="d"))
    assert fixes.quick_fix(analysis.linter, finding, Repair("", False, text="d"))


def test_a_fix_that_would_take_a_neighbour_along_is_not_made():
    analysis = analyse("A := { a : 1, c d : 2, e : 3\n} ;\nB := { x y } ;")
    first, second = analysis.findings()
    choices = [(first, [Repair("", False, text="!")]), (second, second.repairs)]
    edits = fixes.proven(analysis.linter, fixes.prepare(analysis.document, choices))
    assert [edit.lines for edit in edits] == [["B := { 'x y' } ;"]]


def test_a_rename_moves_no_entry():
    analysis = analyse(TEXT)
    renamed = analysis.edited(rename(analysis.linter, "oslo", "Oslo Havn"))
    assert meaning(renamed) == [
        (name, tuple("Oslo Havn" if part == "Oslo" else part for part in parts), text)
        for name, parts, text in meaning(analysis)
    ]
    with pytest.raises(EditError, match="duplicate-row"):
        rename(analysis.linter, "Oslo", "Riga")
