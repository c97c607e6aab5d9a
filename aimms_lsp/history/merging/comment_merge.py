"""This merges the comments behind code, and sees to it that no comment of either side is lost."""

from collections import Counter
from collections.abc import Hashable

from aimms_lsp.editing.meaning import phrases_of
from aimms_lsp.editing.render import BLANKS, indentation
from aimms_lsp.editing.setting.splices import comments_in
from aimms_lsp.history.merging.three_way import Three, Wording, merged_order, unique_keys
from aimms_lsp.source.patterns import lazy

_BLOCK = lazy(r"\s*/\*(?>(?:[^*]|\*(?!/))*)\*/\s*")


def merged_comment(comments: Three[str]) -> str:
    """If both sides have written another, one follows the other."""
    words = Three(*map(str.split, comments))
    if words.is_disputed:
        return BLANKS.join(filter(None, comments[1:]))
    return comments.theirs if words.ours == words.base != words.theirs else comments.ours


def merged_comment_lines(versions: Three[list[str]]) -> list[str]:
    """Merges a comment by its lines. If that gives more than a comment, both versions stay."""
    if not versions.is_disputed:
        return versions.changed
    if not all(versions):
        return versions.ours or versions.theirs
    keys = unique_keys(Three(*(list[Hashable](map(Wording.of, x)) for x in versions)))
    lines = {k: x for pair in zip(keys, versions, strict=True) for k, x in zip(*pair, strict=True)}
    merged = [lines[key] for key in merged_order(keys)]
    is_one_comment = _BLOCK.fullmatch("\n".join(merged))
    return merged if is_one_comment else versions.ours + versions.theirs


def _tail(line: str) -> str:
    last = comments_in(line)[-1:]
    return last[0] if last and last[0][0] == "!" else ""


def with_outer_comments(lines: list[str], versions: Three[list[str]]) -> list[str]:
    """Merges the comments behind the first and the last line of a statement.

    `lines` have those of the version that is given as ours.
    """
    lines = list(lines)
    for at in (0, -1) if len(lines) > 1 and all(len(each) != 1 for each in versions) else (-1,):
        tails = Three(*(_tail(each[at]) if each else "" for each in versions))
        if (comment := merged_comment(tails)) != tails.ours and _tail(lines[at]) == tails.ours:
            code = lines[at].removesuffix(tails.ours) if tails.ours else lines[at].rstrip() + BLANKS
            lines[at] = (code + comment).rstrip()
    return lines


def _phrases(lines: list[str]) -> Counter[str]:
    return Counter(phrase for each in comments_in("\n".join(lines)) for phrase in phrases_of(each))


def with_lost_comments(lines: list[str], versions: Three[list[str]]) -> list[str]:
    """Puts above a statement the comments that a side has added, and that found no place in it."""
    base, ours, theirs = map(_phrases, versions)
    lost = ((ours - base) | (theirs - base)) - _phrases(lines)
    margin = indentation((lines or versions.base or [""])[0])
    return [f"{margin}! {phrase}" for phrase in lost] + lines
