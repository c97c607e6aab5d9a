from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.repairs import Action
from aimms_lsp.rules.subjects import BlockFaults, FileFindings, MisplacedEntry, StatementFaults
from aimms_lsp.rules.tables._columns import (
    BEYOND,
    MISPLACED,
    MOVE_FIX,
    header_places,
    moves,
    one_for_each_row,
)
from aimms_lsp.syntax.nodes import STRAY, shorten

RULE = Rule(
    "entry-between-columns",
    ERROR,
    "An entry lies under no column identifier",
    "That includes left of the first column and right of the last. If most rows have more "
    "entries than there are columns, or go on right of the last, "
    "the header lacks an identifier, and there is one "
    "finding. So there is for several misplaced entries of one row.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo      7
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     7
;""",
    fix=MOVE_FIX,
    doubt=Doubt.READING,
)

_LACKS_NAME = ": the header may lack an identifier"


@RULE.on(MisplacedEntry)
def _check(entry: MisplacedEntry) -> Iterator[Fault]:
    cell, header = entry.row.cells[entry.at], entry.header
    if cell.column != STRAY:
        return
    after = header.above(cell.left, cell.right).start
    columns = list(range(max(after - 1, 0), min(after + 1, len(header.columns))))
    names = list(map(header.name, columns))
    is_beyond = after == len(header.columns)
    is_surplus = len(entry.row.cells) > len(header.columns) - header.captions
    if len(names) == 2:
        where = f"between {names[0]} and {names[1]}"
    else:
        where = f"{'right of the last' if is_beyond else 'left of the first'} column, {names[0]}"
    yield RULE.fault(
        cell,
        f"{shorten(cell.text)} lies {where}",
        *moves(entry, columns),
        related=header_places(entry.header_run, header, columns),
        tag=BEYOND if is_beyond or is_surplus else MISPLACED,
    )


@RULE.revises(BlockFaults)
def _blame_the_header(block: BlockFaults) -> list[Fault]:
    """Where most rows go on past the header, the header is the one cause."""
    faults, rows, beyond = block
    first = next((fault for fault in faults if fault.tag == BEYOND), None)
    if not first or beyond < 2 or beyond * 2 <= rows or (beyond == 2 < rows):
        return faults
    repairs = tuple(repair for repair in first.repairs if repair.action is Action.REALIGN)
    cause = "" if repairs else _LACKS_NAME
    first = first._replace(message=f"{first.message}, as in most rows{cause}", repairs=repairs)
    return [*(fault for fault in faults if fault.tag != BEYOND), first]


@RULE.revises(StatementFaults)
def _spare_the_keys(table: StatementFaults) -> list[Fault]:
    """If a composite table lacks the name of an index, all its keys are too short."""
    lacks_name = any(fault.message.endswith(_LACKS_NAME) for fault in table.faults)
    if not (lacks_name and table.section.blocks[0].header.composite):
        return table.faults
    return [fault for fault in table.faults if RULES.families[fault.rule.name] != "keys"]


RULE.revises(FileFindings)(one_for_each_row)
