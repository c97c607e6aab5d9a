"""Inputs on which fuzzing once found a fault."""

import pytest

from invariants import assert_all
from support import format_once, rules_in

BLANK_LAST_LINE = "Composite table\nQ(j)\n "
LABEL_UNDER_CAPTION = "T := DATA TABLE\n    b c\n231-2\n;"
PASTED_LAST_LINE = "T := DATA TABLE\n\tb\nonglabel\t1\n\tx  J"


@pytest.mark.parametrize("text", [BLANK_LAST_LINE, LABEL_UNDER_CAPTION, PASTED_LAST_LINE])
def test_the_invariants_hold(text):
    assert_all(text)


def test_a_blank_last_line_is_no_change_of_meaning():
    assert format_once(BLANK_LAST_LINE) == "Composite table\n  Q(j)\n"


def test_a_label_under_a_caption_is_not_two_numbers():
    assert rules_in(LABEL_UNDER_CAPTION) == []


def test_a_date_with_dots_is_text_among_numbers_in_bulk_too():
    rows = "".join(f"05/03/{1950 + n}   {n}.5\n" for n in range(70))
    text = f"COMPOSITE TABLE\nt            Q\n{rows}06/03/2031   1984.3.8\n;\n"
    assert rules_in(text) == ["text-among-numbers"]
    assert_all(text)
