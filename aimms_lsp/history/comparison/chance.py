"""This estimates whether new figures could look like moved ones by chance."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import prod

from aimms_lsp.syntax import words

# How many false findings a table may be expected to give.
TOLERANCE = 0.002
# So many moved cells, and as many again for each other change, speak for themselves.
_ENOUGH = 3
_SHORTEST_COUNTER = 10


def rarity(text: str) -> float:
    """Gives the chance that an unrelated new value is just this one."""
    number = words.split_unit(text)[0].lower()
    if not words.is_number(number):
        return 1.0 if text == "*" else 0.1 ** min(len(text), 4)
    digits = number.partition("e")[0].replace(".", "").strip("+-0")
    return 0.1 ** min(len(digits), 9) if digits else 0.5


def is_beyond_chance(moved: Sequence[str], other_changes: int, all_old: Iterable[str]) -> bool:
    """Says whether cells that got these texts are enough, or rare enough, to have been moved."""
    texts = set(moved) - {""}
    # Where a table only marks cells, any new pattern has the old values. Where most of it is
    # written anew, some values recur.
    if len(texts) < 2 or len(moved) < other_changes:
        return False
    if len(moved) >= _ENOUGH * (1 + other_changes):
        return True
    counts = Counter(filter(None, all_old))
    # Among other new figures, the table's own values may have been used again.
    reused = ((counts[text] - (not other_changes)) / counts.total() for text in texts)
    return prod(map(max, map(rarity, texts), reused)) * (1 + other_changes) ** 2 <= TOLERANCE


def _numbers(texts: Iterable[str]) -> list[float]:
    try:
        return list(map(float, texts))
    except ValueError:
        return []


def is_raised(old: Iterable[str], new: Iterable[str]) -> bool:
    """Says whether all grew by the same step. In a series, each is then its neighbour's value."""
    steps = zip(_numbers(old), _numbers(new), strict=False)
    return len({f"{now - was:.6g}" for was, now in steps}) == 1


def is_ranked_anew(new: Sequence[str]) -> bool:
    """Says whether these are ranks, which only ever change places, and are not merely sorted."""
    ranks = _numbers(new)
    in_order = sorted(ranks)
    return in_order == list(range(1, len(new) + 1)) and ranks not in (in_order, in_order[::-1])


def is_counter(column: Sequence[str]) -> bool:
    """Says whether a column numbers its rows, and so belongs to their places and not their keys."""
    return len(column) >= _SHORTEST_COUNTER and all(t == str(n) for n, t in enumerate(column, 1))
