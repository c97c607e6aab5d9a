import pytest

from aimms_lsp.editing import formatter
from aimms_lsp.editing.proof import ProofError
from support import analyse, formatted, snippet


def assert_formats(before, after):
    assert formatted(snippet(before)) == snippet(after)


def test_the_canonical_layout():
    assert_formats(
        """
        Other   :=   { a,
              b } ;
        Cost(i,j) := DATA TABLE
        city\t\tLyon\tGent\t! km
        !-------
        'Le Havre'\t1.50\t\t! by sea

             ! closed in winter
        Oslo\t\t\t+.5e3
             +      Kind   Seen
        Oslo        port    NA
        ;
        """,
        """
        Other   := { a,
                     b } ;
        Cost(i,j) := DATA TABLE
          city        Lyon   Gent  ! km
        ! ----------  ----  -----
          'Le Havre'  1.50         ! by sea

             ! closed in winter
          Oslo              +.5e3
        +       Kind  Seen
          Oslo  port    NA
        ;
        """,
    )


def test_a_composite_table_with_comments_between_cells_and_a_closing_row():
    assert_formats(
        """
        X := 1 ;
            Composite table:
        i j       Name         Cost
        a 1       "x" /* old */  12
        a 1
          2       "long name"     3 ; Y := 2 ;
        """,
        """
        X := 1 ;
            Composite table:
              i  j  Name                    Cost
              a  1  "x"          /* old */    12
              a  1
                 2  "long name"                3 ; Y := 2 ;
        """,
    )


@pytest.mark.parametrize(
    "rows",
    [
        "   a   b  \nr    1",
        "   a   b  \nr  12345",
        "   a   b  \nr  1,5",
        "   a   'b  \nr  1",
        "\ta\tb\nTrondheim\t1",
        "            a\n/* x\n*/ r        1",
    ],
)
def test_a_table_in_doubt_is_left_and_reported_and_the_rest_formatted(rows):
    doubtful = f"A := DATA TABLE  \n{rows}\n  ;  \n"
    text = doubtful + "B := DATA TABLE\n     a\nr    1\n;\n"
    assert formatted(text) == doubtful + "B := DATA TABLE\n     a\n  r  1\n;\n"
    assert len(analyse(text).format().skipped) == 1


def test_switching_an_error_off_does_not_unlock_its_table():
    text = "! aimms-lsp: ignore-file\nA := DATA TABLE\n   a   b\nr    1\n;\n"
    assert formatted(text) == text


def test_fmt_off_and_on():
    table = "A := DATA TABLE\n    a\nr   1\n;\n"
    off = f"! fmt: off\n{table}! fmt: on\n"
    assert formatted(off + table) == off + formatted(table) != off + table


def test_each_line_keeps_its_own_end():
    text = "\ufeffA := DATA TABLE\r\n    a\nr   1\r\f\n;"
    assert formatted(text) == "\ufeffA := DATA TABLE\r\n     a\n  r  1\r\f\n;"


@pytest.mark.parametrize(
    "damage",
    [
        lambda row: row.replace("  1     2", "  2     1"),
        lambda row: row.replace("     3", "           3"),
        lambda row: row.replace("! why", ""),
        lambda row: row.replace("3", "3.0"),
    ],
)
def test_the_proof_catches_a_faulty_layout(monkeypatch, damage):
    render = formatter.render
    monkeypatch.setattr(
        formatter, "render", lambda *a: {n: damage(t) for n, t in render(*a).items()}
    )
    text = "A := DATA TABLE\n   Lyon Gent\nr  1    2 ! why\ns  3\n;\n"
    with pytest.raises(ProofError, match="bug in aimms-lsp"):
        analyse(text).format()
