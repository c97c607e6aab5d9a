"""Work on every row of a table, which must not parse each: there may be hundreds of thousands."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.editing.keyboard.pieces import HeaderEdges, Piece, cells_of
from aimms_lsp.source.lines import TAB_SIZE, split_lines
from aimms_lsp.source.patterns import lazy

# Lines of one shape have their cells in the same places.
_SHAPE = str.maketrans(
    dict.fromkeys("0123456789", "0")
    | dict.fromkeys("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ", "x")
)
_WORD = lazy(r"[^ ]+")
_MORE_THAN_WORDS = lazy(r"[^ ] [^ ]|[^\w .+-]")
_MARK = lazy(r"""['"(\[!;/\\]""")
_ENCLOSED = lazy(r"""'[^'\\]*'|"[^"\\]*"|\([^()!;/"]*\)|\[[^\]]*\]""")


def shape_of(text: str) -> str:
    return text.translate(_SHAPE)


class Phrase(NamedTuple):
    """Words that single blanks part. Only the columns tell if they are one cell."""

    words: tuple[tuple[int, int], ...]
    is_first: bool

    def pieces(self, columns: HeaderEdges) -> Iterator[Piece]:
        whole = self.words[0][0], self.words[-1][1]
        has_label = self.is_first and not columns.composite and whole[0] <= columns.label_left
        is_one = len(columns.above(*whole)) + has_label <= 1
        for at, (left, right) in enumerate([whole] if is_one else self.words):
            yield columns.place("0" * (right - left), left, self.is_first and not at)


@lru_cache(512)
def phrases_in(text: str) -> frozenset[Phrase]:
    found: set[Phrase] = set()
    firsts: set[tuple[int, int]] = set()
    others: set[tuple[int, int]] = set()
    for shape in set(split_lines(shape_of(text).expandtabs(TAB_SIZE))):
        if not _MORE_THAN_WORDS.search(shape):
            spans = list(map(re.Match.span, _WORD.finditer(shape)))
            firsts.update(spans[:1])
            others.update(spans[1:])
            continue
        chains: list[list[tuple[int, int]]] = []
        for cell in cells_of(shape):
            if not chains or cell.left > chains[-1][-1][1] + 1:
                chains.append([])
            chains[-1].append((cell.left, cell.right))
        found.update(Phrase(tuple(words), not at) for at, words in enumerate(chains))
    found.update(Phrase((span,), True) for span in firsts)
    return frozenset(found).union(Phrase((span,), False) for span in others)


def cut_before(line: str, slot: int, columns: HeaderEdges) -> int | None:
    """A place that evidently parts a column from the one before. None if only parsing can tell."""
    if slot == len(columns.lefts):
        cut = len(line)
    elif slot:
        low, high = columns.rights[slot - 1] - 1, columns.lefts[slot] + 1
        middle = (low + high) // 2
        cut = len(line) if len(line) < high else line.find("  ", middle - 1, high)
        cut = line.rfind("  ", low, high) if cut < 0 else cut
    else:
        start = len(line) - len(line.lstrip(" "))
        is_label = start <= columns.label_left and not columns.composite
        cut = f"{line}  ".find("  ", start, columns.lefts[0] + 1) if is_label else -1
    before = line[:cut]
    is_enclosed = _MARK.search(before) and _MARK.search(_ENCLOSED.sub("", before))
    return None if cut < 0 or is_enclosed else cut
