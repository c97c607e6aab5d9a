"""The index columns of a composite table are guessed here, by the table and its file alone."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import compress, filterfalse
from typing import NamedTuple

from aimms_lsp.source.lines import shared_start
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, RANGE, TUPLE, Reference
from aimms_lsp.syntax.phrases import MAX_INDICES
from aimms_lsp.syntax.words import WHOLE_DECIMAL, value_kind

_INDEX_PREFIX = lazy(r"(?:i|ix|idx|ind)_\w+|i[A-Z]\w*|(?i:index\d*|\w+_(?:index|idx|[ijk]))")
_QUANTITY_PREFIX = lazy(r"(?i:p|p01|bp|ep|sp|up|v|v01|bv|par|var)_\w+|[pv][A-Z][a-z]\w*")
_WORDS = lazy(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_INDEX_WORDS = frozenset(
    """year yr month mon week day hour hr time period season seas step stage scenario region reg
    sector sec product plant node machine job item option opt tier""".split()  # noqa: SIM905
)
_QUANTITY_WORDS = frozenset(
    """cost costs price demand supply capacity cap flag value val amount qty quantity rate share
    factor weight min max minimum maximum lb ub lower upper limit coord coordinate lat lon latitude
    longitude distance dist size count num total stock profit duration length volume color colour
    status""".split()  # noqa: SIM905
)


class IndexColumns(NamedTuple):
    """The first `likely` columns count as indices: `certain` of them are, `most` can be."""

    likely: int
    certain: int
    most: int


def infer_index_columns(
    references: Sequence[Reference], roles: Sequence[bool | None], columns: Sequence[Sequence[str]]
) -> IndexColumns:
    """`roles` says which columns are known to be indices or not; `columns` are the first rows."""
    last = max(len(references) - 1, 1)
    most = next((at for at in range(1, last) if roles[at] is False), last)
    for reference in references[most:]:
        if 0 < len(reference.indices) <= most and all(roles[: len(reference.indices)]):
            return IndexColumns(*[len(reference.indices)] * 3)
    certain = 1 + max((at for at in range(most) if roles[at]), default=0)
    most = max(min(most, MAX_INDICES), certain)
    most = next((at for at in range(certain, most) if _holds_values(columns, at)), most)
    if certain == most:
        return IndexColumns(most, most, most)
    keys = columns[:most]
    if any("" in column for column in keys):
        whole = list(map(all, zip(*keys, strict=True)))
        keys = [list(compress(column, whole)) for column in keys]
    # Once some columns tell all rows apart, more of them do too.
    distinct = dict.fromkeys(range(certain, most + 1), len(keys[0]))
    for count in distinct:
        distinct[count] = len(set(zip(*keys[:count], strict=True)))
        if distinct[count] == len(keys[0]):
            break
    best, best_score, score = certain, 0.0, 0.0
    for at in range(certain, most):
        score += _name_score(*[each.name.text for each in references[at - 1 : at + 2]])
        score += _value_score(columns, at)
        score += _key_score(distinct[at], distinct[most], len(keys[0]))
        # Three tables in four have one quantity column.
        bonus = 1.5 if at == last - 1 else 0.0
        if score + bonus > best_score:
            best, best_score = at + 1, score + bonus
    return IndexColumns(best, certain, most)


def _holds_values(columns: Sequence[Sequence[str]], at: int) -> bool:
    """Whether a column has too many decimals, strings or stars for them to be mistakes."""
    cells = list(filter(None, columns[at]))
    odd = _not_elements(set(cells))
    values = list(filter(odd.__contains__, cells)) if odd else []
    are_many = len(values) > 1 + len(cells) // 50 or (len(values) == 1 and len(cells) < 3)
    if not (are_many or (values and len(cells) < 10)):
        return False
    if are_many and not all(map(WHOLE_DECIMAL.fullmatch, odd)):
        return True
    # It is one typo, or a script's `2030.0` for `2030`, if only this column tells the rows apart.
    without, within = (len(set(zip(*columns[:count], strict=True))) for count in (at, at + 1))
    return within - without <= len(cells) // 20


def _not_elements(cells: set[str]) -> set[str]:
    return set(filterfalse(_may_be_element, filterfalse(str.isalnum, cells)))


def _may_be_element(cell: str) -> bool:
    if cell[0] == "'" or cell.isidentifier():
        return True
    if cell.replace(".", "", 1).isdigit():
        return False
    kind = value_kind(cell)
    return kind in (ELEMENT, TUPLE, RANGE, "invalid") or (kind == NUMBER and "." not in cell)


def _key_score(distinct_before: int, distinct_at_most: int, rows: int) -> float:
    """Do the columns before this one tell the rows apart?"""
    repeats = distinct_at_most - distinct_before
    if repeats > max(1, rows // 20):
        return 9.0
    if repeats:
        return 4.0 if rows < 10 else 0.5
    return -1.0 if rows > 3 else -0.5


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORDS.findall(name)]


@lru_cache(maxsize=1024)
def _name_score(before: str, name: str, after: str) -> float:
    name = name.rpartition(":")[2]
    if _INDEX_PREFIX.fullmatch(name):
        return 5.0
    if _QUANTITY_PREFIX.fullmatch(name):
        return -9.0
    words = _words(name)
    score = 2.0 if len(name) <= 4 else 0.5 if len(name) <= 8 else -0.5 if len(name) <= 12 else -2.0
    if words and words[-1] in _INDEX_WORDS and len(words) < 3:
        score += 2.0
    if _QUANTITY_WORDS.intersection(words) or (name.lower(), after.lower()) == ("x", "y"):
        score -= 4.0
    if name[0].isupper() and before[0].islower() and after[0].isupper():
        score -= 1.0
    if name[0].islower() and before[0].islower() and after[0].isupper():
        score += 1.0
    if _alike(name, after):
        score -= 3.0
    elif _alike(name, before):
        score += 1.0
    if name.lower() in after.lower() and len(after) > len(name) + 3 and len(name) > 1:
        score += 1.5
    return score


def _alike(one: str, other: str) -> bool:
    """As `XCoord` and `YCoord`, or `Rate1` and `Rate2`."""
    one, other = one.lower(), other.lower()
    shared = max(len(shared_start(one, other)), len(shared_start(one[::-1], other[::-1])))
    numbered = one.rstrip("0123456789") == other.rstrip("0123456789")
    return numbered or (shared >= 3 and shared * 2 >= max(len(one), len(other)) - 2)


def _value_score(columns: Sequence[Sequence[str]], at: int) -> float:
    cells = list(filter(None, columns[at]))
    blanks = len(columns[at]) - len(cells)
    score = 0.0
    if blanks > 1 + len(cells) // 20:
        score -= 6.0
    if not cells:
        return score - 2.0
    distinct = set(cells)
    numbers = {cell for cell in distinct if cell.lstrip("+-").isdigit() and len(cell) < 20}
    if sum(map(numbers.__contains__, cells)) * 2 < len(cells):
        return score + (-1.0 if _not_elements(distinct) else 2.0)
    values = set(map(int, numbers))
    if all(1900 <= value <= 2200 for value in values) or any(n[0] == "0" != n for n in numbers):
        score += 1.5
    elif min(values) < 0 or max(values) > 3 * len(values) + 10:
        score -= 2.0
    if set(columns[at + 1]) <= {"1", "*", ""} and at + 2 == len(columns):
        score += 2.0
    return score
