"""This makes edits few and small, so that the client's cursor, marks and folds stay put."""

from collections.abc import Iterator

from lsprotocol import types

from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import LineEdit, shared_start, to_units
from aimms_lsp.source.patterns import lazy

_WORDS = lazy(r"[^ \t]+")
# Up to this many lines, each has an edit of its own. Editors are slow to apply many more.
_MAX_SINGLE = 1000


def gentle_edits(file: OpenFile, edits: list[LineEdit]) -> list[types.TextEdit]:
    """For ordered edits to the user's text."""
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
                result += _of_line(file, line, edit.lines[line - edit.start])
                done = line + 1
    return result


def _of_line(file: OpenFile, line: int, new: str) -> Iterator[types.TextEdit]:
    """On the line of the cursor only blanks are replaced, if that will do: it stays in its cell."""
    old = file.line(line)
    if line != file.focus or _WORDS.findall(old) != _WORDS.findall(new):
        yield file.text_edit(LineEdit(line, line + 1, [new]))
        return
    starts = [0, *(word.end() for word in _WORDS.finditer(old))]
    for at, was, now in zip(starts, _WORDS.split(old), _WORDS.split(new), strict=True):
        if was != now:
            kept = len(shared_start(was, now))
            ends = (to_units(old, at + n, file.encoding) for n in (kept, len(was)))
            yield types.TextEdit(types.Range(*(types.Position(line, n) for n in ends)), now[kept:])
