import pytest

from support import check, fix, rules_in


def test_entries_without_a_column_of_their_own():
    straddling, *_ = check("""
        Cost(i,j) := DATA TABLE
                  Lyon  Gent  Porto
          Oslo       1234
                     ^^^^ entry-straddles-columns (error): 1234 lies under both Lyon and Gent
          Riga        5
                      ^ entry-between-columns (error): 5 lies between Lyon and Gent
          Bonn   6
                 ^ entry-between-columns: left of the first column, Lyon
          Cork                        7
                                      ^ entry-between-columns: right of the last column, Porto
          Bari       1234567890
                     ^^^^^^^^^^ entry-straddles-columns: under Lyon, Gent and Porto
          Linz                1 234
                                ^^^ entries-share-column (error): thousands separator
                     1     2
                     ^ missing-row-identifier
        ;
    """)
    assert [each.message for each in straddling.related] == ["column Lyon", "column Gent"]


def test_a_wide_entry_widens_its_column_only_for_the_rows_below():
    check("""
        Cost(i,j) := DATA TABLE
                a      b
          r1      1
                  ^ entry-between-columns
          r2    12345
          r3      1
                  ^ entry-outside-header (warning): (2 entries in this table)
          r4        1
        ;
    """)


def test_an_entry_under_two_widened_columns_is_an_error():
    check("""
        Cost(i,j) := DATA TABLE
                a     b
          r1    1234
          r2      12345
          r3       1
                   ^ entry-between-columns
        ;
    """)


def test_fused_numbers():
    check("""
        Cost(i,j) := DATA TABLE
                   a      b
          r1  -157.2-1552.6
              ^^^^^^^^^^^^^ fused-entries (warning): -157.2 and -1552.6
          r2     1.5-2
                 ^^^^^ non-constant-value
        ;
    """)


def test_duplicates_regardless_of_case_and_quotes_but_not_across_blocks():
    column, row = check("""
        Cost(i,j) := DATA TABLE
                  Lyon  'LYON'
                        ^^^^^^ duplicate-column (error)
          Oslo       1
          'oslo'     2
          ^^^^^^ duplicate-row (error)
          01         3
          1          4
        +         Gent
          Oslo       5
        ;
    """)
    assert (column.related[0].start, row.related[0].start) == ((1, 10), (2, 2))


def test_case_sensitive_elements():
    assert rules_in("S := { Oslo, oslo } ;", case_sensitive=True) == []


def test_duplicates_through_tuples_and_ranges():
    check("""
        Cost(i,j,k) := DATA TABLE
                                           c1 .. c5  c5
                                                     ^^ duplicate-column
          (a, 1 .. 999999999999 by 2)      1
          (a, 2 .. 999999999998 by 2)      1
          (b, 7)                           1
          ('A',7)                          1
          ^^^^^^^ duplicate-row
          ([b, c], 5 .. 9)                 1
          ^^^^^^^^^^^^^^^^ duplicate-row: (b, 7), of ([b, c], 5 .. 9),
        ;
    """)


def test_one_entry_in_two_blocks():
    check("""
        Cost(i,j) := DATA TABLE
                Lyon  Gent
          Oslo     1     2
          Riga     3
        +       Gent  Lyon
          Oslo   2.0     9
                 ^^^ duplicate-key (warning)
                         ^ conflicting-values (error): (Oslo, Lyon) is given 9, but already has 1
          Riga     4
        ;
    """)


def test_repeats_in_lists():
    check("""
        Stock(d) := DATA { d1 .. d9 : 5, d4 : 5.0, D7 : 6 } ;
                                         ^^ duplicate-key
                                                   ^^ conflicting-values
        Near(d) := DATA { a : { b, c, b } } ;
                                      ^ duplicate-key
    """)


def test_thousands_of_ranges():
    rows = "".join(f"  {f'r{n * 10} .. r{n * 10 + 9}':<20}  1\n" for n in range(3000))
    assert rules_in(f"T := DATA TABLE\n{'c':>25}\n{rows}  r29995\n;") == ["duplicate-row"]


def test_dimensions():
    check("""
        Stock(d) := 100 ;
        ^^^^^ dimension-mismatch (error)
        Rate('Oslo', 3) := 100 ;
        Cost(i,j) := DATA { a : 1, b : 2 } ;
        ^^^^ dimension-mismatch (error)
        Cost := DATA { (a, b) : 1, c : 2, (d, e) : 3 } ;
                                   ^ dimension-mismatch (error)
        Use(arc) := DATA { (a, b) : 1 } ;
        ^^^ dimension-mismatch (warning)
        Cost(i) := DATA TABLE
        ^^^^ dimension-mismatch (error)
             a
          r  1
        +    b
          r  1
        ;
    """)


def test_members_and_values_do_not_mix():
    check("""
        Open(i,j) := DATA TABLE
             a  b
          r  *  *
          s  1
             ^ mixed-membership (error)
        ;
        Stock(d) := DATA { a, b : 2 } ;
                           ^ mixed-membership
    """)


def test_unquoted_names():
    check("""
        Cost(i,j) := DATA TABLE
                      Lyon
          New York       1
          ^^^^^^^^ needs-quotes (error)
          St. Petersburg 1
          ^^^^^^^^^^^^^^ needs-quotes
          Plant 7        1
          ^^^^^^^ needs-quotes
          'new york'     2
          ^^^^^^^^^^ duplicate-row
        ;
        COMPOSITE TABLE
          d         Stock
          Le Havre      4
          ^^^^^^^^ needs-quotes
        ;
    """)


def test_one_note_for_the_tabs_of_a_table():
    assert rules_in("T := DATA TABLE\n\ta\nr\t1\ns\t2\n;\n") == ["tab-in-table"]
    assert rules_in("T := DATA TABLE\n   a\t! remark\nr  1\t\n\t;\nL := {\ta } ;") == []


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ("\ta\tb\nTrondheim\t1\t\nOslo\t2\t3", True),
        ("\ta\tb\nOslo\t\t1\nRiga\t2\t3", False),
        ("\ta\tb\nTrondheim\t1\nOslo\t\t\t\n", True),
        ("\tNew York\tb\nOslo\t1\t2", True),
        ("\tRotterdam\tb\nOslo\t1\t\t2", False),
        ("\t\ta\tb\nTrondheim\t1\t2\nOslo\t\t3\t4", False),
    ],
)
def test_pasted_cells_that_aimms_reads_elsewhere(rows, warned):
    assert ("pasted-cells" in rules_in(f"T := DATA TABLE\n{rows}\n;")) == warned


def test_numbers_that_may_be_one_element_are_not_parted_safely():
    text = "T(i,j) := DATA TABLE\n     Lyon Gent\n  a  2020-2021\n;\n"
    assert fix(text) == text
    assert fix(text, unsafe=True).split()[-3:-1] == ["2020", "-2021"]
