"""Text that a spreadsheet would run."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aimms_lsp.source.formulas import inert, original

STARTS = "=+-@＝＋－＠"


@pytest.mark.parametrize(
    ("text", "guarded"),
    [
        ("=1+2", "'=1+2"),
        ("＝1+2", "'＝1+2"),
        ("a;=1+2;", "a;'=1+2;"),
        ('a\t "@b', "a\t' \"@b"),
        ("'=1", "''=1"),
        ("-INF", "'-INF"),
        *((text, text) for text in ("-2.5e3", "a-b", "a; b", "'s-Hertogenbosch", "")),
    ],
)
def test_the_guard(text, guarded):
    assert (inert(text), original(guarded)) == (guarded, text)


@given(st.text(STARTS + "a;,'\" \t\r\n"))
def test_no_separator_leaves_a_formula_and_nothing_is_lost(text):
    assert original(inert(text)) == text
    written = io.StringIO()
    csv.writer(written).writerow(["a", inert(text), "a"])
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(written.getvalue(), newline=""), delimiter=separator)
        assert not [cell for row in rows for cell in row if cell.lstrip().startswith(tuple(STARTS))]
