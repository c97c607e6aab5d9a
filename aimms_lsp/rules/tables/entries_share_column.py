from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Place, Rule
from aimms_lsp.rules.subjects import FileFindings, MisplacedEntry
from aimms_lsp.rules.tables._columns import MISPLACED, MOVE_FIX, moves, one_for_each_row
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import SHARING, shorten

RULE = Rule(
    "entries-share-column",
    ERROR,
    "Two entries of a row lie under one column identifier",
    "One of them has moved, or a number has a blank in it.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo  1 22
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1    22
;""",
    fix=MOVE_FIX,
    doubt=Doubt.READING,
)

_THOUSANDS = lazy(r"[0-9]{3}(?:[.,][0-9]+)?")


@RULE.on(MisplacedEntry)
def _check(entry: MisplacedEntry) -> Iterator[Fault]:
    cell, header = entry.row.cells[entry.at], entry.header
    if cell.column != SHARING:
        return
    column = header.above(cell.left, cell.right).start
    before = map(entry.row.cells.__getitem__, reversed(range(entry.at)))
    first = next(other for other in before if other.column == column)
    message = f"{shorten(first.text)} and {shorten(cell.text)} both lie under {header.name(column)}"
    adjoining = first.right + 1 == cell.left and first.text[-1].isdigit()
    if adjoining and _THOUSANDS.fullmatch(cell.text):
        message += "; a blank cannot be a thousands separator"
    related = (Place(entry.run, first.start, first.end, "the other entry"),)
    yield RULE.fault(cell, message, *moves(entry, [column + 1]), related=related, tag=MISPLACED)


RULE.revises(FileFindings)(one_for_each_row)
