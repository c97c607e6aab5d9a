"""This reads CSV and TSV files, as spreadsheets and scripts of any country save them."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import groupby, islice

from aimms_lsp.importing.exported import is_export_header
from aimms_lsp.importing.header_rows import is_header
from aimms_lsp.importing.sheet import MAX_CELLS, TOO_MANY_CELLS, Selection, Sheet
from aimms_lsp.source.encoding import FALLBACK, STRAY, Encoding, SourceError, decode
from aimms_lsp.source.lines import split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.spelling.literals import clean
from aimms_lsp.spelling.numbers import is_number
from aimms_lsp.spelling.problems import DataError, Note
from aimms_lsp.spelling.sheet_cells import SheetCell
from aimms_lsp.syntax.nodes import shorten

# Of those that fit a file equally well, the first is least likely to be text.
_DELIMITERS = "\t;,|"
_SAMPLE_SIZE, _SAMPLE_ROWS = 1_000_000, 200
_SEP_LINE = lazy(r'(?i)"?sep=([^\r\n"])"?[,;\t]*(?:\r\n?|\n)')
_LINE = lazy(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_BEYOND_ASCII = lazy(r"[^\x00-\x7f]")
_WORD = lazy(r"[^\s,;\"]{0,20}[^\x00-\x7f][^\s,;\"]{0,20}")


def read_delimited(
    data: bytes, selection: Selection, encoding: str | None, delimiter: str | None, note: Note
) -> Sheet:
    text = _decode(data, encoding, note)
    # Excel does not count this line as a row.
    if declared := _SEP_LINE.match(text):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    sample = text[:_SAMPLE_SIZE]
    delimiter = delimiter or max(_DELIMITERS, key=lambda each: _fit(sample, each))
    if not selection.range and text.count(delimiter) + text.count("\n") > MAX_CELLS:
        raise SourceError(f"{TOO_MANY_CELLS}; choose a part with --range")
    if _lacks_corner(sample, delimiter):
        note("row 1 is one cell short, as R writes it, and is taken to head the columns from B on")
        text = delimiter + text
    sheet = Sheet(_rows(text, delimiter), selection)
    sheet.delimiter = delimiter
    return sheet


def code_page_guess(text: str, encoding: Encoding) -> tuple[int, str] | None:
    """Gives the line of the first word that may be in another code page, and a note about it."""
    if not (first := encoding.name == FALLBACK and _BEYOND_ASCII.search(text)):
        return None
    word = _WORD.search(text, max(first.start() - 20, 0)) or first
    note = f"read as Windows-1252; if {shorten(word[0])} is wrong, name the --encoding"
    return len(split_lines(text[: first.start()])), note


def _decode(data: bytes, chosen: str | None, note: Note) -> str:
    text, encoding = decode(data, chosen)
    if text[:4096].count("\0") > 64 or text.startswith("%PDF"):
        raise SourceError("is neither text nor an .xlsx workbook")
    if text.lstrip()[:5].lower() in ("<html", "<?xml", "<!doc", "<tabl"):
        raise SourceError("is a web page or XML; open it in a spreadsheet and save it as .xlsx")
    if stray := STRAY.search(text):
        line = len(split_lines(text[: stray.start()]))
        problem = f"the byte 0x{ord(stray[0]) & 0xFF:X} is not UTF-8, as the other text is"
        raise DataError(f"line {line}", problem, "mend it, or name the --encoding")
    if guess := not chosen and code_page_guess(text, encoding):
        note(f"line {guess[0]}: {guess[1]}")
    return text.rstrip("\x1a")


def _reader(text: str, delimiter: str, trim: bool = True) -> Iterator[list[str]]:
    lines = (line[0] for line in _LINE.finditer(text))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=trim, strict=True)


def _fit(sample: str, delimiter: str) -> int:
    """The longest series of rows that this delimiter splits."""
    splits = []
    with suppress(csv.Error):
        for row in islice(_reader(sample, delimiter), _SAMPLE_ROWS):
            if "".join(row).strip():
                splits.append(len(row) > 1)
    longest = max((len(list(run)) for split, run in groupby(splits) if split), default=0)
    # In a single column, a cell may well hold a delimiter; a comma there has quotes around it.
    return longest if longest * 2 >= len(splits) or longest > 1 else -(delimiter != ",")


def _lacks_corner(sample: str, delimiter: str) -> bool:
    """R puts nothing above the names of the rows, so that every row is longer than the header."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(_reader(sample, delimiter), _SAMPLE_ROWS))
    # The sample may end within a row.
    header, *body = (rows[:-1] if len(sample) == _SAMPLE_SIZE else rows) or [[]]
    if not (header and body and body[0] and all(header)):
        return False
    body = list(filter(None, body))
    names = {row[0] for row in body}
    if {len(row) for row in body} != {len(header) + 1} or len(names - {""}) < len(body):
        return False
    # A title may be one cell short by chance.
    if is_header(list(body[0]), list(body[1:]), is_expected=len(header) < 3):
        return False
    if all(line[0].startswith('"') for line in islice(_LINE.finditer(sample), 2)):
        return len(header) > 1 or is_number(body[0][1])
    # Without R's quotes, it may also be a remark, a last delimiter, or a decimal comma.
    is_split = delimiter == "," and all(row[-1].isdigit() and "." not in row[-2] for row in body)
    return len(header) > 1 and not is_split and any(is_number(row[-1]) for row in body)


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[SheetCell]]]:
    number = 0
    try:
        # Our own export is exact: a blank at the end of a text is part of it.
        exact = is_export_header(next(_reader(text[:_SAMPLE_SIZE], delimiter), []))
        # The cache also lets equal texts share their memory.
        tidy = lru_cache(maxsize=2**16)(str if exact else clean)
        for number, row in enumerate(_reader(text, delimiter, not exact), 1):
            yield number, list(map(tidy, row))
    except csv.Error as error:
        if "field limit" in str(error):
            problem = f"a quote is not closed within {csv.field_size_limit():,} characters"
            problem += ", or a cell is longer than that"
        elif "end of data" in str(error):
            problem = "a quote is not closed"
        else:
            problem = "text follows the closing quote of a cell"
        remedy = "a quote within a quoted cell is written twice"
        raise DataError(f"row {number + 1}", problem, remedy) from error
