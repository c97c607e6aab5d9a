"""This reads an OpenDocument spreadsheet, in which each cell names the type of its value."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import islice
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from aimms_lsp.importing.pages import (
    DAY_ZERO,
    NOT_CALCULATED,
    Book,
    NamedArea,
    Page,
    SparseRows,
    shown_number,
)
from aimms_lsp.importing.sheet import MAX_COLUMNS, Area
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.literals import clean
from aimms_lsp.spelling.sheet_cells import Share, SheetCell

_OFFICE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text")
)
_MAX_ROWS, _MAX_BLANKS = 2**20, 1000
_DURATION = lazy(r"(-?)PT([0-9]+)H([0-9]+)M([0-9.]+)S")
_ADDRESS = lazy(r"\$?'?(.*?)'?\.([$A-Z0-9]+)(?::.*\.([$A-Z0-9]+))?")


def open_ods(archive: ZipFile) -> Book:
    book = Book([], [])
    for each in _elements(archive):
        name = each.get(f"{_TABLE}name", "")
        if each.tag == f"{_TABLE}table":
            book.pages.append(Page(name, True, partial(_rows, archive, len(book.pages))))
        elif found := _ADDRESS.fullmatch(each.get(f"{_TABLE}cell-range-address", "")):
            title, first, last = found.groups()
            book.areas.append(NamedArea(name, title, f"{first}:{last or first}"))
    return book


def _elements(archive: ZipFile) -> Iterator[Element]:
    """Each is emptied after its turn, so that the file is never held whole."""
    tags = {_TABLE + name for name in ("table", "table-row", "table-column", "named-range")}
    with archive.open("content.xml") as part:
        for _, element in iterparse(part):
            if element.tag in tags:
                yield element
                element.clear()


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _rows(archive: ZipFile, pages_before: int, page: Page) -> SparseRows:
    elements, number, column = _elements(archive), 1, 1
    page.merged, page.hidden_columns = [], []
    list(islice((each for each in elements if each.tag == f"{_TABLE}table"), pages_before))
    for each in elements:
        is_hidden = each.get(f"{_TABLE}visibility", "visible") != "visible"
        if each.tag == f"{_TABLE}table":
            return
        if each.tag == f"{_TABLE}table-column":
            span = range(column, column := column + _count(each, "columns-repeated"))
            page.hidden_columns += [span] * is_hidden
        elif each.tag == f"{_TABLE}table-row":
            span = range(number, number := number + _count(each, "rows-repeated"))
            if cells := _cells(each, span.start, page):
                if number > _MAX_ROWS + 1:
                    raise SourceError(f"has more rows than the limit of {_MAX_ROWS:,}")
                page.hidden_rows.update(span if is_hidden else ())
                yield from ((own, cells) for own in span)


def _cells(row: Element, number: int, page: Page) -> dict[int, SheetCell]:
    cells: dict[int, SheetCell] = {}
    column = 1
    for cell in row:
        span = range(column, column := column + _count(cell, "columns-repeated"))
        if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) != "":
            # One column past the limit is enough for the sheet to be refused.
            cells.update(dict.fromkeys(span[: MAX_COLUMNS + 1], value))
            height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if height * width > 1:
                page.merged.append(
                    Area(number, span.start, number + height - 1, span.start + width - 1)
                )
    return cells


def _value(cell: Element) -> SheetCell:
    kind = cell.get(f"{_OFFICE}value-type")
    text = clean("\n".join(map(_text, cell.iterfind(f"{_TEXT}p"))))
    # A formula that has failed may keep the type of its last result.
    if kind in (None, "string") or (text.startswith(("#", "Err:")) and text.strip("#")):
        return text if text or kind or f"{_TABLE}formula" not in cell.attrib else NOT_CALCULATED
    value = cell.get(f"{_OFFICE}{kind}-value") or cell.attrib[f"{_OFFICE}value"]
    if kind == "boolean":
        return value.upper()
    if kind == "date":
        days = (datetime.fromisoformat(value).replace(tzinfo=None) - DAY_ZERO) / timedelta(1)
        return shown_number(days, "ymd", DAY_ZERO)
    if kind == "time" and (found := _DURATION.fullmatch(value)):
        span = timedelta(hours=int(found[2]), minutes=int(found[3]), seconds=float(found[4]))
        signs = "h:mm" if text.count(":") == 1 else "h:mm:ss"
        return shown_number(span / timedelta(-1 if found[1] else 1), signs, DAY_ZERO)
    if kind == "percentage":
        return Share(float(value))
    if text[:1] == "0" and text.isdigit() and text.lstrip("0") == value:
        return text
    return int(value) if value.lstrip("-").isdigit() else float(value)


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _MAX_BLANKS)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return "\t" if element.tag.endswith("tab") else "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
