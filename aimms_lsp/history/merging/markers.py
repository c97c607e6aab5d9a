"""This writes two versions of some lines as one text, with conflict markers where they differ."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aimms_lsp.syntax.stretches import replaced


class MarkerStyle(NamedTuple):
    """These are the length of a marker, and the names that stand behind the markers."""

    size: int = 7
    ours: str = "ours"
    base: str = "base"
    theirs: str = "theirs"


class MergedLines(NamedTuple):
    """These lines take each other's place. They are in conflict unless they are the same."""

    ours: list[str]
    theirs: list[str]


def hunks(ours: list[str], theirs: list[str]) -> Iterator[MergedLines]:
    """Two texts whose common lines stand in the same order, cut up in linear time."""
    ahead, their_ahead = Counter(ours), Counter(theirs)
    at = their_at = 0
    while at < len(ours) or their_at < len(theirs):
        one, other = ours[at : at + 1], theirs[their_at : their_at + 1]
        if one and other and one != other:
            # A line waits for its twin if the other text has as many like it still to come.
            waits = their_ahead[one[0]] >= ahead[one[0]], ahead[other[0]] >= their_ahead[other[0]]
            one, other = ([], other) if waits[0] else (one, []) if waits[1] else (one, other)
        if one:
            ahead[one[0]] -= 1
        if other:
            their_ahead[other[0]] -= 1
        at, their_at = at + len(one), their_at + len(other)
        yield MergedLines(one, other)


def marked(pieces: Iterable[MergedLines], style: MarkerStyle) -> list[str]:
    """Conflicts that follow each other become one, without the lines that both start or end in."""
    lines: list[str] = []
    ours: list[str] = []
    theirs: list[str] = []
    for piece in (*pieces, None):
        if piece and piece.ours != piece.theirs:
            ours += piece.ours
            theirs += piece.theirs
        elif piece is None or piece.ours:
            own, other = replaced(ours, theirs)
            lines += ours[: own.start]
            if ours != theirs:
                lines += [f"{'<' * style.size} {style.ours}", *ours[own], "=" * style.size]
                lines += [*theirs[other], f"{'>' * style.size} {style.theirs}"]
            lines += ours[own.stop :] + (piece.ours if piece else [])
            ours, theirs = [], []
    return lines
