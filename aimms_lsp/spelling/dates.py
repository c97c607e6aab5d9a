"""This writes the dates of a column in one format."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.choices import Choices
from aimms_lsp.spelling.column import SheetColumn
from aimms_lsp.spelling.problems import Note, UsageError
from aimms_lsp.spelling.sheet_cells import SheetCell, cell_text
from aimms_lsp.syntax.calendar import MONTHS
from aimms_lsp.syntax.nodes import shorten

_MONTH_NUMBERS = {name[:n]: at for at, name in enumerate(MONTHS[:12], 1) for n in (3, 4, 9)}
_CLOCK = r"(?:[ T](?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d))?(?: ?(?P<half>[ap]m))?)?"
_ISO = lazy(r"\d{4}-\d\d(?:-\d\d(?:[ T](?!24)\d\d:\d\d(?::\d\d)?)?)?")
_FORMS = [
    lazy(f"(?ai){form}{_CLOCK}")
    for form in (
        r"(?P<year>\d{4})(?P<gap>[-/.])(?P<month>\d\d?)(?P=gap)(?P<day>\d\d?)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
        r"(?P<one>\d\d?)(?P<gap>[-/])(?P<other>\d\d?)(?P=gap)(?P<year>\d{4}|(?<=/)\d\d)",
        r"(?P<day>\d\d?)[ -](?P<month>[a-z]{3,9})[ -](?P<year>\d{4})",
        r"(?P<month>[a-z]{3,9}) (?P<day>\d\d?),? (?P<year>\d{4})",
    )
]
_DATE_LIKE = lazy(r"\d+[-/. ]\w+[-/. ]\d|\w+ \d\d?,? \d{4}|\d{4}-\d\d\Z")
_SERIAL = lazy(r"[2-6][0-9]{4}(?:[.,][0-9]+)?")
_DAY_ZERO = datetime(1899, 12, 30)
_REMEDY = "say `--dates dmy`, `--dates mdy` or `--dates keep`"


class _Readings(NamedTuple):
    """These are the moments that a text is with the day first, and with the month first."""

    dmy: datetime | None
    mdy: datetime | None
    has_century: bool = True


def _moment(parts: dict[str, str], day: str, month: str) -> datetime | None:
    year = int(parts["year"])
    year += 0 if len(parts["year"]) > 2 else 2000 if year < 69 else 1900
    hour, minute, second = (int(parts[name] or 0) for name in ("hour", "minute", "second"))
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    number = int(month) if month.isdigit() else _MONTH_NUMBERS.get(month.lower(), 0)
    try:
        if (hour, minute, second) == (24, 0, 0):
            return datetime(year, number, int(day)) + timedelta(1)
        return datetime(year, number, int(day), hour, minute, second)
    except (ValueError, OverflowError):
        return None


def _read(text: str) -> _Readings | None:
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not found:
        return None
    parts = found.groupdict("")
    if "one" in parts:
        one, other = parts["one"], parts["other"]
        dmy, mdy = _moment(parts, one, other), _moment(parts, other, one)
    else:
        dmy = mdy = _moment(parts, parts["day"], parts["month"])
    return _Readings(dmy, mdy, len(parts["year"]) > 2) if dmy or mdy else None


def is_date(cell: SheetCell) -> bool:
    if isinstance(cell, str):
        return bool(_DATE_LIKE.match(cell) and (_ISO.fullmatch(cell) or _read(cell)))
    return isinstance(cell, date | time)


def is_iso_date(text: str) -> bool:
    return _ISO.fullmatch(text) is not None


def is_serial_date(cell: SheetCell) -> bool:
    """A spreadsheet's count of days, between 1954 and 2091."""
    return _SERIAL.fullmatch(cell_text(cell)) is not None


def _order(column: SheetColumn, readings: dict[str, _Readings], chosen: str | None) -> str:
    """Whether the day or the month comes first."""
    not_dmy = next((text for text, each in readings.items() if not each.dmy), None)
    not_mdy = next((text for text, each in readings.items() if not each.mdy), None)
    if chosen in ("dmy", "mdy"):
        if misfit := not_dmy if chosen == "dmy" else not_mdy:
            raise column.error(misfit, f"{misfit} is no date under --dates {chosen}")
        return chosen
    if not_dmy and not_mdy:
        problem = f"{not_dmy} has the month first, and {not_mdy} in {column.where(not_mdy)} the day"
        raise column.error(not_dmy, problem, "mend one, or say --dates keep")
    for text, each in readings.items():
        if not each.has_century:
            raise column.error(text, f"{text} does not show which part is the year", _REMEDY)
        if each.dmy != each.mdy and not (not_dmy or not_mdy):
            problem = f"{text} may be {each.dmy:%Y-%m-%d} or {each.mdy:%Y-%m-%d}"
            raise column.error(text, problem, _REMEDY)
    return "mdy" if not_dmy else "dmy"


def _iso(moment: datetime | time, precision: str) -> str:
    if isinstance(moment, time):
        return moment.isoformat("minutes" if precision == "days" else precision)
    return str(moment.date()) if precision == "days" else moment.isoformat(" ", precision)


def _precision(moments: Collection[datetime | time]) -> str:
    if any(moment.microsecond for moment in moments):
        return "microseconds"
    if any(moment.second for moment in moments):
        return "seconds"
    return "minutes" if any(moment.hour or moment.minute for moment in moments) else "days"


def date_texts(column: SheetColumn, choices: Choices, note: Note) -> dict[SheetCell, str]:
    """For the cells that are dates or times. A calendar needs them in one format."""
    moments: dict[SheetCell, datetime | time] = {}
    readings, misfits = {}, []
    for cell in column.distinct:
        if isinstance(cell, datetime | time):
            moments[cell] = cell
        elif isinstance(cell, date):
            moments[cell] = datetime.combine(cell, time())
        elif choices.dates == "serial" and is_serial_date(cell):
            days = float(cell_text(cell).replace(",", "."))
            moments[cell] = _DAY_ZERO + timedelta(seconds=round(days * 86_400))
        elif isinstance(cell, str) and choices.dates != "keep" and _DATE_LIKE.match(cell):
            is_month = choices.date_format and len(cell) == 7 and _ISO.fullmatch(cell)
            if found := _read(cell + "-01" if is_month else cell):
                readings[cell] = found
            elif not _ISO.fullmatch(cell) or len(cell) > len("2031-01"):
                misfits.append(cell)
    if misfits and (moments or readings):
        note(f"{column.where(misfits[0])}: {shorten(misfits[0])} is no date, and stays as it is")
    if readings:
        order = _order(column, readings, choices.dates)
        moments.update((text, getattr(each, order)) for text, each in readings.items())
    if choices.date_format:
        try:
            return {cell: moment.strftime(choices.date_format) for cell, moment in moments.items()}
        except ValueError as error:  # Windows refuses the codes that it does not know.
            raise UsageError(f"{choices.date_format} is no date format: {error}") from error
    precision = _precision(moments.values())
    texts = {cell: _iso(moment, precision) for cell, moment in moments.items()}
    if precision != "days" and len(readings) == len(texts) and all(map(_ISO.fullmatch, readings)):
        return {text: text for text in readings}
    changes = [text for text in readings if text != texts[text]]
    changed = min(changes, key=lambda text: "24:00" not in text, default=None)
    if changed and not choices.dates:
        note(
            f"{column.where(changed)}: dates such as {changed} are written as {texts[changed]}; "
            "for another calendar, say --dates keep or give a --date-format"
        )
    return texts
