"""Attributes that are constant enough to check data against: ranges, members, calendar formats."""

import re
from functools import lru_cache
from math import inf
from typing import NamedTuple

from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Item
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import UNSIGNED, unquote

# Larger sets are not searched for likely typos.
MAX_MEMBERS = 5000

_INTERVAL = lazy(r"\{?([\[(])([^,]*),([^,]*)([\])])\}?|\{?\{([^{}]*?)\.\.([^{}]*)\}\}?")
_BOUND = lazy(rf"(?i)[-+]?(?:{UNSIGNED}|inf)")
_STRING = lazy(r'"[^"]*"')
_SPECIFIER = lazy(r"%s?(?:A[mw]\|[^|]*\||TZ\([^()]*\)(?:\|[^|]*\|[^|]*\|)?|.)")
_FIELDS = {
    "d": (1, 31, 2),
    "m": (1, 12, 2),
    "q": (1, 4, 2),
    "w": (1, 7, 1),
    "W": (1, 53, 2),
    "j": (1, 366, 3),
    "h": (1, 12, 2),
    "H": (0, 24, 2),
    "M": (0, 59, 2),
    "S": (0, 59, 2),
    **dict.fromkeys("yYcCt", (0, 99, 2)),
}


class Bounds(NamedTuple):
    text: str
    low: float = -inf
    high: float = inf
    integer: bool = False
    open_low: bool = False
    open_high: bool = False

    def hold(self, number: float) -> bool:
        if self.integer and abs(number) != inf and abs(number - round(number)) > 1e-6:
            return False
        on_open_end = (self.open_low and number == self.low) or (
            self.open_high and number == self.high
        )
        return self.low <= number <= self.high and (abs(number) == inf or not on_open_end)


_NAMED_RANGES = {
    "binary": Bounds("binary", 0, 1, True),
    "integer": Bounds("integer", integer=True),
    "nonnegative": Bounds("nonnegative", low=0),
    "nonpositive": Bounds("nonpositive", high=0),
}


def bounds(declaration: Declaration) -> Bounds | None:
    """The constant ends of a `Range`."""
    text = "".join(declaration.code("range").split())
    found = _INTERVAL.fullmatch(text)
    if not found:
        return _NAMED_RANGES.get(text.lower())
    low, high = (found[2], found[3]) if found[1] else (found[5], found[6])
    return Bounds(
        " ".join(declaration.code("range").split()),
        float(low) if _BOUND.fullmatch(low) else -inf,
        float(high) if _BOUND.fullmatch(high) else inf,
        integer=not found[1],
        open_low=found[1] == "(",
        open_high=found[4] == ")",
    )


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


@lru_cache(maxsize=4096)
def given_members(declaration: Declaration) -> frozenset[str]:
    text = declaration.attributes.get("definition") or declaration.attributes.get("initialdata", "")
    sections = Document(f"Members := {text}\n;").sections if "{" in text else []
    return listed_members(sections[0]) if sections and sections[0].head else frozenset()


def timeslot_format(model: Model, calendar: Declaration) -> str | None:
    text = calendar.attributes.get("timeslotformat", "").strip()
    if named := model.find(text, calendar.scope):
        text = named.attributes.get("definition", "").strip()
    return unquote(text) if _STRING.fullmatch(text) else None


@lru_cache(maxsize=64)
def timeslot_pattern(layout: str) -> re.Pattern[str]:
    pieces: list[str] = []
    at = 0
    for specifier in _SPECIFIER.finditer(layout):
        pieces += re.escape(layout[at : specifier.start()]), _field(specifier[0])
        at = specifier.end()
    # Files in use add minutes to the hours of a calendar.
    finer = r"(?::[0-5][0-9])*" if layout.endswith(("H", "M")) else ""
    return re.compile("".join(pieces) + re.escape(layout[at:]) + finer, re.IGNORECASE)


def _field(specifier: str) -> str:
    short = specifier.startswith("%s")
    letter = specifier[1 + short :]
    if letter not in _FIELDS:
        return {"%": "%", "p": "[AP]M"}.get(
            letter, r"[^\W\d]+\.? *" if "|" in letter[2:3] else ".*?"
        )
    low, high, width = _FIELDS[letter]
    if short or letter == "q":
        return "[ 0]?(?:" + "|".join(map(str, range(high, low - 1, -1))) + ")"
    return "(?:" + "|".join(f"{number:0{width}d}" for number in range(low, high + 1)) + ")"


@lru_cache(maxsize=8)
def calendar_patterns(model: Model) -> list[re.Pattern[str]]:
    calendars = (each for _, each in model.declarations() if each.kind == "calendar")
    layouts = (timeslot_format(model, calendar) for calendar in calendars)
    return [timeslot_pattern(layout) for layout in layouts if layout]
