"""Data held against declarations."""

from functools import partial

import support

MODEL = """
Set Cities { Index: i, j; InitialData: data { Rotterdam, Antwerp }; }
Set Ports { SubsetOf: Cities; Index: po; }
Set Products { Index: p; }
Set Routes { SubsetOf: (Cities, Cities); Index: r; }
Calendar Weeks { Index: w; TimeslotFormat: "Cycle %W of %c%y"; }
Parameter Cost { IndexDomain: (i,j) in Routes | Stock(i) > 0; }
Parameter Toll { IndexDomain: r; }
Parameter Stock { IndexDomain: i; Range: {
    {0..50}
} }
Parameter Share { IndexDomain: p; Range: (0, Limit]; }
Parameter Sales { IndexDomain: w; }
Parameter Limit { Definition: 1; }
Variable Total { Definition: sum(i, Stock(i)); Range: nonnegative; }
StringParameter Remark { IndexDomain: i; }
ElementParameter Hub { IndexDomain: p; Range: Cities; }
Procedure Load { Parameter Scratch; Body: { Scratch := 1; } }
"""
check = partial(support.check, model=MODEL)


def test_sound_data():
    check("""
        Total := 4 ;  Total.lower := 0 ;  Scratch := 1 ;  CurrentCase := 'a' ;
        Routes := { (Rotterdam, Antwerp) } ;
        Toll(r) := { (Rotterdam, Antwerp) : 1 } ;
        Cost(po, 'Antwerp') := { Rotterdam : 1 } ;
        (Stock(i)) [kg] := { Antwerp : 9000 } ;
        Stock(i) -= { Antwerp : 90 } ;
        Sales(w) := { Cycle 07 of 2031 : 5 } ;
        COMPOSITE TABLE
          i        j          Routes  Cost
          Antwerp  Rotterdam  *
        ;
    """)


def test_names_dimensions_and_sets():
    check("""
        Stok(i) := { Antwerp : 1 } ;
        ^^^^ undeclared-identifier (warning): did you mean Stock?
        Stock(ii) := { Antwerp : 1 } ;
              ^^ undeclared-identifier: did you mean i?
        Stock(i,j) := { (Antwerp, Antwerp) : 1 } ;
        ^^^^^ dimension-mismatch (error): declared with 1 index
        Cost := { Antwerp : 1 } ;
        ^^^^ dimension-mismatch (error)
        Stock := 4 ;
        ^^^^^ dimension-mismatch (error)
        Cost(i,p) := { (Antwerp, Antwerp) : 1 } ;
               ^ index-set-mismatch (warning): Products
        Limit := 2 ;
        ^^^^^ defined-identifier (warning)
    """)


def test_values_and_elements():
    check("""
        Stock := { Antwerp : 51, Rotterdam : 2.5, Gent : "x", Riga : NA } ;
                             ^^ value-out-of-range (error)
                                             ^^^ value-out-of-range (error)
                                                         ^^^ wrong-value-type (error)
        Share := { a : -1, b : 7 } ;
                       ^^ value-out-of-range
                               ^ value-out-of-range
        Remark := { Antwerp : 5 } ;
                              ^ wrong-value-type (warning)
        Stock := { Antwerp, Rotterdam } ;
        ^^^^^ wrong-value-type (error)
        Hub := { bolts : Rotterdm } ;
                         ^^^^^^^^ likely-typo (warning): did you mean Rotterdam?
        Ports := { Antwerpp } ;
                   ^^^^^^^^ likely-typo
        Sales := { 'Cycle 60 of 2031' : 5 } ;
                   ^^^^^^^^^^^^^^^^^^ calendar-format
    """)


def test_composite_tables_are_exact():
    check("""
        COMPOSITE TABLE
          i        j        Cost  Stock
                                  ^^^^^ index-space-mismatch (error)
          Antwerp           1
                   ^ blank-index-cell (error)
          Antwerp  Antwerp
        ;
        COMPOSITE TABLE
          Cities   Stock  Remark
          ^^^^^^ set-as-index (warning)
          Antwerp  1
          Antwerp  2
          ^^^^^^^ conflicting-values (error)
        ;
        COMPOSITE TABLE
          i        Cost  j
                         ^ index-after-quantity (error)
          Antwerp  1     Antwerp
        ;
    """)
