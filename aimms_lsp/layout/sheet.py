"""A block of a table as a grid of texts, free of positions."""

from bisect import bisect_left
from operator import itemgetter

from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import LABEL, Cell, Header, Row
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.widening import Rows, read_block

RULER = lazy(r"[ \t]*![ \t]*-[- \t]*")


class Sheet:
    """`columns` hold the header and then the rows, which stand on `lines`.

    In a DATA TABLE the first column holds the row identifiers. A row in `doubtful` is left blank.
    """

    def __init__(self, header: Header) -> None:
        self.composite = header.composite
        self.has_caption = header.captions > 0
        self.plus = False
        self.lines: list[int] = []
        self.columns: list[list[str]] = [[] for _ in range(len(header.columns) + self.shift)]
        self.doubtful: dict[int, Row] = {}
        # Comments within a row, by line and the column they precede, and all after its last cell.
        self.notes: dict[tuple[int, int], str] = {}
        self.tails: dict[int, str] = {}
        # The lines that are no rows, and those within comments of several lines.
        self.others: dict[int, str] = {}
        self.verbatim: dict[int, str] = {}
        self.obstacle: str | None = None

    @property
    def shift(self) -> int:
        return 0 if self.composite else 1

    @property
    def has_bare_caption(self) -> bool:
        """Whether there is a caption with no entry under it, so that it can head the labels."""
        return self.has_caption and not any(self.columns[1][1:])

    def slot(self, cell: Cell) -> int:
        return 0 if cell.column == LABEL else cell.column + self.shift

    def texts(self, cells: list[Cell]) -> list[str]:
        texts = [""] * len(self.columns)
        for cell in cells:
            texts[self.slot(cell)] = cell.text
        return texts

    def set_row(self, line: int, texts: list[str]) -> None:
        row = bisect_left(self.lines, line)
        for column, text in zip(self.columns, texts, strict=True):
            column[row] = text
        self.doubtful.pop(line, None)


def all_cells(row: Row) -> list[Cell]:
    return [row.label, *row.cells] if row.label else row.cells


def header_cells(header: Header) -> list[Cell]:
    return [column.cell.placed(at) for at, column in enumerate(header.columns)]


def is_doubtful(row: Row) -> bool:
    return row.broken or any(cell.column < 0 for cell in row.cells)


def grid_of(rows: Rows) -> tuple[list[int], list[list[str]]]:
    """The lines of a run's rows, and their texts by column as in a sheet."""
    sheet, bulk = Sheet(rows.header), rows.bulk
    if bulk and bulk.lines:
        sheet.lines = list(bulk.numbers)
        entries = [bulk.column(at) for at in range(len(rows.header.columns))]
        sheet.columns = entries if sheet.composite else [list(bulk.labels), *entries]
    in_bulk = len(sheet.lines)
    for row in (node for parsed in rows.examined.values() for node in parsed.nodes):
        if isinstance(row, Row):
            sheet.lines.append(rows.run.position(row.start).line)
            texts = sheet.texts([] if is_doubtful(row) else all_cells(row))
            for column, text in zip(sheet.columns, texts, strict=True):
                column.append(text)
    if not 0 < in_bulk < len(sheet.lines):
        return sheet.lines, sheet.columns
    in_order = itemgetter(*sorted(range(len(sheet.lines)), key=sheet.lines.__getitem__))
    return list(in_order(sheet.lines)), [list(in_order(column)) for column in sheet.columns]


def read_sheet(section: Section, block: Block, first_line: int, lines: list[str]) -> Sheet:
    """`lines` are the document's, and the section starts on `first_line`."""
    sheet = Sheet(block.header)
    for rows in read_block(block):
        run = rows.run
        start = first_line + section.lines[run]
        taken = set()
        if run.header:
            line = run.position(run.header.start, start).line
            cells = header_cells(run.header)
            sheet.lines.append(line)
            for column, text in zip(sheet.columns, sheet.texts(cells), strict=True):
                column.append(text)
            taken.add(_read_margins(sheet, run, start, cells, lines))
        numbers, columns = grid_of(rows)
        sheet.lines += map(start.__add__, numbers)
        for column, more in zip(sheet.columns, columns, strict=True):
            column += more
        for row in (node for parsed in rows.examined.values() for node in parsed.nodes):
            if isinstance(row, Row):
                line = _read_margins(sheet, run, start, all_cells(row), lines)
                taken.add(line)
                if is_doubtful(row):
                    sheet.doubtful[line] = row
        read_other_lines(sheet, run, start, set(rows.examined), taken, lines)
    return sheet


def read_other_lines(
    sheet: Sheet, run: Run, start: int, candidates: set[int], taken: set[int], lines: list[str]
) -> None:
    for line in (start + number for number in candidates):
        if line not in taken:
            sheet.others[line] = lines[line]
    if not run.is_body:
        for line in range(start + 1, start + run.line_count):
            sheet.verbatim[line] = lines[line]


def _read_margins(sheet: Sheet, run: Run, start: int, cells: list[Cell], lines: list[str]) -> int:
    """Notes what stands on the line of these cells besides them, and returns that line."""
    line, column = run.position(cells[0].start, start)
    text, origin = lines[line], cells[0].start - column
    if line > start and not run.is_body:
        sheet.obstacle = "a row follows a comment of several lines"
    done = 0
    if run.header and text.lstrip(" \t").startswith("+") and text.index("+") < column:
        sheet.plus, done = True, text.index("+") + 1
    for cell in cells:
        if note := text[done : cell.start - origin].strip(" \t"):
            sheet.notes[line, max(sheet.slot(cell), 0)] = note
        if "\t" in note or "\t" in cell.text:
            sheet.obstacle = "a cell, or a comment between cells, holds a tab"
        done = cell.end - origin
    if tail := text[done:].strip(" \t"):
        sheet.tails[line] = tail
    return line
