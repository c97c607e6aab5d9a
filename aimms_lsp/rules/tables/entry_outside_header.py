from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import OutlyingEntries, StatementFaults
from aimms_lsp.rules.tables._columns import BEYOND, MISPLACED, header_places
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "entry-outside-header",
    WARNING,
    "An entry misses its column identifier, but lies under a wider entry above",
    "Files in use have such entries, so an entry seems to widen its column for the rows below. "
    "The table then loads only as long as that row stays. One finding for each table.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo  12345
  Riga      7
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo  12345
  Riga     7
;""",
    fix="Safe: moves the entries under their identifier, once the table has no misplaced entry.",
)


@RULE.on(OutlyingEntries)
def _check(entries: OutlyingEntries) -> Iterator[Fault]:
    cell, header = entries.cells[0], entries.header
    message = (
        f"{shorten(cell.text)} misses its header {header.name(cell.column)}, and belongs to that "
        "column only because an entry above is wider"
    )
    repair = Repair("Move the entries under their headers", True, Action.GATHER)
    related = header_places(entries.header_run, header, [cell.column])
    yield RULE.fault(cell, message, repair, related=related, tag=len(entries.cells))


@RULE.revises(StatementFaults)
def _once_for_the_table(table: StatementFaults) -> list[Fault]:
    own = [fault for fault in table.faults if fault.rule is RULE]
    others = [fault for fault in table.faults if fault.rule is not RULE]
    first, count = own[0], sum(fault.tag for fault in own if isinstance(fault.tag, int))
    first = first._replace(tag=count)
    if count > 1:
        first = first._replace(message=f"{first.message} ({count:,} entries in this table)")
    # Where other entries have moved, the widened columns are no safe guide.
    is_adrift = any(fault.tag in (MISPLACED, BEYOND) for fault in others)
    return [*others, first._replace(repairs=()) if is_adrift else first]
