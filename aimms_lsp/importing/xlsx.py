"""This reads the XML of an .xlsx workbook, and of that only the cells and their number formats.

Tags are known without their namespaces, in which alone Strict Open XML differs.
"""

import posixpath
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import cache, partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from aimms_lsp.importing.pages import (
    DAY_ZERO,
    MAC_DAY_ZERO,
    NOT_CALCULATED,
    Book,
    NamedArea,
    Page,
    SparseRows,
    format_signs,
    shown_number,
)
from aimms_lsp.importing.sheet import column_number, letters, read_area
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.literals import clean
from aimms_lsp.spelling.sheet_cells import SheetCell

_ESCAPED = lazy(r"_x([0-9A-Fa-f]{4})_")
_YES = ("1", "true")
_column_number = cache(column_number)


def _tag(name: str) -> str:
    return name.rpartition("}")[2]


def _unescaped(text: str) -> str:
    return clean(_ESCAPED.sub(lambda found: chr(int(found[1], 16)), text))


def _rich_text(element: Element) -> str:
    """The runs of a text, without the hints at how it is pronounced."""
    parts = (part for run in element if _tag(run.tag) != "rPh" for part in run.iter())
    return _unescaped("".join(part.text or "" for part in parts if _tag(part.tag) == "t"))


class XlsxReader:
    """This opens the parts that all sheets share, and reads a sheet when it is asked for."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self._strings: list[str] = []
        self._signs: list[str] = []
        self._day_zero, self._zero_is_void = DAY_ZERO, False

    def book(self) -> Book:
        main = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        links, book = self._links(main), Book([], [])
        for kind, path in links.values():
            if kind == "sharedStrings":
                self._strings = [_rich_text(each) for _, each in self._elements(path, "si")]
            elif kind == "styles":
                self._read_styles(path)
        titles = []
        for tag, each in self._elements(main, "workbookPr", "calcPr", "sheet", "definedName"):
            name = each.get("name", "")
            if each.get("date1904") in _YES:
                self._day_zero = MAC_DAY_ZERO
            # Libraries that cannot calculate store 0 for a formula, and ask the spreadsheet to.
            self._zero_is_void |= each.get("fullCalcOnLoad") in _YES
            if tag == "sheet":
                titles.append(name)
                link = next((value for key, value in each.items() if key.endswith("}id")), "")
                kind, path = links.get(link, ("", ""))
                if kind == "worksheet":
                    is_visible = each.get("state", "visible") == "visible"
                    book.pages.append(Page(name, is_visible, partial(self._rows, path)))
                    book.areas.extend(self._tables(path, name))
            elif tag == "definedName":
                title, _, cells = (each.text or "").rpartition("!")
                title = title[1:-1].replace("''", "'") if title[:1] == "'" else title
                scope = titles[int(own)] if (own := each.get("localSheetId")) else ""
                book.areas.append(NamedArea(name, title, cells, scope))
        return book

    def _elements(self, path: str, *tags: str) -> Iterator[tuple[str, Element]]:
        """Each is emptied after its turn, so that a large part is never held whole."""
        with self._archive.open(self._parts.get(path.lower(), path)) as part:
            for _, element in iterparse(part):
                if (tag := _tag(element.tag)) in tags:
                    yield tag, element
                    element.clear()

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        own = posixpath.join(folder, "_rels", f"{name}.rels")
        if path and own.lower() not in self._parts:
            return {}
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for _, link in self._elements(own, "Relationship")
        }

    def _read_styles(self, path: str) -> None:
        own: dict[int, str | None] = {}
        for tag, group in self._elements(path, "numFmts", "cellXfs"):
            codes = [int(each.get("numFmtId", 0)) for each in group]
            if tag == "numFmts":
                own = dict(zip(codes, (each.get("formatCode") for each in group), strict=True))
            else:
                self._signs = [format_signs(code, own.get(code)) for code in codes]

    def _tables(self, sheet_path: str, title: str) -> Iterator[NamedArea]:
        """A table is named without its row of totals, as in a formula."""
        for kind, path in self._links(sheet_path).values():
            for _, table in self._elements(path, "table") if kind == "table" else ():
                if area := read_area(table.get("ref", "")):
                    bottom = area.bottom - int(table.get("totalsRowCount", 0))
                    cells = f"{letters(area.left)}{area.top}:{letters(area.right)}{bottom}"
                    yield NamedArea(table.get("displayName", ""), title, cells)

    def _rows(self, path: str, page: Page) -> SparseRows:
        number = 0
        page.merged, page.hidden_columns = [], []
        for tag, each in self._elements(path, "row", "col", "mergeCell"):
            is_hidden = each.get("hidden") in _YES
            if tag == "row":
                number = int(float(each.get("r", number + 1)))
                if is_hidden:
                    page.hidden_rows.add(number)
                yield number, self._cells(each)
            elif tag == "col" and is_hidden:
                page.hidden_columns.append(
                    range(int(each.attrib["min"]), int(each.attrib["max"]) + 1)
                )
            elif ":" in each.get("ref", "") and (area := read_area(each.attrib["ref"])):
                page.merged.append(area)

    def _cells(self, row: Element) -> dict[int, SheetCell]:
        cells, column = {}, 0
        for cell in row:
            column = _column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
            if len(cell) and (value := self._value(cell)) != "":
                cells[column] = value
        return cells

    def _value(self, cell: Element) -> SheetCell:
        kind, parts = cell.get("t", "n"), {_tag(part.tag): part for part in cell}
        if "is" in parts:
            return _rich_text(parts["is"])
        text = parts["v"].text or "" if "v" in parts else ""
        # A formula whose result is "" has that type, and no value either.
        if "f" in parts and kind != "str" and (not text or (text == "0" and self._zero_is_void)):
            return NOT_CALCULATED
        if not text or kind in ("str", "e", "inlineStr"):
            return _unescaped(text)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return "TRUE" if text in _YES else "FALSE"
        style = int(cell.get("s") or 0)
        signs = self._signs[style] if style < len(self._signs) else ""
        if kind == "d":
            return shown_number(self._days(text), signs or "ymd", self._day_zero)
        number = int(text) if text.lstrip("-").isdigit() else float(text)
        return shown_number(number, signs, self._day_zero)

    def _days(self, text: str) -> float:
        """Strict Open XML writes a date as text."""
        if "-" in text[:5]:
            moment = datetime.fromisoformat(text).replace(tzinfo=None)
        else:
            moment = datetime.combine(self._day_zero, time.fromisoformat(text), None)
        return (moment - self._day_zero) / timedelta(1)
