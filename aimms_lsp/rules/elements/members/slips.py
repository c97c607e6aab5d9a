"""Telling a slip of the finger from a new element that merely resembles another."""

from __future__ import annotations

from enum import IntEnum
from functools import lru_cache

from aimms_lsp.model.lookalikes import WORD, difference
from aimms_lsp.source.patterns import lazy

MIN_LETTERS = 3
_LONG_NAME = 15
_NUMBERS = lazy(r"([0-9]+)")
_ROMAN = lazy(r"(?i)[ivx]+")
_SEPARATORS = " _-"
_READ_ALIKE = ("0o", "1l", "1i")
_CONSONANT = "[b-df-hj-np-tv-xz]"
# Letters that names in European languages seldom have side by side.
_AWKWARD = lazy(
    r"(?=([a-z])\1\1|q[^u]|ii|uu|yy|[bcdfgpvwxjqz][fgjqvwxz]|[fjqvx][bcdkmnp]|[jqvx][hlst]|mn"
    rf"|[kpt][dgjqvx]|[hklmrs][jqx]|hh|{_CONSONANT}{{5}}"
    rf"|\b(?![bcfgkps]l|[bcdfgkptw]r|[cgkprstwz]h|s[ckmnpqtvwz]|[tz]w|kn){_CONSONANT}{{2}})"
)
_DOUBLED = lazy(r"[aeiou]([flmnpst])\1[aeiouy]")


class Slip(IntEnum):
    """Where it is. The shorter the word, the likelier that two alike are both meant."""

    CODE = 1
    SHORT_WORD = 2
    WORD = 3
    IN_SERIES = 4  # the one misspelt among numbered elements


@lru_cache(maxsize=4096)
def slip(typed: str, meant: str) -> Slip | None:
    """None for elements that differ in more than one slip, or as those of a series do."""
    letters = sum(map(str.isalpha, meant))
    if letters < MIN_LETTERS or len(meant.lower()) != len(meant):
        return None
    if typed.lower() == meant.lower():
        return Slip.WORD
    if not (found := difference(typed.lower(), meant.lower())):
        return None
    at, added, dropped = found
    changed = added + dropped
    is_separator_moved = len(added) == 2 and len(added.strip(_SEPARATORS)) == 1
    if not changed.strip(_SEPARATORS) or (
        is_separator_moved and added.strip(_SEPARATORS).isalpha()
    ):
        is_in_number = meant[max(at - 1, 0) : at].isdigit()
        return None if is_in_number else Slip.WORD if letters >= 6 else Slip.CODE
    if not changed.isalpha():
        is_misread = len(added) == 1 and "".join(sorted(changed)) in _READ_ALIKE
        return Slip.SHORT_WORD if is_misread and letters >= 4 else None
    return _in_word(typed, meant, letters, *found)


def _in_word(
    typed: str, meant: str, letters: int, at: int, added: str, dropped: str
) -> Slip | None:
    last = at + len(dropped) - 1
    touched = [w[0] for w in WORD.finditer(meant) if w.start() <= max(at, last) and last < w.end()]
    word = max(touched, key=len, default="")
    is_replaced = len(added) == len(dropped) == 1
    if len(word) < 2 or _ROMAN.fullmatch(word) or (len(word) == 2 and is_replaced):
        return None
    is_new_capital = typed[at : at + 1].isupper() and len(added) == 1 and not word.isupper()
    is_new_capital = is_new_capital and added != meant[max(at - 1, 0) : at].lower()
    if is_new_capital and not typed.isupper() and not meant[at : at + 1].isupper():
        return None  # PlantB beside Plants
    if is_new_capital and not dropped and added != meant[at : at + 1].lower():
        return Slip.CODE  # SAtlantic beside Atlantic
    is_lettered = is_replaced and at == len(meant) - 1 and not (added + dropped).strip("abcd")
    if len(word) == 2 and letters >= _LONG_NAME:
        return Slip.WORD
    if is_lettered or len(word) == 2 or (word.isupper() and len(word) < 6):
        return Slip.CODE
    if len(word) >= 5 or (len(word) == 4 and letters >= 9):
        return Slip.WORD
    if not is_replaced and (len(word) == 4 or letters >= 7):
        return Slip.WORD
    return Slip.SHORT_WORD if letters >= 4 else Slip.CODE


def in_shape_of(typed: str, other: str) -> str | None:
    """The other member of a series, with the numbers of this one."""
    own, pieces = _NUMBERS.split(typed), _NUMBERS.split(other)
    if len(own) != len(pieces):
        return None
    pieces[1::2] = own[1::2]
    return "".join(pieces)


def words_in(element: str) -> list[str]:
    return WORD.findall(element.lower())


def oddness(word: str, other: str) -> float:
    """Where only the look of two spellings can say which is the slip: the odder one."""
    if word.isupper() and other.isupper() and len(word) < 6:
        return 0  # a code need not be easy to say
    lost_capital = word[:1].islower() and other[:1].isupper()
    doubled = len(_DOUBLED.findall(word.lower())) if len(word) > len(other) else 0
    return len(_AWKWARD.findall(word.lower())) + lost_capital - doubled / 2
