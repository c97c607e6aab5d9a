"""This reads a workbook in the format of Excel 97 to 2003. Only this module imports xlrd."""

from contextlib import suppress
from functools import partial
from io import StringIO
from typing import Any

import xlrd

from aimms_lsp.importing.pages import (
    DAY_ZERO,
    MAC_DAY_ZERO,
    Book,
    NamedArea,
    Page,
    SparseRows,
    format_signs,
    shown_number,
)
from aimms_lsp.importing.sheet import Area, letters
from aimms_lsp.spelling.literals import clean
from aimms_lsp.spelling.sheet_cells import SheetCell


def open_xls(data: bytes) -> Book:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=StringIO()
    )
    pages = [Page(each.name, not each.visibility, partial(_rows, each)) for each in book.sheets()]
    areas = []
    for name in book.name_obj_list:
        # A name may also stand for a formula.
        with suppress(xlrd.biffh.XLRDError):
            sheet, top, bottom, left, right = name.area2d(clipped=False)
            cells = f"{letters(left + 1)}{top + 1}:{letters(right)}{bottom}"
            scope = pages[name.scope].title if name.scope >= 0 else ""
            areas.append(NamedArea(name.name, sheet.name, cells, scope))
    return Book(pages, areas)


def _rows(sheet: Any, page: Page) -> SparseRows:
    page.merged = [
        Area(top + 1, left + 1, end, right) for top, end, left, right in sheet.merged_cells
    ]
    page.hidden_rows = {at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden}
    page.hidden_columns = [range(at + 1, at + 2) for at, c in sheet.colinfo_map.items() if c.hidden]
    for number, row in enumerate(sheet.get_rows(), 1):
        values = enumerate((_value(sheet.book, cell) for cell in row), 1)
        yield number, {column: value for column, value in values if value != ""}


def _value(book: Any, cell: Any) -> SheetCell:
    if isinstance(cell.value, str):
        return clean(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    code = book.xf_list[cell.xf_index].format_key
    signs = format_signs(code, book.format_map[code].format_str)
    number = int(cell.value) if cell.value.is_integer() and abs(cell.value) < 1e15 else cell.value
    return shown_number(number, signs, MAC_DAY_ZERO if book.datemode else DAY_ZERO)
