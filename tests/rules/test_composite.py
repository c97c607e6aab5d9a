from support import analyse, check, rules_in


def test_the_first_column_is_an_index_and_the_last_is_not():
    check("""
        COMPOSITE TABLE
          city  Stock
          Oslo
                   12
          ^^^^ blank-index-cell (error): city
        ;
    """)


def test_a_reference_settles_the_index_columns():
    check("""
        COMPOSITE TABLE
          d     Amount  Cost(d,Amount)  Toll
          Oslo                       1     2
                ^^^^^^ blank-index-cell (error)
          Riga  3                          2
        ;
    """)


def test_other_statements_and_the_configuration_name_indices():
    table = """
        COMPOSITE TABLE
          d     Amount  Toll
          Oslo             2
                ^^^^^^ blank-index-cell (error)
          Riga  3          2
        ;
    """
    check(table + "    Fee(amount) := DATA { 3 : 1 } ;")
    check(table, indices=frozenset({"amount"}))


def test_a_guess_is_a_warning_and_says_so():
    check("""
        COMPOSITE TABLE
          city  product  Stock  Toll
          Oslo  bolts       40   2.5
          Oslo  nuts             1.5
          Riga              12
                ^^^^^^^ blank-index-cell (warning): guess
        ;
    """)


def test_a_misplaced_entry_is_not_also_a_blank_index_cell():
    check("""
        COMPOSITE TABLE
          i     j      Cost(i,j)
          Oslo  Gent   1
          Riga  Rotterdam
                ^^^^^^^^^ entry-straddles-columns
               x       2
               ^ entry-between-columns
        ;
    """)


def test_tuples_ranges_order_and_repeated_columns():
    check("""
        COMPOSITE TABLE
          i         Cost(i)  cost
                             ^^^^ duplicate-column
          (a, b)    1
          ^^^^^^ invalid-index-cell (error)
          a1 .. a3  1
          ^^^^^^^^ invalid-index-cell (error)
        ;
        COMPOSITE TABLE
          i  Toll(i,j)  j
                        ^ index-after-quantity (error)
          a  1          b
          a  2          c
        ;
    """)


def test_repeated_keys():
    _, conflict = check("""
        COMPOSITE TABLE
          i  j  Cost(i,j)  Toll
          a  b  1
          a  b             5
          ^^^^ duplicate-key (warning)
          A  b  1          6
          ^^^^ conflicting-values (error): 6 for Toll, but already has 5
        ;
    """)
    assert conflict.related[0].start.line == 3


def test_a_key_that_only_later_rows_show_to_be_longer():
    rows = [f"  s{n:<4}  {edition:>13}  {n:>4}" for edition in (700, 900) for n in range(600)]
    assert (
        rules_in("\n".join(["COMPOSITE TABLE", "  site   EditionNumber  Cost", *rows, ";"])) == []
    )


def test_no_more_columns_are_guessed_to_be_indices_than_aimms_allows():
    """Forty columns of equal integers, and then one that tells the rows apart."""
    header = "".join(f"{name:>5}" for name in [*(f"c{at}" for at in range(41)), "Cost"])
    rows = ["    1" * 40 + f"{row:>5}{row:>5}" for row in range(9)]
    analysis = analyse("\n".join(["COMPOSITE TABLE", header, *rows, ";"]))
    assert {len(batch.keys) <= 32 for batch in analysis.linter.batches()} == {True}


def test_a_number_with_an_exponent_is_no_sign_that_a_short_row_has_moved():
    rows = [
        "  d     y      Rate(d,y)  Cap(d,y)",
        "  Oslo  base   2",
        "  Riga  2031   1e3        30",
    ]
    assert rules_in("\n".join(["COMPOSITE TABLE", *rows, ";"])) == []
