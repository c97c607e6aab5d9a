"""This module says how the elements of a calendar are spelt, and which time each stands for."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.model.constants import constant_text
from aimms_lsp.model.declarations import Conventions, Declaration, Model
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.calendar import MONTHS
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED

# Year, month, day, hour, minute and second, as far as they are known.
Moment = tuple[int, ...]

_SPECIFIER = lazy(r"%(s?)(A[mw]\|[^|]*\||TZ\([^()]*\)(?:\|[^|]*\|[^|]*\|)?|.)")
_OVERRIDE = lazy(rf"([\w:]+?)\s*:(?!:)\s*({DOUBLE_QUOTED}|[\w:]+)")
_DATE = lazy(r"\d{4}(?:-\d\d(?:-\d\d(?: \d\d(?::\d\d){0,2})?)?)?")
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
_MONTHS = [name[:3] for name in MONTHS[:12]]
_MONTH = "|".join([*MONTHS[:12], "sept", *_MONTHS])
_ENGLISH_MONTHS = ("am|allmonths|", "am|allabbrmonths|")
_DAYS = (31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_TIME_UNIT = lazy(r"(?i)(?:.*\*\s*)?(\w+)")
# How many fields of a moment tell the slots of a unit apart.
_PRECISIONS = {"century": 1, "year": 1, "month": 2, "day": 3, "hour": 4, "minute": 5, "second": 6}
_UTC_OPTION = "use_utc_forcaseandstartenddate"
_TO_THE_END = frozenset("IiEe")


class TimeslotFormat:
    """This is a `TimeslotFormat`. AIMMS reads its numbers with or without leading zeros."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.has_time_zone = "%TZ" in text
        self.names_an_end = any(each[2] in _TO_THE_END for each in _SPECIFIER.finditer(text))
        # For each group of the pattern, the width that AIMMS pads it to.
        self._widths: list[int] = []
        # The groups that say when a slot begins, by their letters.
        self._groups: dict[str, int] = {}
        pieces: list[str] = []
        at, begins = 0, True
        for specifier in _SPECIFIER.finditer(text):
            begins = specifier[2] in "Bb" or (begins and specifier[2] not in _TO_THE_END)
            pieces += re.escape(text[at : specifier.start()]), self._field(specifier, begins)
            at = specifier.end()
        # Files in use add minutes to the hours of a calendar.
        self._finer = "HMS".partition(text[-1])[2] if text.endswith(("H", "M")) else ""
        finer = r"((?::[0-5][0-9])*)" if self._finer else ""
        self.pattern = re.compile("".join(pieces) + re.escape(text[at:]) + finer, re.IGNORECASE)

    def _field(self, specifier: re.Match[str], begins: bool) -> str:
        short, letter = specifier.groups()
        if letter.lower() in _ENGLISH_MONTHS:
            letter, width, pattern = "m", 0, rf"({_MONTH})\.? *"
        elif letter in _FIELDS:
            low, high, width = _FIELDS[letter]
            numbers = "|".join(map(str, range(high, low - 1, -1)))
            # A century and its year are one number.
            is_whole = letter in "cC" or (letter in "yY" and self._groups.keys() & {"c", "C"})
            pattern = (
                "([0-9]{2})" if is_whole and not short else f"([ 0]{{0,{width - 1}}}(?:{numbers}))"
            )
            width = 1 if short else width
        else:
            other = ".+?" if "|" in letter[2:3] else ".*?"
            return {"%": "%", "p": "[AP]M"}.get(letter, other)
        if begins:
            self._groups.setdefault(letter, len(self._widths))
        self._widths.append(width)
        return pattern

    def canonical(self, element: str) -> str:
        """As AIMMS would write it. What does not fit stays as it is."""
        found = self.pattern.fullmatch(element)
        if not found:
            return element
        for group in range(len(self._widths), 0, -1):
            if (width := self._widths[group - 1]) and len(found[group]) != width:
                start, end = found.span(group)
                element = f"{element[:start]}{int(found[group]):0{width}d}{element[end:]}"
        return element

    def fields(self, element: str) -> dict[str, int] | None:
        """The numbers in an element, by their letters; None if it does not fit."""
        found = self.pattern.fullmatch(element)
        if not found:
            return None
        texts = found.groups()
        finer = (
            zip(self._finer, map(int, texts[-1].split(":")[1:]), strict=False)
            if self._finer
            else ()
        )
        return dict(finer) | {
            letter: int(texts[at]) if self._widths[at] else _MONTHS.index(texts[at][:3].lower()) + 1
            for letter, at in self._groups.items()
        }

    @staticmethod
    def is_a_day(fields: dict[str, int]) -> bool:
        """False for 30 February and the like."""
        day, month = fields.get("d", 1), fields.get("m", 1)
        if (month, day) != (2, 29) and fields.get("j") != 366:
            return day <= _DAYS[month - 1]
        return "y" not in fields or (fields["y"] or fields.get("c", 0)) % 4 == 0


