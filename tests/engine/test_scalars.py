"""The scalars of one identifier are checked together, and each fault keeps its own line."""

import pytest

from support import analyse

MODEL = """
Set Depots { Index: d; Definition: data { Oslo, Gent, Riga, Bern, Graz }; }
Parameter Stock { IndexDomain: d; Range: nonnegative; }
"""
SOUND = [f"Stock('{name}') := {at} ;" for at, name in enumerate(["Oslo", "Gent", "Riga", "Bern"])]


@pytest.mark.parametrize("at", [0, 2, 4])
@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("Stock('Graz') := -1 ;", "value-out-of-range"),
        ("Stock('Paris') := 1 ;", "element-outside-set"),
        ("Stock('Graz') := \"many\" ;", "wrong-value-type"),
        ("Stock('Graz', 'Oslo') := 1 ;", "dimension-mismatch"),
    ],
)
def test_a_faulty_scalar_among_sound_ones(line, rule, at):
    text = "\n".join([*SOUND[:at], line, *SOUND[at:], ""])
    assert [(f.rule, f.start.line) for f in analyse(text, MODEL).findings()] == [(rule, at)]
