"""This writes a block of a table in the one way that `format` has for it."""

from aimms_lsp.editing.geometry import GAP, ColumnEdges, Piece, is_amount
from aimms_lsp.editing.grid import Grid
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.source.lines import TAB_SIZE, has_odd_widths, screen_width

BLANKS = " " * GAP
_NUMBER_CHARACTERS = str.maketrans("", "", "0123456789.+-eE")


def indentation(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))].expandtabs(TAB_SIZE)


def tidy(line: str) -> str:
    return (indentation(line) + line.lstrip(" \t")).rstrip(" \t")


def holds_numbers(cells: list[str], joined: str) -> bool:
    """One alignment for a whole column keeps every entry under its header."""
    if not joined.translate(_NUMBER_CHARACTERS):
        return True
    return all(is_amount(cell) for cell in set(cells) if cell)


def _wide_gap(columns: list[list[str]]) -> str:
    """One in which no entry of a row with blanks can seem, on screen, to reach another column."""
    rows = list(zip(*columns, strict=True))

    def drift(row: tuple[str, ...]) -> int:
        return sum(abs(screen_width(cell) - len(cell)) for cell in row)

    most = max((drift(row) + drift(rows[0]) for row in rows[1:] if "" in row), default=0)
    return BLANKS.ljust(most)


class AlignedBlock:
    """This is a block with the width and side of each column. `margin` indents its head."""

    def __init__(self, grid: Grid, margin: str) -> None:
        self._grid, self._margin = grid, margin
        self._lines = [*grid.lines, *grid.remarks]
        # What is written side by side: the grid's columns, and those of comments between cells.
        self._columns: list[list[str]] = []
        self._flush_right: list[bool] = []
        self._places: list[int] = []
        noted = {slot for _, slot in grid.notes}
        is_captioned, is_odd = grid.has_bare_caption and 1 not in noted, False
        for slot, column in enumerate(grid.columns):
            if slot in noted:
                self._columns.append([grid.notes.get((line, slot), "") for line in self._lines])
                self._flush_right.append(False)
            entries = "".join(column[1:])
            is_odd = is_odd or has_odd_widths(entries) or has_odd_widths(column[0])
            if is_captioned and slot == 1:
                self._columns[-1][0] = column[0]
            else:
                self._columns.append(column + [each.texts[slot] for each in grid.remarks.values()])
                self._flush_right.append(slot > 0 and holds_numbers(column[1:], entries))
            self._places.append(len(self._columns) - 1)
        self._gap = _wide_gap(self._columns) if is_odd else BLANKS
        self._widths = [max(map(len, column)) for column in self._columns]
        self._lefts = [len(margin + BLANKS)]
        for width in self._widths:
            self._lefts.append(self._lefts[-1] + width + len(self._gap))

    def left(self, slot: int, text: str) -> int:
        """Where a text starts in a column of the grid."""
        at = self._places[slot]
        return self._lefts[at] + self._flush_right[at] * (self._widths[at] - len(text))

    def headers(self) -> ColumnEdges:
        first = self._grid.shift + self._grid.has_bare_caption
        names = enumerate((column[0] for column in self._grid.columns[first:]), first)
        pieces = [Piece(name, self.left(slot, name)) for slot, name in names]
        return ColumnEdges.over(pieces, self._grid.composite)

    def lines(self) -> dict[int, str]:
        grid, margin, columns = self._grid, self._margin, self._columns
        sides = zip(self._flush_right, self._widths, strict=True)
        template = margin + BLANKS + self._gap.join(f"%{'' if r else '-'}{w}s" for r, w in sides)
        rows = [(template % row).rstrip(" ") for row in zip(*columns, strict=True)]
        laid_out = dict(zip(self._lines, rows, strict=True))
        marks = {line: remark.mark for line, remark in grid.remarks.items()}
        for line, mark in (marks | {grid.lines[0]: "+" * grid.plus}).items():
            laid_out[line] = margin + mark + laid_out[line][len(margin + mark) :]
        width = self._lefts[-1] - len(self._gap)
        tails = {line: remark.tail for line, remark in grid.remarks.items() if remark.tail}
        for line, tail in (tails | grid.tails).items():
            row = laid_out[line]
            laid_out[line] = f"{row} {tail}" if tail[0] == ";" else row.ljust(width) + BLANKS + tail
        dashes = (("-" if c[0] else " ") * w for c, w in zip(columns, self._widths, strict=True))
        ruler = f"{margin}! {self._gap.join(dashes)}"
        rest = {}
        for line, text in grid.others.items():
            stripped = text.strip(" \t")
            if RULER.fullmatch(text):
                rest[line] = ruler
            else:
                rest[line] = margin + stripped if stripped[:1] in (";", "+") else tidy(text)
        return rest | grid.verbatim | laid_out


def render(grid: Grid, margin: str) -> dict[int, str]:
    """The text of each line of a block whose statement is indented by `margin`."""
    block = AlignedBlock(grid, margin)
    # A comment that only now stands in the columns would be laid out next time.
    while grid.prose and grid.find_remarks(block.headers()):
        block = AlignedBlock(grid, margin)
    return block.lines()
