"""Words that read, but hardly as they were meant."""

import pytest

from support import analyse, check, fix, rules_in

ROWS = "".join(f"  r{n:<5}{n:>6}{n + 0.5:>8}\n" for n in range(500))
TABLE = "T := DATA TABLE\n             a       b\n" + ROWS + "  last  {:>6}     1.5\n;"
COMPOSITE = "COMPOSITE TABLE\n  d      Stock    Rate\n" + ROWS + "  last  {:>6}     1.5\n;"


@pytest.mark.parametrize("word", ["1O0", "2l0", "nan", "NaN", "-", "--", "None", "1-Mar", "Okt-12"])
@pytest.mark.parametrize("text", [TABLE, COMPOSITE, "S(d) := DATA {{ a : 10, b : {} }} ;"])
def test_a_look_alike_among_numbers(text, word):
    (found,) = analyse(text.format(word)).findings()
    assert (found.rule, found.severity) == ("text-among-numbers", "warning")
    assert found.message.startswith(word)


@pytest.mark.parametrize("word", ["full", "'-'", '"n/a"'])
def test_any_word_among_decimals(word):
    assert rules_in(TABLE.format(word)) == ["text-among-numbers"]


@pytest.mark.parametrize(
    "values", ["1 2 3 A", "1 2 NA INF", "1.5 2 3 '4'", "A B 1O0", "1.5 low high", "1 2 '-'"]
)
def test_values_that_may_well_be_elements(values):
    items = ", ".join(f"k{at} : {value}" for at, value in enumerate(values.split()))
    assert rules_in(f"S(d) := DATA {{ {items} }} ;") == []


def test_with_a_model_the_declaration_decides():
    text, sets = "S(d) := DATA { a : 10, b : 1O0 } ;", "Set D { Index: d; }"
    assert rules_in(text, model=sets + "Parameter S { IndexDomain: d; }") == ["wrong-value-type"]
    assert rules_in(text, model=sets + "ElementParameter S { IndexDomain: d; Range: D; }") == []


def test_the_empty_element():
    check(
        """
        S := DATA { a, '' } ;
                       ^^ empty-element
        P(i,j) := DATA { (a, '') : '' } ;
                             ^^ empty-element
        T := DATA TABLE
              ''
              ^^ empty-element
          a    1
        ;
        Chosen := '' ;
        """
    )
    for table in (TABLE, COMPOSITE):
        assert rules_in(table.format(1).replace("r77 ", "''  ")) == ["empty-element"]


def test_a_range_that_steps_over_its_bound():
    text = "S := DATA { (p01 .. p08 by 2, x), (2 .. 8 by 3, y) } ;"
    (found,) = analyse(text).findings()
    assert found.message == "in steps of 2, this ends at p07, not p08"
    assert rules_in(text, includes_upper_bound=True) == []


def test_a_whole_number_with_decimals_is_not_quoted_for_safe():
    text = "Demand(d,y) := DATA { (Oslo, 2030.0) : 1.5 } ;"
    assert fix(text) == text
    assert fix(text, unsafe=True) == text.replace("2030.0", "2030")


def test_such_numbers_in_an_index_column_are_named_as_the_cause():
    text = "COMPOSITE TABLE\n  d     y       Stock\n  Oslo  2030.0      1\n  Oslo  2031.0      2\n;"
    found = analyse(text).findings()
    assert {(f.rule, f.severity) for f in found} == {("invalid-index-cell", "warning")}
    assert "2030.0 has a decimal point" in found[0].message
    assert rules_in(text.replace("Oslo  2031", "Gent  2031")) == []
