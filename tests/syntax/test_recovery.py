"""One mistake costs one finding, and what follows is still checked."""

import pytest

from support import analyse, check

LATER_FAULT = "\nZ := DATA TABLE\n      a  b\n  r    7\n;\n"


@pytest.mark.parametrize(
    ("text", "rule", "cause"),
    [
        ("A := 1", "missing-semicolon", ";"),
        ("A:=1", "missing-semicolon", ";"),
        ("A := DATA { a, b }", "missing-semicolon", ";"),
        ("A := DATA TABLE\n     a\n  r  1\n! end", "missing-semicolon", ";"),
        ("A := DATA { a, b", "syntax-error", "} is missing"),
        ("A := DATA { a, b ;", "syntax-error", "} is missing"),
        ("A := DATA { (a, b : 1, (c, d) : 2 } ;", "syntax-error", "( is not closed"),
        ("A := DATA { 'a : 1, b : 2 } ;", "syntax-error", "quote"),
        ("A := DATA { 'a : 1, 'b c' : 2 } ;", "syntax-error", "quote"),
        ("A := DATA { a : 1 b : 2 } ;", "syntax-error", "comma is missing"),
        ("A := DATA { a : , b : 2 } ;", "syntax-error", "a value"),
        ("A := DATA { a,, b } ;", "syntax-error", "an item"),
        ("A := DATA { a : 1; b : 2 } ;", "syntax-error", "a comma"),
        ('A := "open ;', "syntax-error", "quote"),
        ("A := ;", "syntax-error", "a value"),
        ("A :=", "syntax-error", "a value"),
        ("A := 5 [km ;", "syntax-error", "[ is not closed"),
        ("A = 5 ;", "syntax-error", ":="),
        ("A(i,j := DATA TABLE\n     a\n  r  1\n;", "syntax-error", "( is not closed"),
        ("A := DAT TABLE\n     a\n  r  1\n;", "syntax-error", "expected DATA, not DAT"),
        ("A := COMPOSITE TABLE\n     a\n  r  1\n;", "syntax-error", "expected DATA"),
        ("A(i,j) := DATA_TABLE\n     a\n  r  1\n;", "syntax-error", "expected DATA TABLE"),
        ("A(i) := Dtaa { a : 1, b : 2 } ;", "syntax-error", "expected DATA"),
        ("A := DATA TABEL\n     a\n  r  1\n  s  2\n;", "syntax-error", "TABLE"),
        ("A := DATA TABLE\n     a  'b\n  r  1  2\n  s  3  4\n;", "syntax-error", "quote"),
        ("A := DATA TABLE\n     a  (b,\n  r  1  2\n  s  3  4\n;", "syntax-error", "bracket"),
        ("A := DATA TABLE\n     a\n  r  1  2\n  s  3  4\n;", "entry-between-columns", "header"),
        ("A := DATA TABLE\n       a\n  'r   1\n  's'  2\n;", "syntax-error", "quote"),
        ("A := DATA TABLE\n     a\n  r  1 ;\n  s  2\n  t  3\n;", "syntax-error", "more rows"),
        ("A := DATA TABLE\n;", "missing-header", "header"),
        ("A := DATA TABLE\n  r  1.5\n  s  2.5\n;", "missing-header", "1.5"),
        ("COMPOSITE TABLE\n  i  Cost(i\n  a  1\n  b  2\n;", "syntax-error", "not closed"),
        ("COMPOSITE TABEL\n  i  Cost\n  a  1\n;", "syntax-error", "not a statement"),
        ("Rates for 2031 (draft)", "syntax-error", "needs a !"),
        ("It's the plan\nof this year", "syntax-error", "needs a !"),
        ("<<<<<<< ours\nA := 1 ;\n=======\nA := 2 ;\n>>>>>>> theirs", "syntax-error", "merge"),
        (
            "A := DATA TABLE\n     a\n<<<<<<< ours\n  r  1\n=======\n  r  2\n>>>>>>> theirs\n;",
            "syntax-error",
            "merge",
        ),
        ("A := 2 * 3 ;", "non-constant-value", "2 * 3"),
        ("A := 1+2 ;", "non-constant-value", "1+2"),
        ("A := sqrt(2) ;", "non-constant-value", "sqrt(2)"),
        ("A := { a : B(1, 2), b : 2 } ;", "non-constant-value", "B(1, 2)"),
        ("A := { a : 1,5, b : 2 } ;", "invalid-number", "decimal comma"),
        ("A := 1,250,000 ;", "invalid-number", "thousands separator"),
        ("A := 1 250 ;", "invalid-number", "thousands separator"),
        ("A := 1.2.3 ;", "invalid-number", "not a number"),
        ("A := DATA TABLE\n     a\n  r  1.250,5\n;", "invalid-number", "thousands separator"),
        ("A := DATA TABLE\n     a\n  r  1\xa0250\n;", "invalid-number", "no-break space"),
        ("A := DATA TABLE\n     a\n  r  #N/A\n;", "invalid-number", "spreadsheet"),
        ("A := DATA TABLE\n     a\n  r  #DIV/0!\n;", "invalid-number", "spreadsheet"),
        ("A := DATA TABLE\n     a\n  r  12%\n;", "invalid-number", "12%"),
        ("A := DATA TABLE\n     a\n  r\xa0 1\n;", "illegal-character", "no-break space"),
        ("A := DATA TABLE\n     a\n  r  1\x07\n;", "illegal-character", "U+0007"),
        ("A := ‘Oslo’ ;", "illegal-character", "typographic quotes"),
        ("A := 'a\tb' ;", "illegal-character", "tab"),
        ("A := 1 ;\x1a", "illegal-character", "Ctrl-Z"),
        ("A := { a : New York, b : Oslo } ;", "needs-quotes", "New York"),
        ("A := { St.Louis } ;", "needs-quotes", "St.Louis"),
        ("A := { d9 .. d1 } ;", "invalid-range", "after"),
        ("A := { a .. z } ;", "invalid-range", "integer"),
        ("A := { 1 .. 9 by 0 } ;", "invalid-range", "step"),
        ("A := { '" + "x" * 255 + "' } ;", "syntax-error", "254"),
        ("A := { " + "(" * 70 + "a" + ")" * 70 + " } ;", "syntax-error", "limit of 64"),
        ("A := { (" + "a, " * 32 + "a) } ;", "dimension-mismatch", "32"),
    ],
)
def test_one_finding_and_the_rest_is_checked(text, rule, cause):
    *own, later = analyse(text + LATER_FAULT).findings()
    assert [(f.rule, f.severity) for f in own] == [(rule, "error")], [f.message for f in own]
    assert cause in own[0].message
    assert later.rule == "entry-between-columns"


def test_rows_are_checked_under_a_faulty_left_side_and_after_a_faulty_row():
    check("""
        Cost(i,j) = DATA TABLE
                  ^ syntax-error
                Lyon  Gent
          'Oslo    1     2
          ^^^^^ syntax-error
          Riga     1234
                   ^^^^ entry-straddles-columns
        ;
    """)


def test_a_missing_semicolon_at_the_end_is_a_warning():
    check("""
        A := DATA { a }
                      ^ missing-semicolon (warning)
    """)


def test_an_open_comment_is_one_finding():
    check("""
        A := DATA TABLE
             a
          r  1  /* to do
                ^^ syntax-error: comment
          r  2
        ;
    """)
