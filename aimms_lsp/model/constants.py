"""This module evaluates the attributes that are constant: texts, numbers and ranges."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from math import inf
from typing import NamedTuple

from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED, UNSIGNED
from aimms_lsp.syntax.nodes import Item
from aimms_lsp.syntax.sections import Section

# Larger sets are not searched for likely typos.
MAX_MEMBERS = 5000
_MAX_STEPS = 8

_TERM = lazy(rf"\s*+(?:({DOUBLE_QUOTED})|'([^'\n]*)'|([\w:]++))\s*+\+?")
# In a path, a backslash before any other character stands for itself.
_ESCAPE = lazy(r'\\(["\\])')
_INTERVAL = lazy(r"\{?([\[(])([^,]*),([^,]*)([\])])\}?|\{?\{([^{},]*?)\.\.([^{},]*)\}\}?")
_NUMBER = lazy(rf"(?i)[-+]?(?:{UNSIGNED}|inf)")
_INTEGERS = lazy(r"(?i)(?:data|\s|\{)*\{((?:[-+\d\s,]|\.\.|by)*)\}[\s}]*")


def constant_text(
    model: Model,
    text: str,
    scope: str,
    local: Mapping[str, Declaration] | None = None,
    before: str | None = None,
    steps: int = _MAX_STEPS,
) -> str | None:
    """The value of a sum of strings, elements, and names that are defined as such.

    In a body, with the code that comes `before`, a name also has the value last given to it, or
    else its initial data. A `File` stands for its name.
    """
    pieces: list[str] = []
    text, at = text.strip("{}; \t\n"), 0
    while len(pieces) < _MAX_STEPS and (term := _TERM.match(text, at)):
        at = term.end()
        if not term[3]:
            pieces.append(_ESCAPE.sub(r"\1", term[1][1:-1]) if term[1] else term[2])
            continue
        named = (local or {}).get(term[3].lower()) or model.find(term[3], scope)
        if not (named and steps):
            return None
        value, earlier = _given_text(model, named, before)
        piece = constant_text(model, value, named.scope, local, earlier, steps // 2)
        if piece is None:
            return None
        pieces.append(piece)
    return "".join(pieces) if pieces and at == len(text) else None


def _given_text(model: Model, named: Declaration, before: str | None) -> tuple[str, str | None]:
    """The expression that gives a name its value, and the code before that."""
    defined = named.code("name" if named.kind == "file" else "definition")
    if defined or before is None:
        return defined, before
    assignment = rf"(?i)(?<!\w){re.escape(named.name)}\s*([+:])=((?:{DOUBLE_QUOTED}|[^;\"])*);"
    if found := list(re.finditer(assignment, before)):
        return found[-1][2].strip() if found[-1][1] == ":" else "", before[: found[-1].start()]
    initial = named.code("initialdata")
    return "" if initial and model.is_assigned(named) else initial, before


def constant_number(model: Model, text: str, scope: str) -> float | None:
    """A number, or a scalar parameter without a unit that is defined as one."""
    sign = 1
    for _ in range(_MAX_STEPS):
        text = text.strip("{}; \t\n")
        if _NUMBER.fullmatch(text):
            return sign * float(text)
        sign *= -1 if text.startswith("-") else 1
        named = model.find(text.removeprefix("-"), scope)
        if not named or named.kind != "parameter" or named.code("unit"):
            break
        text, scope = named.code("definition"), named.scope
    return None


class Bounds(NamedTuple):
    """Bounds are what is constant about a `Range`. With `values`, no others will do."""

    text: str
    low: float = -inf
    high: float = inf
    integer: bool = False
    open_low: bool = False
    open_high: bool = False
    values: frozenset[int] | None = None

    def hold(self, number: float) -> bool:
        if self.integer and abs(number) != inf and abs(number - round(number)) > 1e-6:
            return False
        if self.values is not None:
            return abs(number) != inf and round(number) in self.values
        on_open_end = (self.open_low and number == self.low) or (
            self.open_high and number == self.high
        )
        return self.low <= number <= self.high and (abs(number) == inf or not on_open_end)

    def allow_sign_of(self, number: float) -> bool:
        """All that can be said of a number in a unit whose size we do not know."""
        return not (number < 0 <= self.low or number > 0 >= self.high)


_NAMED_RANGES = {
    "binary": Bounds("binary", 0, 1, True),
    "integer": Bounds("integer", integer=True),
    "nonnegative": Bounds("nonnegative", low=0),
    "nonpositive": Bounds("nonpositive", high=0),
}


@lru_cache(maxsize=4096)
def bounds(model: Model, declaration: Declaration) -> Bounds | None:
    """What is constant about a `Range`."""
    shown = " ".join(declaration.code("range").split())
    text = shown.replace(" ", "")
    if named := _NAMED_RANGES.get(text.lower()):
        return named
    found = _INTERVAL.fullmatch(text)
    if not found or " by " in shown.lower():
        owner = model.range_set(declaration)
        values = _integers(owner.code("definition") if owner else shown)
        if values:
            return Bounds(shown, min(values), max(values), True, values=values)
        is_integer = text.lower() == "integers" or (owner and holds_integers(model, owner))
        return Bounds(shown, integer=True) if is_integer else None
    ends = (found[2], found[3]) if found[1] else (found[5], found[6])
    low, high = (_end(model, end, declaration) for end in ends)
    return Bounds(
        shown,
        -inf if low is None else low,
        inf if high is None else high,
        integer=not found[1],
        open_low=found[1] == "(",
        open_high=found[4] == ")",
    )


def _end(model: Model, text: str, owner: Declaration) -> float | None:
    """A parameter's value counts only if it is in the unit of the range."""
    named = model.find(text, owner.scope)
    if named and named.code("unit") != owner.code("unit"):
        return None
    if named:
        return constant_number(model, named.code("definition"), named.scope)
    is_plain = _NUMBER.fullmatch(text) or not owner.code("unit")
    return constant_number(model, text, owner.scope) if is_plain else None


def _integers(text: str) -> frozenset[int]:
    """The members of an enumerated set of integers, unless they are very many."""
    found = _INTEGERS.fullmatch(text)
    try:
        return frozenset(map(int, _members_in(f"{{{found[1]}}}") if found else ()))
    except ValueError:
        return frozenset()


def holds_integers(model: Model, declaration: Declaration) -> bool:
    return model.lineage(declaration)[-1].code("subsetof").lower().lstrip(":") == "integers"


def listed_members(section: Section) -> frozenset[str]:
    """The elements of a set statement, unless there are too many to be of use."""
    members: set[str] = set()
    if sum(len(run.text) for run in section.runs) > MAX_MEMBERS * 32:
        return frozenset()
    for run in section.runs:
        for item in (node for parsed in run.parse() for node in parsed.nodes):
            if isinstance(item, Item) and not item.value and len(item.key.parts) == 1:
                if len(members) + ranges.size(item.key.parts) > MAX_MEMBERS:
                    return frozenset()
                members.update(key[0] for key in ranges.expand(item.key.parts))
    return frozenset(members)


def _members_in(text: str) -> frozenset[str]:
    sections = Document(f"Members := {text}\n;").sections if "{" in text else []
    return listed_members(sections[0]) if sections and sections[0].head else frozenset()


@lru_cache(maxsize=4096)
def given_members(declaration: Declaration) -> frozenset[str]:
    attributes = declaration.attributes
    return _members_in(attributes.get("definition") or attributes.get("initialdata", ""))
