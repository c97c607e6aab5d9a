"""This finds the words that are one keystroke apart, without comparing each with each.

The *stem* of an element is what is left of it without its digits. The members of a numbered series
have one stem, so they are compared once, and a difference in digits is never taken for a typo.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import MAX_ELEMENT_LENGTH, ODD_BLANKS
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.words import INVISIBLE

NUMERALS = b"0123456789."
# `UnitCost` has two words, and so has `GasCC`.
WORD = lazy(r"[A-Z]+(?![^\W\d_A-Z])|[^\W\d_][^\W\d_A-Z]*")
_ODD_CHARACTER = lazy(f"[{ODD_BLANKS}{INVISIBLE}\u0300-\u036f\u3099\u309a]")


def _stem_lines(lines: str, case_sensitive: bool) -> str:
    text = lines.encode(errors="surrogatepass").translate(None, NUMERALS)
    stems = text.decode(errors="surrogatepass")
    return stems if case_sensitive else fold_case(stems)


def stems_of(lines: str, case_sensitive: bool) -> list[str]:
    """The stem of the element on each line, in lower case unless case counts."""
    return _stem_lines(lines, case_sensitive).split("\n")


def count_stems(lines: str, case_sensitive: bool) -> Mapping[str, int]:
    """How often each stem stands on these lines. A numbered series is not taken apart."""
    stems = _stem_lines(lines + "\n", case_sensitive)
    first = stems[: stems.index("\n") + 1]
    times = len(stems) // len(first)
    return {first[:-1]: times} if stems == first * times else Counter(stems[:-1].split("\n"))


def stem_of(element: str, case_sensitive: bool) -> str:
    return stems_of(element, case_sensitive)[0]


def may_be_odd(lines: str) -> bool:
    """Whether an element on these lines has a stray blank, an exponent or a hidden character."""
    marks = ("\n ", " \n", "  ", "e+", "E+") if " " in lines or "+" in lines else ()
    if marks and any(map(f"\n{lines}\n".__contains__, marks)):
        return True
    return not lines.isascii() and _ODD_CHARACTER.search(lines) is not None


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
def _keys(word: str) -> set[int]:
    """Hashes of a word, and of it less any one character. Words one keystroke apart share one."""
    return {hash(word), *(hash(word[:at] + word[at + 1 :]) for at in range(len(word)))}


class Lookalikes:
    """This is an index of words. Each is taken in only once one of about its length is sought."""

    def __init__(self, words: Iterable[str] = ()) -> None:
        self._words: set[str] = set()
        self._waiting: defaultdict[int, list[str]] = defaultdict(list)
        self._by_key: dict[int, tuple[str, ...]] = {}
        self._answers: dict[str, set[str]] = {}
        self.add(set(words))

    def add(self, words: set[str] | frozenset[str]) -> None:
        if new := words - self._words:
            self._words |= new
            self._answers.clear()
            for word in new:
                self._waiting[len(word)].append(word)

    def near(self, word: str) -> set[str]:
        """The words that are one keystroke away. The result must not be changed."""
        if word not in self._answers:
            self._answers[word] = self._search(word) if len(word) <= MAX_ELEMENT_LENGTH else set()
        return self._answers[word]

    def _search(self, word: str) -> set[str]:
        by_key = self._by_key
        for length in (len(word) - 1, len(word), len(word) + 1):
            for new in self._waiting.pop(length, ()):
                for key in _keys(new):
                    by_key[key] = (*by_key.get(key, ()), new)
        alike = {each for key in _keys(word) for each in by_key.get(key, ())} if by_key else ()
        return {each for each in alike if difference(word, each)}