class Period(NamedTuple):
    """A period runs from `BeginDate` to `EndDate`. An end that is not constant is empty."""

    begin: Moment
    end: Moment
    text: str
    # The part of it that no time zone can move out.
    core: tuple[Moment, Moment] = (), ()

    def surely_holds(self, fields: dict[str, int]) -> bool:
        return all(self.core) and "y" in fields and Period(*self.core, "").holds(fields)

    def holds(self, fields: dict[str, int]) -> bool:
        """Whether a slot may lie in it, as far as both are precise."""
        if "y" in fields:
            century, year = fields.get("c"), fields["y"]
        elif "Y" in fields:
            return self._holds_week(fields)
        else:
            return True
        if century is None and not (self.begin and self.end):
            return True
        centuries = (
            range(self.begin[0] // 100, self.end[0] // 100 + 1) if century is None else [century]
        )
        starts = (_moment(each * 100 + year, fields) for each in centuries)
        return any(self._meets(start, "q" in fields and "m" not in fields) for start in starts)

    def _meets(self, start: Moment, is_quarter: bool = False) -> bool:
        last = (start[0], start[1] + 2) if is_quarter and len(start) == 2 else start
        return last >= self.begin[: len(last)] and (
            not self.end or start[: len(self.end)] <= self.end
        )

    def _holds_week(self, fields: dict[str, int]) -> bool:
        """A week's year may start and end a few days off."""
        if "C" not in fields:
            return True
        year = fields["C"] * 100 + fields["Y"]
        first, last = (year - 1, 12, 29), (year + 1, 1, 3)
        return last >= self.begin[:3] and (not self.end or first[: len(self.end)] <= self.end)


def _moment(year: int, fields: dict[str, int]) -> Moment:
    if "j" in fields and "m" not in fields:
        month, day = 1, fields["j"]
        while month < 12 and day > (
            length := _DAYS[month - 1] - (month == 2 and not _is_leap(year))
        ):
            month, day = month + 1, day - length
        fields = fields | {"m": month, "d": day}
    if "m" not in fields:
        return (year, fields["q"] * 3 - 2) if "q" in fields else (year,)
    moment: Moment = (year,)
    for letter in "mdHMS":
        if letter not in fields:
            break
        moment += (fields[letter],)
    return moment


def _is_leap(year: int) -> bool:
    return (year % 100 or year // 100) % 4 == 0


_compiled = lru_cache(maxsize=64)(TimeslotFormat)


def format_of(
    model: Model, calendar: Declaration, conventions: Conventions | None = None
) -> TimeslotFormat | None:
    """None unless it is constant, and the same under all conventions."""
    own = constant_text(model, calendar.code("timeslotformat"), calendar.scope)
    texts = {own}
    if conventions:
        # One that is chosen at run time may be any, or none.
        is_open = None in conventions.all
        texts = {own} if is_open else set()
        for convention in filter(None, model.of_kind("convention") if is_open else conventions.all):
            scope, listed = convention.scope, _OVERRIDE.findall(convention.code("timeslotformat"))
            given = [text for name, text in listed if model.find(name, scope) is calendar]
            texts.add(constant_text(model, given[0], scope) if given else own)
    text = texts.pop() if len(texts) == 1 else None
    return _compiled(text) if text and len(text) <= 200 else None


def period_of(model: Model, calendar: Declaration, slot_format: TimeslotFormat) -> Period | None:
    texts = [
        (constant_text(model, calendar.code(key), calendar.scope) or "").strip()
        for key in ("begindate", "enddate")
    ]
    texts = [text if _DATE.fullmatch(text) else "" for text in texts]
    begin, end = (tuple(map(int, re.findall(r"\d+", text))) for text in texts)
    # AIMMS ignores the fields that are finer than the unit. One that we do not know may be a month.
    precision = _precision(calendar) or (2 if calendar.code("unit") else None)
    begin = begin[:precision]
    core = begin, end
    if _may_be_shifted(model, calendar, slot_format):
        core = _shifted(begin, 1), _shifted(end, -1)
        begin, end = _shifted(begin, -1), _shifted(end, 1)
    ends = [f"{word} {text}" for word, text in zip(("from", "to"), texts, strict=True) if text]
    return Period(begin, end, " ".join(ends), core) if ends else None


def _precision(calendar: Declaration) -> int | None:
    unit = _TIME_UNIT.fullmatch(calendar.code("unit").strip("[] "))
    return _PRECISIONS.get(unit[1].lower()) if unit else None


def _may_be_shifted(model: Model, calendar: Declaration, slot_format: TimeslotFormat) -> bool:
    """Whether its slots may be in another time zone than its dates."""
    has_hours = (_precision(calendar) or 4) > 3
    return slot_format.has_time_zone or (has_hours and model.may_be_on(_UTC_OPTION))


def slot_starts(model: Model, calendar: Declaration, slot_format: TimeslotFormat) -> dict[str, int]:
    """Gives the fields that are finer than the calendar's unit, as each slot must have them."""
    if not (precision := _precision(calendar)) or slot_format.names_an_end:
        return {}
    is_shifted = _may_be_shifted(model, calendar, slot_format)
    finer = "ymdHMS"[precision:]
    return {each: int(each in "md") for each in finer if not (is_shifted and each in "HM")}


def _shifted(moment: Moment, days: int) -> Moment:
    """No time zone is more than a day off."""
    from datetime import date, timedelta

    try:
        day = date(*(*moment, 1, 1)[:3]) + timedelta(days)
    except (TypeError, ValueError, OverflowError):
        return ()
    return (day.year, day.month, day.day) if len(moment) > 2 else moment


def canonical(model: Model, declaration: Declaration | None) -> Callable[[str], str] | None:
    """For a set of time slots: gives all spellings of one slot the same text."""
    root = declaration and model.lineage(declaration)[-1]
    slot_format = format_of(model, root) if root and root.kind == "calendar" else None
    return slot_format.canonical if slot_format else None


@lru_cache(maxsize=8)
def calendar_patterns(model: Model) -> list[re.Pattern[str]]:
    formats = (format_of(model, calendar) for calendar in model.of_kind("calendar"))
    return [each.pattern for each in formats if each]
