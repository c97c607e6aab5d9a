"""This module compares and counts element ranges and groups without expanding them."""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd, prod
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy

_DIGITS = lazy(r"([0-9]+)")
_INTEGER = lazy(r"-?[0-9]{1,40}")
_MAX_DIGITS = 40
_ONLY_TEXT = frozenset({str})


class Range(NamedTuple):
    """A range is `d01 .. d12 by 2`: integers of some `width` between a prefix and a suffix."""

    prefix: str
    suffix: str
    low: int
    high: int
    step: int
    width: int

    @property
    def size(self) -> int:
        return (self.high - self.low) // self.step + 1

    @property
    def last(self) -> int:
        return self.low + (self.size - 1) * self.step

    def member(self, number: int) -> str:
        return f"{self.prefix}{number:0{self.width}d}{self.suffix}"

    def holds(self, element: str) -> bool:
        digits = element[len(self.prefix) : len(element) - len(self.suffix)]
        if not _INTEGER.fullmatch(digits):
            return False
        number = int(digits)
        in_step = self.low <= number <= self.high and (number - self.low) % self.step == 0
        return in_step and self.member(number) == element


class Group(NamedTuple):
    """A group is `[a, b]` within a tuple."""

    members: tuple[str | Range, ...]


Part = str | Range | Group
Parts = tuple[Part, ...]


def make_range(first: str, last: str, step: int) -> Range | str:
    """The range between two bounds, or why there is none."""
    if step < 1:
        return "the step after BY must be a positive integer"
    prefix = suffix = ""
    if not (_INTEGER.fullmatch(first) and _INTEGER.fullmatch(last)):
        lows, highs = _DIGITS.split(first), _DIGITS.split(last)
        if len(lows) == 1 or len(highs) == 1:
            return "each bound must hold an integer"
        pairs = enumerate(zip(lows, highs, strict=False))
        differing = [at for at, (low, high) in pairs if low.lower() != high.lower()]
        at = differing[0] if differing else len(lows) - 2
        if len(lows) != len(highs) or len(differing) > 1 or at % 2 == 0:
            return "the bounds must have the same text before and after their integer"
        prefix, suffix = "".join(lows[:at]), "".join(lows[at + 1 :])
        first, last = lows[at], highs[at]
        if max(len(first), len(last)) > _MAX_DIGITS:
            return f"a bound may have at most {_MAX_DIGITS} digits"
    if int(first) > int(last):
        return "the first bound lies after the last"
    width = len(first) if first.startswith("0") else 1
    return Range(prefix, suffix, int(first), int(last), step, width)


def atoms(part: Part) -> tuple[str | Range, ...]:
    return part.members if isinstance(part, Group) else (part,)


def with_upper_bounds(parts: Parts) -> Parts:
    """As an option of AIMMS has it: a range whose steps pass its last bound holds that too."""

    def completed(part: Part) -> Part:
        missed = [
            a.member(a.high) for a in atoms(part) if isinstance(a, Range) and a.last != a.high
        ]
        return Group((*atoms(part), *missed)) if missed else part

    return tuple(map(completed, parts))


def is_plain(parts: Parts) -> bool:
    return _ONLY_TEXT.issuperset(map(type, parts))


def size(parts: Parts) -> int:
    return prod(sum(1 if isinstance(a, str) else a.size for a in atoms(part)) for part in parts)


def expand(parts: Parts) -> Iterator[tuple[str, ...]]:
    """Every tuple of the cross product, lazily."""
    if is_plain(parts):
        yield tuple(map(str, parts))
        return
    at = next(at for at, part in enumerate(parts) if not isinstance(part, str))
    for atom in atoms(parts[at]):
        if isinstance(atom, str):
            elements: Iterator[str] = iter([atom])
        else:
            elements = map(atom.member, range(atom.low, atom.high + 1, atom.step))
        for element in elements:
            yield from expand((*parts[:at], element, *parts[at + 1 :]))


def fold_case(text: str) -> str:
    return text.lower() if text.isascii() else text.casefold()


def _fold_atom(atom: str | Range) -> str | Range:
    if isinstance(atom, str):
        return fold_case(atom)
    if not (atom.prefix or atom.suffix):
        return atom
    return atom._replace(prefix=fold_case(atom.prefix), suffix=fold_case(atom.suffix))


def fold(parts: Parts) -> Parts:
    if len(parts) == 1 and isinstance(parts[0], str):
        return (fold_case(parts[0]),)
    return tuple(
        Group(tuple(map(_fold_atom, part.members))) if isinstance(part, Group) else _fold_atom(part)
        for part in parts
    )


def common(first: Parts, second: Parts) -> tuple[str, ...] | None:
    """A tuple that both keys stand for, if there is one."""
    if len(first) != len(second):
        return None
    shared = []
    for one, other in zip(first, second, strict=True):
        found = (_common_element(a, b) for a in atoms(one) for b in atoms(other))
        element = next((element for element in found if element is not None), None)
        if element is None:
            return None
        shared.append(element)
    return tuple(shared)


def _common_element(one: str | Range, other: str | Range) -> str | None:
    if isinstance(one, str):
        return one if (one == other if isinstance(other, str) else other.holds(one)) else None
    if isinstance(other, str):
        return other if one.holds(other) else None
    if (one.prefix, one.suffix) != (other.prefix, other.suffix):
        # They count in different places, so each fixes the other's number.
        ours, theirs = _DIGITS.split(one.prefix), _DIGITS.split(other.member(other.low))
        if len(theirs) <= len(ours):
            return None
        element = one.prefix + theirs[len(ours)] + one.suffix
        return element if one.holds(element) and other.holds(element) else None
    low = max(one.low, other.low)
    if one.width != other.width:
        low = max(low, 10 ** (max(one.width, other.width) - 1))
    divisor = gcd(one.step, other.step)
    if (other.low - one.low) % divisor:
        return None
    modulus = other.step // divisor
    steps = (other.low - one.low) // divisor * pow(one.step // divisor, -1, modulus) % modulus
    number = low + (one.low + steps * one.step - low) % (one.step * modulus)
    return one.member(number) if number <= min(one.high, other.high) else None


Coordinate = tuple[tuple[str, ...], tuple[int, ...]]


def _coordinate(element: str) -> Coordinate:
    if _INTEGER.fullmatch(element):
        return ("", ""), (int(element),)
    pieces = _DIGITS.split(element)
    return tuple(pieces[::2]), tuple(int(digits[:_MAX_DIGITS]) for digits in pieces[1::2])


def bounds(atom: str | Range) -> tuple[Coordinate, Coordinate]:
    """An interval around all members, in an order in which each range is an interval."""
    if isinstance(atom, str):
        point = _coordinate(atom)
        return point, point
    ends = _coordinate(atom.member(atom.low)), _coordinate(atom.member(atom.high))
    return min(ends), max(ends)
