"""A quick look at the words of a whole file. Most files have no two alike, and need no census."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container
from itertools import chain, compress, filterfalse
from operator import attrgetter, itemgetter
from typing import TypeVar

from aimms_lsp.model.lookalikes import Lookalikes, shapes_of
from aimms_lsp.rules.elements.members.census import MAX_DISTINCT, RARE, OtherFiles, has_words
from aimms_lsp.rules.elements.members.slips import MIN_LETTERS, Slip, slip
from aimms_lsp.rules.elements.members.written import texts_in
from aimms_lsp.rules.subjects import File, Part, Statement
from aimms_lsp.source.lines import whole_line_chunks
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.stretches import replaced

T = TypeVar("T")
_Piece = Part | Statement | Section
_parts, _head = attrgetter("parts"), attrgetter("head")
_CHUNK = 2**16
_SHORT_TEXT = 256
_LETTERS = bytes(ord("a") if byte > 127 or chr(byte).isalpha() else 0 for byte in range(256))


def _has_names(text: str) -> bool:
    """A long column of numbers, dates or codes of two letters is not worth counting."""
    letters = text.encode(errors="surrogatepass").translate(_LETTERS)
    return (b"aa" if len(text) < _SHORT_TEXT else b"aaa") in letters


def _differing(old: list[T], new: list[T]) -> tuple[list[T], list[T]]:
    gone, come = replaced(old, new)
    return old[gone], new[come]


class Screen:
    """For a file without a model. An edit runs Python only for the pieces that it has changed."""

    def __init__(self, case_sensitive: bool) -> None:
        self._case_sensitive = case_sensitive
        self._texts: dict[_Piece, list[str]] = {}
        self._statements: list[Statement | None] = []
        self._sections: list[Section] = []
        self._counts: Counter[str] = Counter()
        self._shapes: dict[str, str] = {}
        self._spellings: dict[str, set[str]] = {}
        self._lookalikes = Lookalikes()
        # Shapes with a look-alike that only a rare word would be taken for.
        self._alike: set[str] = set()
        self._compared: object = None

    def clears(self, file: File, others: OtherFiles) -> bool:
        """Whether there can be no typo. Once it has said no, it is of no further use."""
        old_pieces, new_pieces = self._changes(file.by_section, file.document.sections)
        gone = list(chain.from_iterable(map(self._texts.pop, old_pieces)))
        come: list[str] = []
        for piece in new_pieces:
            self._texts[piece] = texts = texts_in(piece)
            come += texts
        if gone:
            old, new = Counter(gone), Counter(come)
            gone, come = list((old - new).elements()), list((new - old).elements())
        if gone or come:
            self._compared = None
            if not self._count(gone, come) or self._has_suspect():
                return False
        if others.exist and self._compared != (state := (others, others.version)):
            self._compared = state
            rare = self._rare_shapes(set(self._shapes.values()))
            return not any(self._resembles_another(shape, others) for shape in sorted(rare))
        return True

    def _changes(
        self, statements: list[Statement | None], sections: list[Section]
    ) -> tuple[list[_Piece], list[_Piece]]:
        """The pieces that have gone since the last look, and those that have come."""
        old, new = (list(filter(None, each)) for each in _differing(self._statements, statements))
        parts = _differing(*(list(chain.from_iterable(map(_parts, each))) for each in (old, new)))
        between = (filterfalse(_head, each) for each in _differing(self._sections, sections))
        self._statements, self._sections = statements, list(sections)
        return [*old, *parts[0], *next(between)], [*new, *parts[1], *next(between)]

    def _count(self, gone: list[str], come: list[str]) -> bool:
        """False if there are too many words."""
        counts = self._counts
        for chunk in whole_line_chunks("\n".join(filter(_has_names, come)), _CHUNK):
            counts.update(chunk.removesuffix("\n").split("\n"))
            if len(counts) > MAX_DISTINCT:
                return False
        if gone := list(filter(_has_names, gone)):
            for word, count in Counter("\n".join(gone).split("\n")).items():
                counts[word] -= count
                if counts[word] <= 0:
                    del counts[word]
        return True

    def _has_suspect(self) -> bool:
        words = list(self._counts.keys() - self._shapes.keys())
        shapes = shapes_of(words)
        self._shapes.update(zip(words, shapes, strict=False))
        for shape in set(shapes):
            if len(shape) < MIN_LETTERS - 1:
                continue
            spellings = self._spellings.setdefault(folded := fold_case(shape), set())
            if shape not in spellings:
                near = self._lookalikes.near(folded)
                for each in (*near, folded) if self._case_sensitive else near:
                    for other in self._spellings[each]:
                        if Slip.WORD in (slips := (slip(shape, other), slip(other, shape))):
                            return True
                        self._alike.update(compress((shape, other), slips))
                spellings.add(shape)
                self._lookalikes.add(folded)
        return bool(self._alike) and bool(self._rare_shapes(self._alike))

    def _rare_shapes(self, among: Container[str]) -> set[str]:
        """Less those of a series."""
        counts, shapes = self._counts, self._shapes
        words = [word for word in counts if shapes[word] in among]
        rare = {shapes[word] for word in words if counts[word] <= RARE}
        if self._case_sensitive:
            return rare
        keys = {(shapes[word], fold_case(word)) for word in words if shapes[word] in rare}
        return {shape for shape, size in Counter(map(itemgetter(0), keys)).items() if size < RARE}

    def _resembles_another(self, shape: str, others: OtherFiles) -> bool:
        if len(shape) < MIN_LETTERS - 1 or not has_words(shape):
            return False
        if others.has(shape, self._case_sensitive):
            return False
        return any(slip(shape, other) for other in others.near(shape))
