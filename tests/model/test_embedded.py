"""Tables inside .ams files."""

from support import analyse, check, fix, formatted, snippet


def test_only_tables_are_checked_and_at_their_own_positions():
    check(
        """
        Model M {
            Comment: {
                "See the data table
                 below: 1,5"
            }
            Parameter Cost {
                InitialData: {
                    data table
                          Lyon  Gent
                    Oslo     1234
                             ^^^^ entry-straddles-columns
                }
            }
            Procedure Start {
                Body: {
                    x := 2 * y;  ! composite table
                    put "Composite table:", /;
                    if x then Toll(i | Open(i), j) := data table
                           a
                       r   1
                       r   2 ; endif;
                       ^ duplicate-row
                    Composite table:
                      i  Stock
                             4
                      ^ blank-index-cell
                    ;
                    Toll(i) := DATA TABLE
                    ^^^^ dimension-mismatch
                           a
                       r   1
                    ;
                }
            }
        }
        """,
        is_model=True,
    )


def test_tabs_count_from_the_indentation_of_the_attribute():
    table = ["data table", "\ta       b", "r\t1\t2"]
    body = "".join(f"            {line}\n" for line in table)
    text = (
        f"Model M {{\n    Parameter P {{\n        InitialData: {{\n{body}        }}\n    }}\n}}\n"
    )
    assert [f.rule for f in analyse(text, is_model=True).findings()] == ["tab-in-table"]


MODEL = snippet("""
    Model M {
    \tProcedure Start {
    \t\tBody: {
    \t\t\tx   :=   1;\t
    \t\t\tif x then Toll := data table
    %s ;   endif;
    \t\t}
    \t}
    \tParameter P {
    \t\tInitialData: {
    \t\t\tdata table
    %s
    \t\t}
    \t}
    }
""").replace("\n", "\r\n")


def rows(*lines):
    return "\r\n".join("\t\t\t" + line for line in lines)


def test_formatting_and_fixing_touch_only_the_tables():
    sloppy, neat = rows("       a", "row    10"), rows("        a", "  row  10")
    assert formatted(MODEL % (sloppy, sloppy), is_model=True) == MODEL % (neat, neat)
    repeated = rows("       a", "row    10", "row    10")
    assert fix(MODEL % (sloppy, repeated), is_model=True) == MODEL % (sloppy, sloppy)
