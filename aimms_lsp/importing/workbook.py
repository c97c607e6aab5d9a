"""This chooses one sheet of a workbook, and reads it."""

from collections.abc import Iterator
from itertools import islice

from aimms_lsp.importing.ods import open_ods
from aimms_lsp.importing.pages import Book, Page, open_archive
from aimms_lsp.importing.sheet import (
    MAX_CELLS,
    MAX_COLUMNS,
    TOO_MANY_CELLS,
    Selection,
    Sheet,
    read_area,
)
from aimms_lsp.importing.xlsx import XlsxReader
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.spelling.problems import DataError, Note, UsageError
from aimms_lsp.spelling.sheet_cells import SheetCell
from aimms_lsp.syntax.nodes import shorten

_GLIMPSE, _OFFERED_SHEETS = 40, 8


def read_workbook(data: bytes, selection: Selection, identifier: str, note: Note) -> Sheet:
    """Without a chosen sheet, takes the only one with a table, or that named `identifier`."""
    is_zip = data.startswith(b"PK")
    try:
        return _read(_open(data, is_zip), selection, identifier, note)
    except (SourceError, DataError, MemoryError):
        raise
    except Exception as error:
        # A damaged part can fail in any way: as a zip file, as XML, or by what it refers to.
        reason = shorten(str(error) or "a part is missing", 100)
        if is_zip:
            raise SourceError(f"is not a sound .xlsx workbook ({reason})") from error
        problem = f"has a password, or is a damaged old .xls workbook ({reason})"
        raise SourceError(f"{problem}; save it as a plain .xlsx") from error


def _open(data: bytes, is_zip: bool) -> Book:
    if not is_zip:
        from aimms_lsp.importing.xls import open_xls

        return open_xls(data)
    archive = open_archive(data)
    if "xl/workbook.bin" in archive.namelist():
        raise SourceError("is an .xlsb workbook; save it as .xlsx or CSV")
    return open_ods(archive) if "content.xml" in archive.namelist() else XlsxReader(archive).book()


def _read(book: Book, selection: Selection, identifier: str, note: Note) -> Sheet:
    if selection.range and not read_area(selection.range):
        selection = _named_range(book, selection, selection.range)
    page = _named(book, selection.sheet) if selection.sheet else _evident(book, identifier, note)
    sheet = Sheet(_rows(page), selection, shorten(page.title) if len(book.pages) > 1 else "")
    sheet.merged = page.merged
    sheet.hidden_rows, sheet.hidden_columns = page.hidden_rows, page.hidden_columns
    return sheet


def _named_range(book: Book, selection: Selection, name: str) -> Selection:
    title = _named(book, selection.sheet).title if selection.sheet else ""
    areas = [area for area in book.areas if not title or area.scope in ("", title)]
    found = [area for area in areas if area.name.lower() == name.lower()]
    if len(found) != 1:
        known = shorten(", ".join(a.name for a in areas if not a.name.startswith("_xl")), 200)
        problem = f"--range {name}: expected cells such as B3:F20, or one named range or table"
        raise UsageError(f"{problem}: {known}" if known else problem)
    cells = found[0].cells
    return selection._replace(
        sheet=found[0].title, range=cells if ":" in cells else f"{cells}:{cells}"
    )


def _named(book: Book, name: str) -> Page:
    for page in book.pages:
        if page.title.strip().lower() == name.strip().lower():
            return page
    if name.isdecimal() and len(name) < 9 and 0 < int(name) <= len(book.pages):
        return book.pages[int(name) - 1]
    raise UsageError(f"--sheet {name}: the sheets are {_titles(book.pages)}")


def _evident(book: Book, identifier: str, note: Note) -> Page:
    pages = [page for page in book.pages if page.is_visible]
    if len(pages) == 1:
        return pages[0]
    widths = {page: _widths(page) for page in pages}
    used = [page for page in pages if widths[page]] or book.pages[:1]
    named = [page for page in used if page.title.lower() == identifier.lower()]
    chosen = (
        named or [page for page in used if sum(width > 1 for width in widths[page]) > 1] or used
    )
    if len(chosen) > 1:
        options = " or ".join(f'`--sheet="{page.title}"`' for page in chosen[:_OFFERED_SHEETS])
        raise DataError("", f"several sheets hold data: {_titles(chosen)}", f"say {options}")
    if len(used) > 1:
        note(f"read the sheet {_titles(chosen)}; choose another with --sheet")
    return chosen[0]


def _widths(page: Page) -> list[int]:
    return list(islice((len(cells) for _, cells in page.read(page) if cells), _GLIMPSE))


def _rows(page: Page) -> Iterator[tuple[int, list[SheetCell]]]:
    count = 0
    for number, cells in page.read(page):
        if (width := max(cells, default=0)) > MAX_COLUMNS:
            raise SourceError(f"row {number} is past the limit of {MAX_COLUMNS:,} columns")
        if (count := count + width) > MAX_CELLS:
            raise SourceError(TOO_MANY_CELLS)
        row: list[SheetCell] = [""] * width
        for column, value in cells.items():
            row[column - 1] = value
        yield number, row


def _titles(pages: list[Page]) -> str:
    return shorten(", ".join(page.title for page in pages), 300)
