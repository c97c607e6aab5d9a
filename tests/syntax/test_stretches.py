"""The stretch that an edit has replaced is found in lists of any length."""

import pytest

from aimms_lsp.syntax.stretches import replaced


@pytest.mark.parametrize("start", [0, 1, 255, 256, 257, 700])
@pytest.mark.parametrize(("gone", "come"), [(0, 1), (1, 0), (1, 1), (300, 2), (2, 300)])
def test_only_the_changed_items_are_named(start, gone, come):
    old = list(range(1000))
    new = [*old[:start], *[-1] * come, *old[start + gone :]]
    assert replaced(old, new) == (slice(start, start + gone), slice(start, start + come))


def test_the_two_ends_do_not_overlap():
    assert replaced([1, 1], [1, 1, 1]) == (slice(2, 2), slice(2, 3))
