"""Finding the words that are one keystroke apart, without comparing each with each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from aimms_lsp.source.patterns import lazy

WORD = lazy(r"[A-Z]+(?![^\W\d_A-Z])|[^\W\d_][^\W\d_A-Z]*")
NUMERALS = b"0123456789."
MAX_LENGTH = 100
_CROWDED = 100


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


def _halves(word: str, length: int) -> tuple[tuple[int, str], tuple[int, str]]:
    """One slip in a word of this length spares what is before its middle, or what is after."""
    middle = length // 2
    return (length, word[:middle]), (-length, word[max(len(word) - length + middle + 1, 0) :])


class Lookalikes:
    def __init__(self) -> None:
        self._words: set[str] = set()
        self._alphabet: set[str] = set()
        self._by_half: defaultdict[tuple[int, str], list[str]] = defaultdict(list)

    def add(self, word: str) -> None:
        if word not in self._words and 1 < len(word) <= MAX_LENGTH:
            self._words.add(word)
            self._alphabet.update(word)
            for half in _halves(word, len(word)):
                self._by_half[half].append(word)

    def near(self, word: str) -> set[str]:
        """Any two words of two characters are alike, so those are not compared."""
        shortest = len(word) - 1 if len(word) > 2 else 3
        lengths = range(shortest, len(word) + 2) if len(word) <= MAX_LENGTH else ()
        alike = [self._by_half.get(half, ()) for n in lengths for half in _halves(word, n)]
        if len(word) > 2 and sum(map(len, alike)) > max(_CROWDED, len(self._alphabet)):
            return self._words.intersection(self._slips(word)) - {word}
        return {each for some in alike for each in some if each != word and difference(word, each)}

    def _slips(self, word: str) -> Iterator[str]:
        for at in range(len(word) + 1):
            before, rest, after = word[:at], word[at:], word[at + 1 :]
            yield before + after
            yield before + after[:1] + rest[:1] + after[1:]
            yield from [before + c + tail for c in self._alphabet for tail in (rest, after)]
