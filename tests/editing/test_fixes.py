import pytest

from aimms_lsp.editing import fixes
from support import analyse, fix


def table(*rows):
    return "\n".join(["T := DATA TABLE", *rows, ";\n"])


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A := 1 ! one\nB := { a }", "A := 1 ; ! one\nB := { a } ;"),
        ("T := DATA TABLE\n   a\nr  1\nB := 2 ;", "T := DATA TABLE\n   a\nr  1\n;\nB := 2 ;"),
        ("A\xa0:= { ‘a b’ : −1, c d : “e” } ;", "A := { 'a b' : -1, 'c d' : \"e\" } ;"),
        (table("   a", "r  1", "R  1", "r  1 ! why"), table("   a", "r  1", "! why")),
        (table("             a", "New York     1"), table("             a", "'New York'   1")),
        (table("          a", "New York  1"), table("              a", "  'New York'  1")),
        (table("      a    b", "r  -1.5-22.5"), table("      a    b", "r  -1.5 -22.5")),
        (table("   a     b", "r  1234", "s     7"), table("   a     b", "r  1234", "s  7")),
    ],
)
def test_safe_fixes(before, after):
    assert fix(before) == after


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A := 2,5 ;", "A := 2.5 ;"),
        ("A := 1.250,5 ;", "A := 1250.5 ;"),
        (
            table(" a b c", "r1 100.5 2000.25 3", "longer 10 20 30"),
            table(
                "              a        b   c",
                "  r1      100.5  2000.25   3",
                "  longer     10       20  30",
            ),
        ),
        (table("a b", "row 1 2", "x 3 4"), table("       a  b", "  row  1  2", "  x    3  4")),
        (
            "COMPOSITE TABLE\ni j Cost\nBergen Tallinn 85\nOslo Gent 170\n;",
            "COMPOSITE TABLE\n  i       j        Cost\n"
            "  Bergen  Tallinn    85\n  Oslo    Gent      170\n;",
        ),
        (table("          a", "Plant 7   1"), table("          a", "'Plant 7' 1")),
        ("Our plan\nA := 1 ;", "! Our plan\nA := 1 ;"),
        (
            table("   Lyon  Gent", "r     1 2345678", "s     12345"),
            table("   Lyon  Gent", "r     1 2345678", "s       12345"),
        ),
        (
            table("   a b c", "r 100 200 300", "s 1 2 3"),
            table("       a    b    c", "  r  100  200  300", "  s    1    2    3"),
        ),
        (
            table("\tNew York\tb", "Le Havre\t\t2\t! km", "Trondheim\tup high\t", "Oslo"),
            table(
                "              'New York'  b",
                "  'Le Havre'              2  ! km",
                "  Trondheim   'up high'",
                "  Oslo",
            ),
        ),
    ],
)
def test_unsafe_fixes_are_made_only_when_asked_for(before, after):
    assert fix(before) == before
    assert fix(before, unsafe=True) == after


def test_rows_are_never_turned_into_comments():
    text = "COMPOSITE TABEL\n  i  Cost\n  a  1\n;\n"
    assert fix(text, unsafe=True) == text


def test_a_repeat_that_adds_up_is_not_dropped():
    text = table("   a", "r  1", "r  1").replace(":=", "+=")
    assert fix(text, unsafe=True) == text


@pytest.mark.parametrize("row", ["r /* why */   1", "/* why */ r   1"])
def test_a_repeat_with_a_comment_inside_is_not_dropped(row):
    header, plain = "a".rjust(15), "r".ljust(14) + "1"
    assert fix(table(header, plain, row, plain), unsafe=True) == table(header, plain, row)


def test_each_choice_of_column_widens_the_table_if_need_be():
    analysis = analyse(table("   a b", "r  12345", "s  1 2"))
    (finding,) = analysis.findings()
    results = {
        repair.title: analysis.edited(fixes.quick_fix(analysis.linter, finding, repair)).text
        for repair in finding.repairs
    }
    assert results == {
        "Move 12345 under a": table("         a  b", "  r  12345", "  s      1  2"),
        "Move 12345 under b": table("   a b", "r   12345", "s  1 2"),
    }


def test_a_block_that_does_not_read_back_is_not_rewritten(monkeypatch):
    text = table("\ta\tb", "Trondheim\t1")
    assert fix(text, unsafe=True) != text
    wrong = {1: "             a  b", 2: "  Trondheim     1"}
    monkeypatch.setattr("aimms_lsp.editing.block_repair.render", lambda *_: wrong)
    assert fix(text, unsafe=True) == text
