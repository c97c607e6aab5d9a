from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Doubt, Fault, Rule
from aimms_lsp.rules.repairs import Action, Placement, Repair
from aimms_lsp.rules.subjects import RunCheck, TableBlock, TableLines
from aimms_lsp.rules.tables._columns import header_places
from aimms_lsp.source.lines import TAB_SIZE, has_odd_widths, screen_width
from aimms_lsp.syntax.nodes import Cell, Header, Row, shorten
from aimms_lsp.syntax.runs import Run

RULE = Rule(
    "misleading-width",
    WARNING,
    "On screen an entry stands under another column than it is read in",
    "We count each character as one position, but an editor draws a Chinese or Japanese one twice "
    "as wide, and a combining accent with no width at all. A row with all its entries is not "
    "reported. `format` and `export` refuse the table until it is settled.",
    bad="Cost(i,j) := DATA TABLE\n          Lyon  Gent\n  北京市朝阳区     7\n;",
    good="Cost(i,j) := DATA TABLE\n          Lyon        Gent\n  北京市朝阳区                 7\n;",
    fix="Unsafe: moves the entries to the columns that they seem to stand in.",
    doubt=Doubt.INTENT,
)


@RULE.plans(TableBlock)
def _plan(table: TableBlock) -> RunCheck:
    run, header = table.block.runs[0], table.block.header
    if not has_odd_widths(run.text):
        return RunCheck(_rows, (run, header))
    lefts, rights = zip(*(_on_screen(run, column.cell) for column in header.columns), strict=True)
    return RunCheck(_rows, (run, header._replace(lefts=lefts, rights=rights)))


def _on_screen(run: Run, cell: Cell) -> tuple[int, int]:
    left = 0
    for piece in run.text[run.starts[run.position(cell.start).line] : cell.start].split("\t"):
        stop = left + screen_width(piece)
        left = stop - stop % TAB_SIZE + TAB_SIZE
    return stop, stop + max(screen_width(cell.text), 1)


def _rows(lines: TableLines, expected: tuple[Run, Header]) -> Iterator[Fault]:
    (header_run, drawn), run, header = expected, lines.run, lines.header
    every_row = drawn.rights != header.rights
    if not (every_row or has_odd_widths(run.text)):
        return
    for row in lines.rows(unless=lambda _, cells: all(cells)):
        if every_row or has_odd_widths(lines.line_of(row)):
            yield from _row(run, row, header_run, drawn)


def _row(run: Run, row: Row, header_run: Run, drawn: Header) -> Iterator[Fault]:
    cells = row.cells
    if len(cells) + bool(row.label) >= drawn.places or any(cell.column < 0 for cell in cells):
        return
    seen = [drawn.above(*_on_screen(run, cell)) for cell in cells]
    for cell, columns in zip(cells, seen, strict=True):
        if len(columns) == 1 and columns[0] != cell.column:
            message = (
                f"{shorten(cell.text)} seems to stand under {drawn.name(columns[0])}, but counting "
                f"each character as one position, it is under {drawn.name(cell.column)}"
            )
            related = header_places(header_run, drawn, sorted((columns[0], cell.column)))
            yield RULE.fault(cell, message, *_by_eye(run, cells, seen), related=related)
            return


def _by_eye(run: Run, cells: list[Cell], seen: list[range]) -> list[Repair]:
    columns = [each[0] for each in seen if len(each) == 1]
    if len(set(columns)) < len(cells):
        return []
    starts = (run.position(cell.start) for cell in cells)
    placements = tuple(
        Placement(line, start, start + len(cell.text), column)
        for (line, start), cell, column in zip(starts, cells, columns, strict=True)
    )
    return [
        Repair(
            "Move the entries to where they seem to be", False, Action.PLACE, placements=placements
        )
    ]
