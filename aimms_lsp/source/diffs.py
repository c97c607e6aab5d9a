"""This module finds the differences between two texts, in time proportional to their length."""

from __future__ import annotations

import os
from collections.abc import Iterator

from aimms_lsp.source.lines import LineEdit
from aimms_lsp.source.patterns import lazy

_CONTEXT = 3
_LOOK_AHEAD = 40
_LINE = lazy(r"[^\n]*\n|[^\n]+")
_NEEDS_QUOTES = lazy(r'["\\]|##\w*\[')
_ESCAPED = lazy(r'[^ -~]|["\\#]')


def line_edits(old: list[str], new: list[str]) -> list[LineEdit]:
    """Edits that turn `old` into `new`. Short and exact, though not always the shortest."""
    edits: list[LineEdit] = []
    at = new_at = 0
    while at < len(old) or new_at < len(new):
        if at < len(old) and new_at < len(new) and old[at] == new[new_at]:
            at, new_at = at + 1, new_at + 1
            continue
        dropped, added = _difference(old, new, at, new_at)
        start, _, lines = edits.pop() if edits and edits[-1].stop == at else LineEdit(at, at, [])
        lines += new[new_at : new_at + added]
        at, new_at = at + dropped, new_at + added
        edits.append(LineEdit(start, at, lines))
    return edits


def _difference(old: list[str], new: list[str], at: int, new_at: int) -> tuple[int, int]:
    """How many lines to drop and to add here."""
    surplus = (len(old) - at) - (len(new) - new_at)
    if at == len(old) or new_at == len(new):
        return len(old) - at, len(new) - new_at
    if surplus > 0 and new[new_at] in (ahead := old[at : at + min(surplus, _LOOK_AHEAD) + 1]):
        return ahead.index(new[new_at]), 0
    if surplus < 0 and old[at] in (ahead := new[new_at : new_at + min(-surplus, _LOOK_AHEAD) + 1]):
        return 0, ahead.index(old[at])
    return 1, 1


def _hunks(edits: list[LineEdit]) -> Iterator[list[LineEdit]]:
    hunk: list[LineEdit] = []
    for edit in edits:
        if hunk and edit.start - hunk[-1].stop > 2 * _CONTEXT:
            yield hunk
            hunk = []
        hunk.append(edit)
    if hunk:
        yield hunk


def _name_for_patch(path: str) -> str:
    """As git writes it: a tab ends a name with a blank, and an odd name is quoted as in C."""
    path = path.replace(os.sep, "/")
    if path.isprintable() and path == path.strip() and not _NEEDS_QUOTES.search(path):
        return path + "\t" * (" " in path)
    name = os.fsencode(path).decode("latin-1")
    return '"' + _ESCAPED.sub(lambda found: f"\\{ord(found[0]):03o}", name) + '"'


def unified_diff(path: str, old_text: str, new_text: str) -> str:
    """Unlike difflib, which takes quadratic time on a table in which every row changes."""
    old = _LINE.findall(old_text)
    output = [f"{sign * 3} {_name_for_patch(path)}\n" for sign in "-+" if old_text != new_text]
    shift = 0
    for hunk in _hunks(line_edits(old, _LINE.findall(new_text))):
        first, last = max(hunk[0].start - _CONTEXT, 0), min(hunk[-1].stop + _CONTEXT, len(old))
        growth = sum(len(edit.lines) - (edit.stop - edit.start) for edit in hunk)
        count = last - first
        output.append(f"@@ -{first + 1},{count} +{first + shift + 1},{count + growth} @@\n")
        shift += growth
        for edit in hunk:
            output += (" " + line for line in old[first : edit.start])
            output += ("-" + line for line in old[edit.start : edit.stop])
            output += ("+" + line for line in edit.lines)
            first = edit.stop
        output += (" " + line for line in old[first:last])
    return "".join(
        line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"
        for line in output
    )
