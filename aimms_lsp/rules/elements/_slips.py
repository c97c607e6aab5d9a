"""Telling a slip of the finger from a new element that merely resembles another."""

from functools import lru_cache
from os.path import commonprefix

from aimms_lsp.source.patterns import lazy

_MIN_LENGTH = 5
_WORD = lazy(r"[^\W\d_a-z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*")


def _without_one_letter(text: str) -> list[str]:
    return [text[:at] + text[at + 1 :] for at in range(len(text))]


@lru_cache(maxsize=64)
def _neighbourhood(members: frozenset[str]) -> tuple[frozenset[str], dict[str, list[str]]]:
    """Two words are one slip apart only if they are equal with at most one letter less each."""
    near: dict[str, list[str]] = {}
    for member in sorted(members):
        if _MIN_LENGTH <= len(member) <= 64:
            for variant in {member.lower(), *_without_one_letter(member.lower())}:
                near.setdefault(variant, []).append(member)
    return frozenset(map(str.lower, members)), near


def likely_meant(element: str, members: frozenset[str]) -> str | None:
    if element in members or not _MIN_LENGTH - 1 <= len(element) <= 65:
        return None
    known, near = _neighbourhood(members)
    typed = element.lower()
    if typed in known:
        return None
    variants = (typed, *_without_one_letter(typed))
    candidates = {member for variant in variants for member in near.get(variant, ())}
    # Beside several look-alikes, it is rather one more of a series.
    meant = candidates.pop() if len(candidates) == 1 else None
    return meant if meant and _is_slip(element, meant) else None


def _is_slip(element: str, member: str) -> bool:
    typed, meant = element.lower(), member.lower()
    at = len(commonprefix([typed, meant]))
    tail = len(commonprefix([typed[at:][::-1], meant[at:][::-1]]))
    added, dropped = typed[at : len(typed) - tail], meant[at : len(meant) - tail]
    swapped = len(added) == 2 and added == dropped[::-1]
    if not (swapped or max(len(added), len(dropped)) == 1) or not (added + dropped).isalpha():
        return False
    if element[at : at + 1].isupper() and not element.isupper():
        return False
    words = (word for word in _WORD.finditer(member) if word.start() < at <= word.end())
    return any(len(word[0]) >= _MIN_LENGTH + word[0].isupper() for word in words)
