"""This makes edits few and small, so that the client's cursor, marks and folds stay put."""

from collections.abc import Iterator

from lsprotocol import types

from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import LineEdit, Position, shared_start
from aimms_lsp.source.patterns import lazy

_WORDS = lazy(r"([^ \t]+)")
# Up to this many lines, each has an edit of its own. Editors are slow to apply many more.
_MAX_SINGLE = 1000


def text_edits(
    file: OpenFile, edits: list[LineEdit], by_word: bool = False
) -> list[types.TextEdit]:
    """For ordered edits to the user's text. With `by_word`, any line may have a cursor."""
    file.expect(edits)
    are_few = sum(len(edit.lines) for edit in edits) <= _MAX_SINGLE
    result: list[types.TextEdit] = []
    for edit in edits:
        if edit.stop - edit.start != len(edit.lines):
            result.append(file.text_edit(edit))
            continue
        # A fold starts at the first line or just above it, and ends at the last.
        single = {edit.start, edit.stop - 1, file.focus}
        done = edit.start
        for line in range(edit.start, edit.stop):
            if are_few or line in single:
                if between := edit.lines[done - edit.start : line - edit.start]:
                    result.append(file.text_edit(LineEdit(done, line, between)))
                new = edit.lines[line - edit.start]
                if by_word or line == file.focus:
                    result += _within_line(file, line, new)
                else:
                    result.append(file.text_edit(LineEdit(line, line + 1, [new])))
                done = line + 1
    return result


def _within_line(file: OpenFile, line: int, new: str) -> Iterator[types.TextEdit]:
    """Only blanks are replaced, if that will do, so that a cursor stays in its cell."""
    old, start = file.line(line), 0
    olds, news = _WORDS.split(old), _WORDS.split(new)
    for was, now in zip(olds, news, strict=True) if olds[1::2] == news[1::2] else [(old, new)]:
        if was != now:
            kept = len(shared_start(was, now))
            ends = (file.in_units(Position(line, start + at)) for at in (kept, len(was)))
            yield types.TextEdit(types.Range(*ends), now[kept:])
        start += len(was)
