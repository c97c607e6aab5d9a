"""This module knows the usual spellings of dates and times, which need no quotes."""

from __future__ import annotations

import re

from aimms_lsp.source.patterns import lazy

# The first twelve are the English names.
MONTHS = """
    january february march april may june july august september october november december
    jan feb mar apr jun jul aug sep sept oct nov dec
    januari februari maart mei juni juli augustus oktober mrt okt
    januar februar märz mär mai dezember dez
    janvier février mars avril juin juillet août septembre octobre novembre décembre
    enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
    janeiro fevereiro março maio junho julho setembro outubro novembro dezembro
""".split()  # noqa: SIM905
_WEEKDAYS = """
    monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur fri sat sun
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag
    montag dienstag mittwoch donnerstag freitag samstag sonntag
    lundi mardi mercredi jeudi vendredi samedi dimanche
""".split()  # noqa: SIM905
_PERIODS = ["week", "wk", "quarter", "qtr", "month", "day", "hour"]
_SEASONS = ["spring", "summer", "autumn", "fall", "winter", "year", "fy"]
_FIRST_WORDS = frozenset([*MONTHS, *_WEEKDAYS, *_PERIODS, *_SEASONS, "q", "w", "h"])
_OPENING = lazy(r"\d++(?:[-/:]|\.\d+\.| - |[. ]{0,2}[^\W\d])|\d{8}|([^\W\d_]++)")

WEEKDAY = "(?i:" + "|".join(_WEEKDAYS) + ")"
YEAR = r"(?:19|20|21)\d\d"
_MONTH = "(?:" + "|".join(sorted(MONTHS, key=len, reverse=True)) + r")\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?(?![\d:])"
_GAP = r"(?:\.? |[-/.])"
_THEN_YEAR = rf"(?:, *{YEAR}|{_GAP}(?:\d{{4}}|'?\d\d(?!:\d)))"
_COUNTED = "(?:" + "|".join(_PERIODS) + r")[ .]?\d{1,3}"
_DATE = "|".join(
    [
        r"\d{4}[-/.]\d\d?[-/.]\d\d?",
        r"\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?[-/]\d\d?[-/]\d\d|\d\d\.\d\d\.\d\d",
        rf"{_DAY}{_GAP}{_MONTH}{_THEN_YEAR}?",
        rf"{_MONTH}(?:{_GAP}{_DAY}{_THEN_YEAR}?|{_THEN_YEAR})",
        rf"{YEAR}(?:{_GAP}| - )(?:{_MONTH}(?:{_GAP}{_DAY})?|{_COUNTED}|[qwhm]\d\d?)",
        rf"(?:{_COUNTED}|q\d\d?)(?:(?:, *| - | of |{_GAP}){YEAR})?",
        rf"(?:[wh]\d\d?|{'|'.join(_SEASONS)})(?: - |{_GAP}){YEAR}",
        rf"{YEAR}[-/]\d\d?|\d\d?/{YEAR}|{YEAR}/{YEAR}|\d\d[-/]\d\d|{YEAR}[01]\d[0-3]\d",
    ]
)
_CLOCK = r"\d\d?:\d\d(?::\d\d(?:[.:]\d+)?)?(?: ?[ap]\.?m\.?)?"
_TIME = rf"(?:{_CLOCK}(?: ?(?:z|utc|gmt|[ce][es]s?t|dst|[+-]\d\d:\d\d))?|\d\d? ?[ap]m|\d\d?h\d*)"
_SLOT = (
    rf"(?:{WEEKDAY}\.?,? )?(?:{_DATE})(?:(?: - | at |[ T_-]){_TIME}|(?<=[-/.]\d\d) \d\d(?![.\d]))?"
    rf"|{WEEKDAY}\.? (?:{_TIME}|{_DAY})"
    rf"|{_TIME}(?: ?- ?{_TIME}| (?:{_DATE}))?"
)
_TIMESLOT = lazy(rf"(?:{_SLOT})(?![^\s,:;)\]}}!])", re.IGNORECASE)
_WHOLE_YEAR = lazy(r"[12](?<![0-9].)(?:(?<=1)9|(?<=2)[01])[0-9][0-9](?![0-9])")
_SEVENS = str.maketrans("\x01\x02\x030123456789", "207" + "7" * 10)
_AROUND_COMMA = lazy(rf"[^\W\d][\w.]*, +{YEAR}|{YEAR}, +[^\W\d]\w*")


def _may_start_timeslot(text: str) -> bool:
    """Spares most files the large pattern, which is slow to compile."""
    found = _OPENING.match(text)
    return bool(found and (not found[1] or found[1].lower() in _FIRST_WORDS))


def timeslot_end(text: str, start: int) -> int | None:
    """Where the calendar element ends that starts here, in a list or a tuple."""
    if not _may_start_timeslot(text[start : start + 16]):
        return None
    found = _TIMESLOT.match(text, start)
    return found.end() if found else None


def is_timeslot(text: str) -> bool:
    """For text that is known to be one element, so that any comma is a part of it."""
    if "," in text and _AROUND_COMMA.fullmatch(text):
        return True
    if not _may_start_timeslot(text):
        return False
    return bool(_TIMESLOT.fullmatch(text) or _TIMESLOT.fullmatch(text.replace(", ", " ")))


def digit_shapes(text: str) -> str:
    """With each digit a 7, but each year 2077. What is a date in this shape was one before."""
    return _WHOLE_YEAR.sub("\x01\x02\x03\x03", text).translate(_SEVENS)
