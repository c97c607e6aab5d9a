"""This takes what is tracked of a document through one edit."""

from collections.abc import Container

from aimms_lsp.history.tracking.continued_lines import Difference
from aimms_lsp.history.tracking.followed_headers import HeaderFollower
from aimms_lsp.history.tracking.followed_rows import RowFollower
from aimms_lsp.history.tracking.line_reader import LineReader
from aimms_lsp.history.tracking.tracked_state import TrackedState


def follow_edit(
    state: TrackedState,
    old: LineReader,
    new: LineReader,
    difference: Difference,
    meant: Container[int],
) -> None:
    """What moves on the `meant` lines is not reported. The order of the stages matters."""
    # While the state counts lines in the old text, note what the edit is about to replace.
    state.leave(but={change.origin for change in difference.changes})
    headers = HeaderFollower(state, old, new, difference)
    rows = RowFollower(state, old, new, headers, meant)
    cut_rows = [(hunk, rows.as_they_were(hunk)) for hunk in difference.hunks if hunk.survivors]

    state.renumber(difference)

    # Now it counts them in the new text. Headers go first, since rows are read under them.
    headers.follow(meant)
    for hunk, old_rows in cut_rows:
        rows.follow_cut(hunk, old_rows)
    rows.follow(difference.changes)
    rows.read_under_new_headers()
