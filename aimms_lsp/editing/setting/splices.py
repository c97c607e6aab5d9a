"""Changes to parts of lines are gathered here, and become edits of whole lines."""

from collections.abc import Iterable
from typing import NamedTuple

from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import LineEdit, Position, split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import COMMENT, COMMENT_OR_QUOTED, IN_QUOTES
from aimms_lsp.syntax.sections import Section

_COMMENT_OR_QUOTED = lazy(COMMENT_OR_QUOTED)
_COMMENTS = lazy(rf"({IN_QUOTES})|{COMMENT}")


class Replacement(NamedTuple):
    """This `text`, with LF line ends, takes the place of the document's from `start` to `end`."""

    start: Position
    end: Position
    text: str


def comments_in(text: str) -> list[str]:
    """All but the rulers."""
    found = _COMMENT_OR_QUOTED.findall(text) if "!" in text or "/*" in text else []
    return [each for each in found if each[0] in "!/" and not RULER.fullmatch(each)]


def lacks_semicolon(text: str) -> bool:
    """Whether the last statement of a text is not closed, as that of a file need not be."""
    return _COMMENTS.sub(lambda found: found[1] or "", text).rstrip()[-1:] not in ("", ";")


def of_section(section: Section, first: int, text: str) -> Replacement:
    last = section.runs[-1]
    end = last.position(len(last.text), first + section.lines[last])
    return Replacement(Position(first, section.runs[0].column), end, text)


def erasing(lines: list[str], start: Position, end: Position) -> Replacement:
    """Takes a statement away. Its comments stay, and a line that is left blank goes."""
    old = lines[start.line : end.line + 1]
    before, after = old[0][: start.column], old[-1][end.column :]
    whole = "\n".join(old)
    comments = comments_in(whole[len(before) : len(whole) - len(after)])
    text = "".join(comment + "\n" for comment in comments)
    if not end.column:
        return Replacement(start, end, text or "\n" * bool(before.strip()))
    if (before + after).strip() or end.line + 1 == len(lines):
        return Replacement(start, Position(end.line, len(old[-1]) - len(after.lstrip(" \t"))), text)
    return Replacement(Position(start.line, 0), Position(end.line + 1, 0), text)


def of_lines(lines: list[str], edit: LineEdit) -> Replacement:
    if edit.stop < len(lines):
        text = "".join(line + "\n" for line in edit.lines)
        return Replacement(Position(edit.start, 0), Position(edit.stop, 0), text)
    start = Position(edit.start - 1, len(lines[edit.start - 1]))
    end = Position(len(lines) - 1, len(lines[-1]))
    return Replacement(start, end, "".join("\n" + line for line in edit.lines))


def as_line_edits(lines: list[str], splices: Iterable[Replacement]) -> list[LineEdit]:
    groups: list[list[Replacement]] = []
    for splice in sorted(splices, key=lambda each: each[:2]):
        if groups and splice.start < groups[-1][-1].end:
            raise EditError(f"First put the statements on line {splice.start.line + 1} apart")
        if not groups or splice.start.line > groups[-1][-1].end.line:
            groups.append([])
        groups[-1].append(splice)
    edits: list[LineEdit] = []
    for group in groups:
        first, last = group[0].start.line, group[-1].end.line
        pieces, done = list[str](), Position(first, 0)
        for start, end, text in group:
            pieces += lines[done.line][done.column : start.column], text
            done = end
        new = split_lines("".join(pieces) + lines[last][done.column :])
        edits += (
            LineEdit(first + start, first + stop, own)
            for start, stop, own in line_edits(lines[first : last + 1], new)
        )
    return edits
