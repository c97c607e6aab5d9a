"""This reads one sheet of an .xlsx workbook. Only this module imports openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import cache
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE, STRIP_RE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from aimms_lsp.importing.sheet import (
    MAX_CELLS,
    TOO_MANY_CELLS,
    Area,
    Selection,
    Sheet,
    filled,
    read_area,
)
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import MAX_FILE_SIZE
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.literals import clean
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import Cell, Share, UnusableCell
from aimms_lsp.syntax.nodes import shorten

# Real sheets pack to a tenth or a thirtieth.
_MAX_RATIO, _HARMLESS_SIZE = 200, 8 * 2**20
_GLIMPSE = 40
_NOT_CALCULATED = UnusableCell(
    "this formula has not been calculated", "open the workbook in a spreadsheet and save it"
)
_WANTS_CALCULATION = lazy(r'fullCalcOnLoad="(?:1|true)"')
_ESCAPED = lazy(r"_x(00[01][0-9A-F])_")


def read_workbook(data: bytes, selection: Selection, identifier: str, note: Note) -> Sheet:
    """Without a chosen sheet, takes the only one with a table, or that named `identifier`."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _Workbook(data).read(selection, identifier, note)
    except (SourceError, DataError, MemoryError):
        raise
    except Exception as error:
        # openpyxl passes on whatever a damaged part makes it run into.
        reason = shorten(str(error.__cause__ or error), 100)
        raise SourceError(f"is not a sound .xlsx workbook ({reason})") from error


def _refuse_unfit(archive: zipfile.ZipFile, packed: int) -> None:
    """No part unpacks to more than the size that it declares, so a bomb shows beforehand."""
    size = sum(part.file_size for part in archive.infolist())
    if size > MAX_FILE_SIZE:
        raise SourceError(f"unpacks to more than the limit of {MAX_FILE_SIZE // 2**20} MB")
    if size > max(_HARMLESS_SIZE, packed * _MAX_RATIO):
        raise SourceError(f"unpacks to more than the limit of {_MAX_RATIO} times its size")
    if not {"xl/workbook.bin", "content.xml"}.isdisjoint(archive.namelist()):
        raise SourceError("is an .xlsb or .ods workbook; save it as .xlsx or CSV")


class _Parser(WorkSheetParser):
    """This reads the XML of a sheet.

    The public readers of openpyxl show neither merged cells nor a formula beside its value,
    unless they hold the whole workbook in memory twice.
    """

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        # A formula whose result is "" has that type, and no value either.
        cell["is_formula"] = element.find(FORMULA_TAG) is not None and element.get("t") != "str"
        return cell


