"""This guesses whether lines that were replaced whole are an edit or a program's new output."""

import re

from aimms_lsp.history.tracking.continued_lines import ContinuedLine, Splice
from aimms_lsp.history.tracking.marks import Mark
from aimms_lsp.history.tracking.tracked_rows import TrackedRow

_WORD = re.compile(r"\S+")
_FIRST_WORD_AND_GAP = re.compile(r"\s*(\S*)(\s*)(.*)", re.DOTALL)


def leaves_all_in_place(change: ContinuedLine) -> bool:
    """Each word keeps its left or its right edge."""
    old, new = (
        [word.span() for word in _WORD.finditer(text.expandtabs())]
        for text in (change.before, change.text)
    )
    return len(old) == len(new) and all(
        was[0] == now[0] or was[1] == now[1] for was, now in zip(old, new, strict=True)
    )


def is_another_row(change: ContinuedLine) -> bool:
    """It has another identifier, and nothing shows that it was cut short or has pushed the rest."""
    old, new = (_FIRST_WORD_AND_GAP.match(text) for text in (change.before, change.text))
    assert old and new
    if not (old[1] and new[1]) or old[1] in new[1] or new[1] in old[1] or is_pushed(change):
        return False
    if not Splice(0, len(change.before), change.text).narrowed(change.before).text:
        return False
    return old[3] != new[3] or len(old[1]) == len(new[1])


def is_pushed(change: ContinuedLine) -> bool:
    """Words have grown or shrunk, and nobody has made up for it with blanks."""
    old, new = change.before, change.text
    return len(old) != len(new) and old.count(" ") == new.count(" ")


def is_regenerated(changes: list[ContinuedLine]) -> bool:
    """Several lines have new values, and not as from several cursors."""
    whole = [each for each in changes if each.splices is None and each.text != each.before]
    growths = {len(each.text) - len(each.before) for each in whole}
    if len(whole) < 3 or (len(growths) == 1 and growths != {0}):
        return False
    rewritten = (each for each in whole if each.text.split() != each.before.split())
    return next(rewritten, None) is not None and next(rewritten, None) is not None


def is_laid_out(row: TrackedRow, change: ContinuedLine, places: dict[Mark, int]) -> bool:
    """Whether the displaced entries stand as neatly as a program would have put them.

    `places` are the positions at which the marks stood before.
    """
    columns, header = row.columns, row.columns.header
    if not header or is_pushed(change) or any(mark.has_become_label for mark in row.marks):
        return False
    for mark in row.displaced:
        assert mark.cell and mark.home
        if mark.home in columns.numbers and not columns.have_moved:
            was, now = columns.numbers[mark.home], mark.cell.column
            steps = (edges[now] - edges[was] for edges in (header.lefts, header.rights))
            if mark.cell.left - places.get(mark, 0) not in steps:
                return False
    return True
