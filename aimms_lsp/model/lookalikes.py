"""Finding the words that are one keystroke apart, without comparing each with each."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations

from aimms_lsp.source.patterns import lazy

WORD = lazy(r"[A-Z]+(?![^\W\d_A-Z])|[^\W\d_][^\W\d_A-Z]*")
NUMERALS = b"0123456789."
MAX_LENGTH = 100


def without_numerals(text: str) -> str:
    data = text.encode(errors="surrogatepass")
    return data.translate(None, NUMERALS).decode(errors="surrogatepass")


def shape_of(element: str) -> str:
    """What the elements of a numbered series have in common."""
    return without_numerals(element).strip(" ,")


def shapes_of(elements: Iterable[str]) -> list[str]:
    return [shape.strip(" ,") for shape in without_numerals("\n".join(elements)).split("\n")]


def difference(typed: str, meant: str) -> tuple[int, str, str] | None:
    """Where one character was added, dropped or replaced, or two swapped; and what for what."""
    at, shorter = 0, min(len(typed), len(meant))
    while at < shorter and typed[at] == meant[at]:
        at += 1
    added, dropped = len(typed) >= len(meant), len(typed) <= len(meant)
    if typed[at + added :] == meant[at + dropped :] and typed != meant:
        return at, typed[at : at + added], meant[at : at + dropped]
    pair = typed[at : at + 2]
    is_swap = typed != meant and meant[at:] == pair[::-1] + typed[at + 2 :]
    return (at, pair, pair[::-1]) if is_swap else None


@lru_cache(maxsize=1024)
def _keys(word: str) -> tuple[int, ...]:
    """Of itself, and of itself less any one character. Words that are one slip apart share one."""
    return (hash(tuple(word)), *map(hash, combinations(word, len(word) - 1)))


class Lookalikes:
    """Words are indexed only once another of about their length is asked for."""

    def __init__(self) -> None:
        self._words: set[str] = set()
        self._waiting: defaultdict[int, list[str]] = defaultdict(list)
        self._by_key: dict[int, tuple[str, ...]] = {}

    def add(self, word: str) -> None:
        if word not in self._words and 1 < len(word) <= MAX_LENGTH:
            self._words.add(word)
            self._waiting[len(word)].append(word)

    def near(self, word: str) -> set[str]:
        """Any two words of two characters are alike, so those are not compared."""
        length, by_key = len(word), self._by_key
        if not 1 < length <= MAX_LENGTH:
            return set()
        for each in (length - 1, length, length + 1):
            if each in self._waiting:
                self._index(self._waiting.pop(each))
        alike = set().union(*filter(None, map(by_key.get, _keys(word))))
        alike.discard(word)
        return alike and {a for a in alike if length + len(a) > 4 and difference(word, a)}

    def _index(self, words: list[str]) -> None:
        by_key = self._by_key
        for word in words:
            own: dict[int, tuple[str, ...]] = dict.fromkeys(_keys(word), (word,))
            for key in own.keys() & by_key.keys():
                own[key] = (*by_key[key], word)
            by_key.update(own)
