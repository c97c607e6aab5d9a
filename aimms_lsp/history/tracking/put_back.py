"""This gives the edits that put the entries of disturbed rows where they belong."""

from collections.abc import Mapping

from aimms_lsp.editing import fixes
from aimms_lsp.engine.linter import Linter
from aimms_lsp.history.tracking.tracked_rows import TrackedRow
from aimms_lsp.rules.history.entry_changed_column import RULE
from aimms_lsp.rules.repairs import Action, Placement, Repair
from aimms_lsp.source.lines import LineEdit, Position


def put_back(linter: Linter, rows: Mapping[int, TrackedRow]) -> list[LineEdit]:
    """For rows of one block, by line. There are none if the columns do not go round."""
    # Where a typed entry belongs is a guess, which must not stand in the way of the others.
    return _place(linter, rows, with_touched=True) or _place(linter, rows, with_touched=False)


def _place(linter: Linter, rows: Mapping[int, TrackedRow], with_touched: bool) -> list[LineEdit]:
    placements = tuple(
        Placement(line, mark.start, mark.end, row.columns.numbers[mark.home])
        for line, row in sorted(rows.items())
        for mark, _ in row.entries
        if mark.home in row.columns.numbers and (with_touched or not mark.is_touched)
    )
    if not placements:
        return []
    line, start, end, _ = placements[0]
    finding = RULE.finding(Position(line, start), Position(line, end), "")
    return fixes.quick_fix(linter, finding, Repair("", False, Action.PLACE, placements=placements))
