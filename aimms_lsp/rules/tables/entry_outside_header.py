from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import OutlyingEntries, StatementFaults
from aimms_lsp.rules.tables._columns import BEYOND, MISPLACED, header_places, overlap
from aimms_lsp.syntax.nodes import Header, Row, shorten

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
    fix="Safe: moves the entries under their identifier, once the table has no misplaced entry. "
    "Unsafe if one is nearer to another column that its row leaves blank.",
)


@RULE.on(OutlyingEntries)
def _check(entries: OutlyingEntries) -> Iterator[Fault]:
    cell, header = entries.cells[0], entries.header
    message = (
        f"{shorten(cell.text)} misses its header {header.name(cell.column)}, and belongs to that "
        "column only because an entry above is wider"
    )
    is_safe = not any(_may_have_moved(row, header) for row in entries.rows)
    repair = Repair("Move the entries under their headers", is_safe, Action.GATHER)
    related = header_places(entries.header_run, header, [cell.column])
    yield RULE.fault(cell, message, repair, related=related, tag=len(entries.cells))


def _may_have_moved(row: Row, header: Header) -> bool:
    """Whether an entry is nearer to a column that the row leaves blank than to its own."""
    taken = {cell.column for cell in row.cells}
    return any(
        overlap(cell, header, other) > overlap(cell, header, cell.column)
        for cell in row.cells
        for other in (cell.column - 1, cell.column + 1)
        if cell.column >= 0
        and header.captions <= other < len(header.columns)
        and other not in taken
    )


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
    first = first._replace(repairs=min((each.repairs for each in own), key=lambda r: r[0].safe))
    return [*others, first._replace(repairs=()) if is_adrift else first]
