"""This is what the readers of all kinds of workbook give: pages of cells, as they are shown."""

import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from io import BytesIO
from typing import NamedTuple

from aimms_lsp.importing.sheet import Area
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import MAX_FILE_SIZE
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.sheet_cells import Share, SheetCell, UnusableCell

DAY_ZERO, MAC_DAY_ZERO = datetime(1899, 12, 30), datetime(1904, 1, 1)
NOT_CALCULATED = UnusableCell(
    "this formula has not been calculated", "open the workbook in a spreadsheet and save it"
)

# Real sheets pack to a tenth or a thirtieth.
_MAX_RATIO, _HARMLESS_SIZE = 200, 8 * 2**20
# Text in quotes, an escaped or padding sign, and a colour or language. `[h]` counts hours.
_DECORATION = lazy(r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\]|s+\])[^\]]*\]|general|am/pm')
# Excel counts a 29 February 1900, so its days before that one are off by one.
_FALSE_LEAP_DAY = 60
# The formats that a workbook names by number alone. Those from 27 differ between Asian countries.
_BUILT_IN = {
    code: shown
    for shown, codes in {
        "0%": (9, 10, 67, 68),
        "ymd": (14, 15, 16, *range(27, 32), *range(34, 37), *range(50, 59), 71, 72, 73, 81),
        "ym": (17, 74),
        "h:mm": (18, 20, 32, 75),
        "h:mm:ss": (19, 21, 33, 45, 76, 78),
        "ymd h:mm": (22, 77),
        "[h]:mm:ss": (46, 79),
        "mm:ss.0": (47, 80),
    }.items()
    for code in codes
}

# The number of a row, and its cells that are not blank by the numbers of their columns.
SparseRows = Iterator[tuple[int, dict[int, SheetCell]]]


@dataclass(eq=False)
class Page:
    """This is one sheet of a workbook. What is merged or hidden is known once it has been read."""

    title: str
    is_visible: bool
    read: Callable[["Page"], SparseRows]
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)


class NamedArea(NamedTuple):
    """This is a named range or a table. `scope` is the page that alone knows the name, if any."""

    name: str
    title: str
    cells: str
    scope: str = ""


class Book(NamedTuple):
    """This is an open workbook."""

    pages: list[Page]
    areas: list[NamedArea]


def open_archive(data: bytes) -> zipfile.ZipFile:
    """No part unpacks to more than the size that it declares, so a bomb shows beforehand."""
    archive = zipfile.ZipFile(BytesIO(data))
    size = sum(part.file_size for part in archive.infolist())
    if size > MAX_FILE_SIZE:
        raise SourceError(f"unpacks to more than the limit of {MAX_FILE_SIZE // 2**20} MB")
    if size > max(_HARMLESS_SIZE, len(data) * _MAX_RATIO):
        raise SourceError(f"unpacks to more than the limit of {_MAX_RATIO} times its size")
    return archive


@lru_cache(maxsize=1024)
def format_signs(code: int, text: str | None) -> str:
    """The signs of a number format that say what it shows."""
    if text is None:
        return _BUILT_IN.get(code, "")
    return _DECORATION.sub("", text.lower()).partition(";")[0]


def shown_number(number: int | float, signs: str, day_zero: datetime) -> SheetCell:
    """A number keeps all its digits, but its format may make it a share, a code or a date."""
    if not signs:
        return number
    if "%" in signs:
        return Share(number)
    if not set(signs).isdisjoint("ymdhs"):
        try:
            return _moment(number, signs, day_zero)
        except OverflowError:
            return UnusableCell(f"{number} is too large for a date", "format the cell as a number")
    if isinstance(number, int) and number >= 0 and len(signs) > 1 and not signs.strip("0"):
        return str(number).zfill(len(signs))
    return number


def _moment(days: float, signs: str, day_zero: datetime) -> SheetCell:
    # Hours that were made by adding 1/24 drift, so they are rounded to what the cell shows.
    seconds = round(days * 86_400, len(signs.partition("s.")[2]))
    span = timedelta(
        seconds=seconds - seconds % 60 if "h" in signs and "s" not in signs else seconds
    )
    is_clock = set(signs).isdisjoint("yd") and not set(signs).isdisjoint("hs")
    if is_clock and span == timedelta(1) and "[" not in signs:
        return "24:00:00" if "s" in signs else "24:00"
    if "[" in signs or span.days < 0 or (is_clock and 0 < span.days < 366):
        return UnusableCell(f"the duration {span} has no unit", "format the cell as a number")
    if not span.days and (is_clock or day_zero == DAY_ZERO):
        return (day_zero + span).time()
    moment = day_zero + span + timedelta(day_zero == DAY_ZERO and span.days < _FALSE_LEAP_DAY)
    is_month = "y" in signs and "m" in signs and "d" not in signs and moment.day == 1
    return f"{moment:%Y-%m}" if is_month else moment
