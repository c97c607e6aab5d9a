"""This rule reports a header that stands among the rows of a table."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.data.samples import table_sample
from aimms_lsp.rules.base import ERROR, Doubt, Fault, Place, Rule, alone_on_line
from aimms_lsp.rules.repairs import Action, Repair, with_mark
from aimms_lsp.rules.subjects import RunCheck, StatementFaults, TableBlock, TableLines
from aimms_lsp.rules.tables._columns import BEYOND, MISPLACED, REPEATED_ROW, in_doubt
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import code_of
from aimms_lsp.syntax.nodes import ELEMENT, RANGE, TUPLE, Cell, Header, Row
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.words import is_number

RULE = Rule(
    "repeated-header",
    ERROR,
    "A header stands among the rows of a table",
    "That happens when files are joined. A DATA TABLE takes a new header only after a `+`. It is "
    "a warning if AIMMS can read the line as a row.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
        Lyon  Gent
  Riga     3     4
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
  Riga     3     4
;""",
    fix="Safe: drops a header that repeats the first in the same positions. Unsafe: adds the `+` "
    "before any other.",
    doubt=Doubt.READING,
)

# The tag of a header that the rows below it belong to.
_STARTS_BLOCK = "starts a block"
_WHOLE_NUMBER = lazy(r"[0-9]{1,18}")


class _Expected(NamedTuple):
    """This is the header's run, and whether the table's values are numbers or stars."""

    run: Run
    has_no_words: bool


@RULE.plans(TableBlock)
def _plan(table: TableBlock) -> RunCheck:
    block = table.block
    values = [] if block.header.composite else table_sample(block).values[:20]
    numbers = sum(text == "*" or is_number(text) for text in values)
    return RunCheck(_rows, _Expected(block.runs[0], numbers * 2 > len(values)))


def _rows(lines: TableLines, expected: _Expected) -> Iterator[Fault]:
    header = lines.header
    names = [column.cell for column in header.columns]
    rows = [] if header.composite else list(lines.broken_rows())
    # A header that can pass for a row starts as the first one does.
    if header.captions or header.composite:
        word = names[-1 if header.composite else 0].text
        rows += (row for row in lines.rows_with(word, names[0].text) if row not in rows)
    for row in rows:
        cells, line = all_cells(row), lines.line_of(row)
        related = (Place(expected.run, header.start, header.end, "the first header"),)
        is_same = [cell.text.lower() for cell in cells] == [name.text.lower() for name in names]
        if is_same and [cell.left for cell in cells] == list(header.lefts):
            rest = line[len(code_of(line)) :]
            repair = Repair("Drop the repeated header", True, Action.REWRITE, rest)
            message = "this line repeats the header, as where two tables were joined"
            yield RULE.fault(row, message, repair, uncertain=True, related=related)
        elif is_same and header.composite:
            message = "this line repeats the header: end the table above it, and start a new one"
            yield RULE.fault(row, message, uncertain=True, related=related, tag=_STARTS_BLOCK)
        elif is_same or _is_other_header(row, header, expected.has_no_words):
            repair = Repair("Start a new block with +", False, Action.REWRITE, _with_plus(line))
            message = "this line seems to be another header, which needs a + in front"
            yield RULE.fault(row, message, repair, uncertain=True, tag=_STARTS_BLOCK)


def _with_plus(line: str) -> str:
    return with_mark("+", line) if line.startswith("  ") else "+\n" + line


def _is_other_header(row: Row, header: Header, has_no_words: bool) -> bool:
    """Whether its cells are less like the table's values than like the column identifiers."""
    cells = row.cells
    if header.composite or not cells or len({cell.text.lower() for cell in cells}) < len(cells):
        return False
    if row.label and row.label.text != header.columns[0].cell.text:
        return False
    if all(cell.kind in (ELEMENT, TUPLE, RANGE) for cell in cells):
        return has_no_words
    return _go_on_counting([column.cell for column in header.columns[header.captions :]], cells)


def _go_on_counting(names: list[Cell], cells: list[Cell]) -> bool:
    """As `2033 2034` does after `2031 2032`."""
    texts = [cell.text for cell in (*names[-2:], *cells)]
    if len(cells) < 2 or not all(map(_WHOLE_NUMBER.fullmatch, texts)):
        return False
    numbers = list(map(int, texts))
    return len({after - before for before, after in pairwise(numbers)}) == 1


@RULE.revises(StatementFaults)
def _only_the_cause(table: StatementFaults) -> list[Fault]:
    """Below another header, rows may recur, and stand in other places."""
    faults = alone_on_line(table.faults, lambda fault: fault.rule is RULE)
    section, unplaced = table.section, (MISPLACED, BEYOND, REPEATED_ROW)

    def place(fault: Fault) -> tuple[int, int]:
        assert fault.run
        return section.lines[fault.run], fault.start

    starts = {
        section.block_of(fault.run): place(fault)
        for fault in reversed(faults)
        if fault.tag == _STARTS_BLOCK and fault.run
    }

    def is_effect(fault: Fault) -> bool:
        start = starts.get(section.block_of(fault.run)) if fault.run else None
        return start is not None and fault.tag in unplaced and place(fault) > start

    return in_doubt([fault for fault in faults if not is_effect(fault)], RULE)
