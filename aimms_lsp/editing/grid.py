"""A grid is a block of a table as columns of texts, with all that stands beside its cells."""

from bisect import bisect_left
from collections.abc import Iterator

from aimms_lsp.data.block_rows import all_cells, examined_rows, header_cells, is_doubtful, row_texts
from aimms_lsp.editing.geometry import ColumnEdges
from aimms_lsp.editing.remarks import RULER, CommentLine, Remark
from aimms_lsp.syntax.nodes import INVALID, LABEL, Cell, Header, Row
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.widening import read_block


class Grid:
    """This is a block free of positions: `columns` hold the header and then the rows, on `lines`.

    In a DATA TABLE the first column holds the row identifiers. A row in `doubtful` is left blank.
    """

    def __init__(self, composite: bool, width: int, has_caption: bool = False) -> None:
        self.composite = composite
        self.has_caption = has_caption
        self.plus = False
        self.lines: list[int] = []
        self.columns: list[list[str]] = [[] for _ in range(width)]
        self.doubtful: dict[int, Row] = {}
        # Comments within a row, by line and the column they precede, and all after its last cell.
        self.notes: dict[tuple[int, int], str] = {}
        self.tails: dict[int, str] = {}
        # The lines that are no rows, and those within comments of several lines.
        self.others: dict[int, str] = {}
        self.verbatim: dict[int, str] = {}
        # Of those and the comments right above the header: which keep to the columns, and the rest.
        self.remarks: dict[int, Remark] = {}
        self.prose: dict[int, CommentLine] = {}
        self.obstacle: str | None = None
        # Every comment, with its line, and the line of each thing that the parser found odd.
        self.comments: list[tuple[int, str]] = []
        self.flaws: list[int] = []

    @staticmethod
    def under(header: Header) -> "Grid":
        width = len(header.columns) + (not header.composite)
        return Grid(header.composite, width, header.captions > 0)

    @staticmethod
    def of(columns: list[list[str]], composite: bool) -> "Grid":
        """Each column starts with its header; that of the row identifiers is blank."""
        grid = Grid(composite, 0)
        grid.columns, grid.lines = columns, list(range(len(columns[0])))
        return grid

    @property
    def shift(self) -> int:
        return 0 if self.composite else 1

    @property
    def has_bare_caption(self) -> bool:
        """Whether there is a caption with no entry under it, so that it can head the labels."""
        return self.has_caption and not any(self.columns[1][1:])

    @property
    def pinned_by(self) -> int | None:
        """The line of a comment that was written for these columns, but cannot move with them."""
        count = len(self.columns) - self.shift - self.has_caption
        return next((line for line, each in self.prose.items() if each.seems_tabular(count)), None)

    def find_remarks(self, edges: ColumnEdges) -> bool:
        width = len(self.columns)
        found = {n: row for n, each in self.prose.items() if (row := each.under(edges, width))}
        self.remarks |= found
        self.prose = {line: each for line, each in self.prose.items() if line not in found}
        return bool(found)

    def slot(self, cell: Cell) -> int:
        return 0 if cell.column == LABEL else cell.column + self.shift

    def texts(self, cells: list[Cell]) -> list[str]:
        texts = [""] * len(self.columns)
        for cell in cells:
            texts[self.slot(cell)] = cell.text
        return texts

    def cells(self, row: int) -> Iterator[tuple[int, str]]:
        """The column and text of each cell that is not blank. The header is row 0."""
        for at, column in enumerate(self.columns, -self.shift):
            if column[row]:
                yield LABEL if at < 0 else at, column[row]

    def set_row(self, line: int, texts: list[str]) -> None:
        row = bisect_left(self.lines, line)
        for column, text in zip(self.columns, texts, strict=True):
            column[row] = text
        self.doubtful.pop(line, None)


