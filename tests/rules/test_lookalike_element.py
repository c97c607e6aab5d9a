import pytest

from support import analyse, fix, rules_in


@pytest.mark.parametrize(
    ("plain", "odd", "cause"),
    [
        ("'Malmö'", "'Malmo\u0308'", "accent"),
        ("'Oslo'", "'Os\u200blo'", "U+200B"),
        ("'Le Havre'", "'Le\xa0Havre'", "U+00A0"),
        ("'Gas store'", "'Gas store '", "at its end"),
        ("'Gas store'", "' Gas store'", "at its start"),
        ("'Gas store'", "'Gas  store'", "doubled"),
    ],
)
@pytest.mark.parametrize(
    "use",
    [
        "Stock(s) := DATA { @ : 4 } ;",
        "Stock('x', @) := 4 ;",
        "Cost(s,t) := DATA TABLE\n                  a\n  @\n;",
        "Cost(s,t) := DATA TABLE\n        @\n  Riga   4\n;",
    ],
)
def test_a_second_spelling(plain, odd, cause, use):
    listing = f"Sites := DATA {{ {plain} }} ;\n"
    text = listing + use.replace("@", odd)
    (finding,) = analyse(text).findings()
    assert (finding.rule, finding.severity) == ("lookalike-element", "warning")
    assert cause in finding.message
    assert fix(text) == text
    assert fix(text, unsafe=True).split() == (listing + use.replace("@", plain)).split()


def test_one_spelling_alone_is_meant():
    assert rules_in("Sites := DATA { 'Gas store ', 'Malmo\u0308', 'a  b' } ;") == []


def test_a_padded_column_is_held_only_against_its_own_set():
    padded = "Size(n) := DATA { 'Coal ' : 1, 'Gas  ' : 2 } ;\n"
    assert rules_in(padded + "Price(f) := DATA { Coal : 1 } ;") == []
    assert rules_in(padded + "Price(n) := DATA { Coal : 1 } ;") == ["lookalike-element"]


def test_an_exponent_among_integers():
    text = "Size(i) := DATA { 99999 : 1, 1e+05 : 2, 100001 : 3 } ;"
    assert rules_in(text) == ["lookalike-element"]
    assert fix(text, unsafe=True) == text.replace("1e+05", "100000")
    assert rules_in("Size(i) := DATA { low : 1e+05, high : 2 } ;") == []
