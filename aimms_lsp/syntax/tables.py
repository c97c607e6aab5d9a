"""This module parses one line inside a table: a header, a row or a `+`."""

from __future__ import annotations

from aimms_lsp.source.lines import end_of_line
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.cells import COMMENT_END, LINE_END, SEMICOLON, read_cells
from aimms_lsp.syntax.headers import read_composite_header, read_table_header
from aimms_lsp.syntax.nodes import NUMBER, STAR, TUPLE, UNIT, Cell, Header, Row
from aimms_lsp.syntax.oddities import Odd, Oddity
from aimms_lsp.syntax.rows import read_row
from aimms_lsp.syntax.scanner import MAX_REACH, STATEMENT_START, Scanner
from aimms_lsp.syntax.separated import separator_in, split
from aimms_lsp.syntax.state import TOP, Mode, State, Step

_SAMPLE_ROWS = 5
_COMMENT_MARKS = ("!", "#", "%", "//", "-- ")
PLUS = r"\+(?![^\s!;]|\x1a)"
CONTINUATION = lazy(rf"[ \t\f]*+{PLUS}")


def read_table_line(scanner: Scanner, state: State) -> Step:
    oddities, nodes = scanner.parsed.oddities, scanner.parsed.nodes
    reach = 0
    if plus := CONTINUATION.match(scanner.text, scanner.at):
        scanner.take_until(plus.end())
        if state.composite:
            end = scanner.last_end
            oddities.append(Oddity(Odd.PLUS_IN_COMPOSITE, end - 1, end))
        state = State(Mode.HEADER, state.composite)
    if step := _read_separated(scanner, state):
        return step
    ending = COMMENT_END
    while ending == COMMENT_END:
        is_header = not state.header
        cells, ending = read_cells(scanner, state.composite and is_header, is_header)
        if cells and state.header:
            nodes.append(read_row(cells, state.header, oddities))
        elif cells:
            if state.composite:
                header = read_composite_header(cells, oddities)
            else:
                rows, reach = _sample_rows(scanner) if ending == LINE_END else ([], 0)
                header = read_table_header(cells, rows, oddities)
                if not rows and reach == MAX_REACH and len(header.columns) > 1:
                    # Only comments were in sight: a caption must not make every row an error.
                    header = header._replace(captions=1)
            nodes.append(header)
            state = State(Mode.ROWS, state.composite, header)
    if ending != SEMICOLON:
        return Step(state, reach=reach)
    end = scanner.last_end
    below, further = scanner.code_below() if state.header else ("", 0)
    if not state.header:
        oddities.append(Oddity(Odd.SEMICOLON_BEFORE_HEADER, end - 1, end))
    scanner.settle()
    if state.header and below and _goes_on(below, state.header):
        oddities.append(Oddity(Odd.EARLY_SEMICOLON, end - 1, end, ";", "rows"))
        return Step(state, reach=further)
    return Step(TOP, closes=True, reach=further)


def _goes_on(line: str, header: Header) -> bool:
    """Whether a line after a table's `;` is one more of its rows, and no title or statement."""
    if CONTINUATION.match(line):
        return not header.composite
    cells = read_cells(Scanner(line))[0]
    if len(cells) < 2 or header.broken or any(c.text.lower() == "table" for c in cells):
        return False
    oddities: list[Oddity] = []
    row = read_row(cells, header, oddities)
    entries = row.cells[header.composite :]
    fits = not oddities and all(cell.column >= 0 for cell in row.cells)
    is_full = len(row.cells) + bool(row.label) == header.places
    if not entries or any(cell.kind in (TUPLE, UNIT) for cell in entries):
        return False
    if entries[-1].kind in (NUMBER, STAR):
        return fits or is_full or cells[-1].left - cells[-2].right > 1
    return fits and is_full


def _read_separated(scanner: Scanner, state: State) -> Step | None:
    """A line of a CSV file is one oddity, and so are all the rows under such a header."""
    header, at = state.header, scanner.at
    end, after = end_of_line(scanner.text, at)
    line = scanner.text[at:end]
    separator = header.separator if header else ""
    if not separator and ("," in line or ";" in line) and not (header and header.broken):
        separator = separator_in(line, header.places if header else None)
    if (
        not separator
        or not line.strip()
        or line.lstrip().startswith(_COMMENT_MARKS)
        or "/*" in line
    ):
        return None
    tail = split(line, separator)[1]
    code = line[: line.rindex(tail) if tail else None].rstrip()
    start = at - scanner.origin + len(code) - len(code.lstrip())
    stop = at - scanner.origin + len(code)
    if not header:
        new = Header(state.composite, (), (), (), 0, True, start, stop, separator)
        scanner.parsed.nodes.append(new)
        state = State(Mode.ROWS, state.composite, new)
    elif code:
        scanner.parsed.nodes.append(Row(None, None, [], True, start, stop))
    if not (header and header.separator):
        scanner.report(Oddity(Odd.SEPARATED_CELLS, start, stop, detail=separator))
    if tail[:1] == ";":
        scanner.take_until(at + line.rindex(tail) + 1)
        scanner.settle()
        return Step(TOP, closes=True)
    if tail:
        scanner.note_comment(at + line.rindex(tail), end)
    scanner.take_until(after)
    return Step(state)


def _sample_rows(scanner: Scanner) -> tuple[list[list[Cell]], int]:
    """The cells of the next few rows, and how many lines it took to find them."""
    rows: list[list[Cell]] = []
    ending, reach = LINE_END, 0
    for line in scanner.lines_ahead(scanner.at):
        reach += 1
        if ending == COMMENT_END:
            ending = LINE_END if "*/" in line else ending
            continue
        if CONTINUATION.match(line) or STATEMENT_START.match(line):
            return rows, reach
        cells, ending = read_cells(Scanner(line))
        rows += [cells] if cells else []
        if ending == SEMICOLON or len(rows) == _SAMPLE_ROWS:
            return rows, reach
    return rows, min(reach + 1, MAX_REACH)