class _Workbook:
    """This is an open workbook, from which a sheet can be chosen and read."""

    def __init__(self, data: bytes) -> None:
        archive = zipfile.ZipFile(io.BytesIO(data))
        _refuse_unfit(archive, len(data))
        self._book: Any = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        # Libraries that cannot calculate store 0 for a formula, and ask the spreadsheet to.
        main = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
        self._zero_is_void = bool(_WANTS_CALCULATION.search(main.decode("latin-1")))
        self._format = cache(self._number_format)

    def read(self, selection: Selection, identifier: str, note: Note) -> Sheet:
        if selection.range and not read_area(selection.range):
            selection = self._named_range(selection, selection.range)
        page = self._named(selection.sheet) if selection.sheet else self._evident(identifier, note)
        parser = self._parser(page)
        name = shorten(page.title) if len(self._book.worksheets) > 1 else ""
        sheet = Sheet(self._rows(parser), selection, name)
        for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
            sheet.merged.append(Area(merge.min_row, merge.min_col, merge.max_row, merge.max_col))
        sheet.hidden_rows = {int(n) for n, row in parser.row_dimensions.items() if _is_hidden(row)}
        sheet.hidden_columns = [
            range(int(columns["min"]), int(columns["max"]) + 1)
            for columns in filter(_is_hidden, parser.column_dimensions.values())
        ]
        return sheet

    def _named_range(self, selection: Selection, name: str) -> Selection:
        pages = [self._named(selection.sheet)] if selection.sheet else self._book.worksheets
        places = [
            place
            for scope in (self._book, *pages)
            for known, definition in scope.defined_names.items()
            if known.lower() == name.lower()
            for place in definition.destinations
        ]
        if len(places) != 1:
            raise UsageError(f"--range {name}: expected cells such as B3:F20, or one named range")
        title, cells = places[0]
        cells = cells if ":" in cells else f"{cells}:{cells}"
        return selection._replace(sheet=title.replace("''", "'"), range=cells)

    def _named(self, name: str) -> Any:
        pages = self._book.worksheets
        for page in pages:
            if page.title.strip().lower() == name.strip().lower():
                return page
        if name.isdecimal() and len(name) < 9 and 0 < int(name) <= len(pages):
            return pages[int(name) - 1]
        raise UsageError(f"--sheet {name}: the sheets are {_titles(pages)}")

    def _evident(self, identifier: str, note: Note) -> Any:
        pages = [page for page in self._book.worksheets if page.sheet_state == "visible"]
        if len(pages) == 1:
            return pages[0]
        widths = {page: self._widths(page) for page in pages}
        used = [page for page in pages if widths[page]] or self._book.worksheets[:1]
        named = [page for page in used if page.title.lower() == identifier.lower()]
        chosen = named or [p for p in used if sum(width > 1 for width in widths[p]) > 1] or used
        if len(chosen) > 1:
            problem = f"several sheets hold data: {_titles(chosen)}"
            raise DataError("", problem, "choose one with --sheet")
        if len(used) > 1:
            note(f"read the sheet {_titles(chosen)}; choose another with --sheet")
        return chosen[0]

    def _widths(self, page: Any) -> list[int]:
        widths = (filled(row) for _, row in self._rows(self._parser(page)))
        return list(islice(filter(None, widths), _GLIMPSE))

    def _parser(self, page: Any) -> Any:
        book = self._book
        formats = book._date_formats, book._timedelta_formats
        return _Parser(page._get_source(), page._shared_strings, True, book.epoch, *formats)

    def _rows(self, parser: Any) -> Iterator[tuple[int, list[Cell]]]:
        count = 0
        for number, cells in parser.parse():
            used = {c["column"]: v for c in cells if (v := self._value(c)) != ""}
            width = max(used, default=0)
            if (count := count + width) > MAX_CELLS:
                raise SourceError(TOO_MANY_CELLS)
            row: list[Cell] = [""] * width
            for column, value in used.items():
                row[column - 1] = value
            yield number, row

    def _number_format(self, style: int) -> str:
        styles = self._book._cell_styles
        code = styles[style].numFmtId if style < len(styles) else 0
        custom = code - BUILTIN_FORMATS_MAX_SIZE
        text = self._book._number_formats[custom] if custom >= 0 else BUILTIN_FORMATS.get(code, "")
        return STRIP_RE.sub("", text.replace("\\%", "").partition(";")[0]).lower()

    def _value(self, cell: dict[str, Any]) -> Cell:
        value: Cell | timedelta | None = cell["value"]
        if cell["is_formula"] and (value is None or (value == 0 and self._zero_is_void)):
            return _NOT_CALCULATED
        if value is None:
            return ""
        if isinstance(value, str):
            return clean(_ESCAPED.sub(lambda found: chr(int(found[1], 16)), value))
        if isinstance(value, bool):
            return "TRUE" if value else "FALSE"
        if isinstance(value, timedelta):
            return UnusableCell(f"the duration {value} has no unit", "format the cell as a number")
        shown = self._format(cell["style_id"] or 0)
        if isinstance(value, datetime) and "y" in shown and "m" in shown and "d" not in shown:
            return f"{value:%Y-%m}" if value.day == 1 else value
        if isinstance(value, int | float) and "%" in shown:
            return Share(value)
        if isinstance(value, int) and value >= 0 and len(shown) > 1 and not shown.strip("0"):
            return str(value).zfill(len(shown))
        return value


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


def _titles(pages: list[Any]) -> str:
    return shorten(", ".join(page.title for page in pages), 300)