def read_grid(section: Section, block: Block, first_line: int, lines: list[str]) -> Grid:
    """`lines` are the document's, and the section starts on `first_line`."""
    grid = Grid.under(block.header)
    for rows in read_block(block):
        run = rows.run
        start = first_line + section.lines[run]
        taken = set()
        if run.header:
            line = run.position(run.header.start, start).line
            cells = header_cells(run.header)
            grid.lines.append(line)
            for column, text in zip(grid.columns, grid.texts(cells), strict=True):
                column.append(text)
            taken.add(_read_margins(grid, run, start, cells or _uncut(run, run.header), lines))
        numbers, columns, _ = row_texts(rows)
        grid.lines += map(start.__add__, numbers)
        for column, more in zip(grid.columns, columns, strict=True):
            column += more
        for row in examined_rows(rows):
            row = row if row.label or row.cells else row._replace(cells=_uncut(run, row))
            line = _read_margins(grid, run, start, all_cells(row), lines)
            taken.add(line)
            if is_doubtful(row):
                grid.doubtful[line] = row
        for at, tail in rows.bulk.tails.items() if rows.bulk else ():
            assert rows.bulk
            line = start + rows.bulk.numbers[at]
            grid.tails[line] = tail.strip(" \t")
            grid.comments.append((line, tail))
        for parsed in rows.examined.values():
            grid.comments += ((run.position(c.start, start).line, c.text) for c in parsed.comments)
            grid.flaws += (run.position(odd.start, start).line for odd in parsed.oddities)
        read_other_lines(grid, run, start, set(rows.examined), taken, lines)
    if not block.header.broken and (comments := _comment_lines(grid, first_line, lines)):
        grid.prose = {line: CommentLine(lines[line]) for line in comments}
        grid.find_remarks(ColumnEdges.of(block.header))
    return grid


def _uncut(run: Run, node: Header | Row) -> list[Cell]:
    """A line that the parser has not cut into cells."""
    return [Cell(INVALID, run.text[node.start : node.end], node.start, node.end, 0, 0)]


def _comment_lines(grid: Grid, first_line: int, lines: list[str]) -> list[int]:
    """Those between a `+` and a header belong to that header."""
    found = []
    for line in range(grid.lines[0] - 1, first_line, -1) if not grid.plus else ():
        if lines[line].lstrip(" \t")[:1] not in ("", "!"):
            break
        found.append(line)
    for line, text in sorted((grid.others | grid.verbatim).items()):
        if line not in grid.verbatim and text.lstrip(" \t")[:1] in ("+", ";"):
            break
        found.append(line)
    return [n for n in sorted(found) if lines[n].strip() and not RULER.fullmatch(lines[n])]


def read_other_lines(
    grid: Grid, run: Run, start: int, candidates: set[int], taken: set[int], lines: list[str]
) -> None:
    for line in (start + number for number in candidates):
        if line not in taken:
            grid.others[line] = lines[line]
    if not run.is_body:
        for line in range(start + 1, start + run.line_count):
            grid.verbatim[line] = lines[line]


def _read_margins(grid: Grid, run: Run, start: int, cells: list[Cell], lines: list[str]) -> int:
    """Notes what stands on the line of these cells besides them, and returns that line."""
    line, column = run.position(cells[0].start, start)
    text, origin = lines[line], cells[0].start - column
    if line > start and not run.is_body:
        grid.obstacle = "a row follows a comment of several lines"
    done = 0
    if run.header and text.lstrip(" \t").startswith("+") and text.index("+") < column:
        grid.plus, done = True, text.index("+") + 1
    for cell in cells:
        if note := text[done : cell.start - origin].strip(" \t"):
            grid.notes[line, max(grid.slot(cell), 0)] = note
        if "\t" in note or "\t" in cell.text:
            grid.obstacle = "a cell, or a comment between cells, holds a tab"
        done = cell.end - origin
    if tail := text[done:].strip(" \t"):
        grid.tails[line] = tail
    return line
