"""The rule sees each entry that `export` sees, however many there are."""

import pytest

from support import check, rules_in

RULE = "tuple-outside-domain"
MODEL = """
Set Months { Index: m; }
Set Years { Index: y; }
Set OK { SubsetOf: (Months, Years);
  Definition: data { (March, 2031), (n1 .. n900000000, 2031) }; }
Parameter P { IndexDomain: (m,y) in OK; }
"""


def test_a_key_that_may_be_a_date():
    check(
        """
        P(m,y) := DATA { (April, 2031) : 4, (March, 2031) : 5 } ;
                         ^^^^^^^^^^^^^ tuple-outside-domain: (April, 2031) is not in OK
        """,
        model=MODEL,
    )


def test_an_entry_that_only_a_widened_column_holds():
    text = "P(m,y) := DATA TABLE\n         2031\n  March  1234567\n  April        7\n;\n"
    assert RULE in rules_in(text, model=MODEL)


def test_all_entries_are_reported():
    items = ",\n".join(f"(April, {year}) : 1" for year in range(300))
    assert rules_in(f"P(m,y) := DATA {{\n{items}\n}} ;", model=MODEL) == [RULE] * 300


@pytest.mark.parametrize("key", ["'April', '2031'", "4, 2031"])
def test_a_scalar_beside_many_comments(key):
    assert rules_in("! A remark\n" * 1001 + f"P({key}) := 4 ;", model=MODEL) == [RULE]


def test_a_range_is_judged_whole_without_being_expanded():
    assert rules_in("P(m,y) := { (n1 .. n900000000, 2031) : 1 } ;", model=MODEL) == []
    check(
        """
        P(m,y) := { (n5 .. n900000007, 2031) : 1 } ;
                    ^^^^^^^^^^^^^^^^^^^^^^^^ tuple-outside-domain: (n900000001, 2031)
        """,
        model=MODEL,
    )
