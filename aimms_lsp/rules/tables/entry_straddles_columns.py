from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.subjects import FileFindings, MisplacedEntry
from aimms_lsp.rules.tables._columns import (
    MISPLACED,
    MOVE_FIX,
    header_places,
    moves,
    one_for_each_row,
)
from aimms_lsp.syntax.nodes import STRADDLING, shorten

RULE = Rule(
    "entry-straddles-columns",
    ERROR,
    "An entry lies under two or more column identifiers",
    "A column spans the first to the last position of its identifier, and an entry must overlap "
    "exactly one.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1234
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo  1234
;""",
    fix=f"{MOVE_FIX} Only an editor offers that where two values may have run together.",
    doubt=Doubt.READING,
)


@RULE.on(MisplacedEntry)
def _check(entry: MisplacedEntry) -> Iterator[Fault]:
    cell, header = entry.row.cells[entry.at], entry.header
    if cell.column != STRADDLING:
        return
    above = header.above(cell.left, cell.right)
    columns = list(above[:3])
    names = list(map(header.name, columns))
    if len(above) == 2:
        under = f"both {names[0]} and {names[1]}"
    else:
        last = names.pop() if len(above) == 3 else f"{len(above) - 3} more"
        under = f"{', '.join(names)} and {last}"
    related = header_places(entry.header_run, header, columns)
    message = f"{shorten(cell.text)} lies under {under}"
    repairs = moves(entry, columns)
    if _may_be_two(entry, columns):
        message += "; it may be two values that have run together"
        repairs = [repair._replace(on_request=True) for repair in repairs]
    yield RULE.fault(cell, message, *repairs, related=related, tag=MISPLACED)


def _may_be_two(entry: MisplacedEntry, columns: list[int]) -> bool:
    """Whether the row has nothing else for these columns, and the entry fills a field of theirs."""
    cells, header = entry.row.cells, entry.header
    cell = cells[entry.at]
    is_short = len(cells) < len(header.columns) - header.captions
    if not (is_short and entry.taken.isdisjoint(columns)):
        return False
    return cell.right >= header.rights[columns[-1]] or cell.left <= header.lefts[columns[0]]


RULE.revises(FileFindings)(one_for_each_row)
