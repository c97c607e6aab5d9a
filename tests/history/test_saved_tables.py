"""While editing, a table is compared with the text that was opened."""

import pytest

from aimms_lsp.history.comparison.saved_tables import SavedTables
from aimms_lsp.source.lines import Position
from support import analyse

HEAD = "Cost(d,c) := DATA TABLE\n        Lyon  Gent\n"
ROWS = "  Oslo  1850  1230\n  Riga  1111  1780\n  Bern  2222  4444;\n"


@pytest.mark.parametrize(
    ("rows", "is_reported"),
    [
        (ROWS.replace("1850", "1851").replace("4444", "4445"), False),
        (ROWS.replace("Oslo", "Graz"), False),
        ("  Riga  1850  1230\n  Oslo  1111  1780\n  Bern  2222  4444;\n", True),
        ("  Oslo  1850  4444\n  Riga  1111  1230\n  Bern  2222  1780;\n", True),
        ("  Oslo  1230  1850\n  Riga  1780  1111\n  Bern  4444  2222;\n", True),
        (ROWS.replace("Riga  1111", "Riga1111  "), True),
    ],
)
def test_new_words_are_quiet_and_old_ones_under_other_keys_are_not(rows, is_reported):
    analysis = analyse(HEAD + ROWS)
    analysis.linter.evidence = [SavedTables(analysis.document)]
    analysis.edit(Position(2, 0), Position(5, 0), rows)
    rules = [finding.rule for finding in analysis.findings()]
    assert rules == ["values-changed-key"] * is_reported
