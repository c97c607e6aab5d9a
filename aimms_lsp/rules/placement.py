"""Entries that do not stand under exactly one column."""

from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, WARNING, Hit, Place, Rule, plural
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import (
    INVALID,
    SHARING,
    STRADDLING,
    Cell,
    Fault,
    Header,
    Repair,
    Row,
    shorten,
)
from aimms_lsp.syntax.runs import Run

_TABLE = "Cost(i,j) := DATA TABLE\n        Lyon  Gent\n{}\n;"
_MOVE = (
    "Unsafe: moves the entry under either column, widening the table if need be, or realigns "
    "the table by order if every row has one entry a column."
)

RULES = (
    Rule(
        "entry-straddles-columns",
        ERROR,
        "An entry lies under two or more column identifiers",
        "A column spans the first to the last position of its identifier, and an entry must "
        "overlap exactly one.",
        _TABLE.format("  Oslo     1234"),
        _TABLE.format("  Oslo  1234"),
        _MOVE,
    ),
    Rule(
        "entry-between-columns",
        ERROR,
        "An entry lies under no column identifier",
        "That includes left of the first column and right of the last. If most rows go on right "
        "of the last column, the header lacks an identifier, and there is one finding.",
        _TABLE.format("  Oslo      7"),
        _TABLE.format("  Oslo     7"),
        _MOVE,
    ),
    Rule(
        "entry-outside-header",
        WARNING,
        "An entry misses its column identifier, but lies under a wider entry above",
        "Files in use have such entries, so an entry seems to widen its column for the rows below. "
        "The table then loads only as long as that row stays. One finding for each table.",
        _TABLE.format("  Oslo  12345\n  Riga      7"),
        _TABLE.format("  Oslo  12345\n  Riga     7"),
        "Safe: moves the entries under their identifier, once the table has no misplaced entry.",
    ),
    Rule(
        "entries-share-column",
        ERROR,
        "Two entries of a row lie under one column identifier",
        "One of them has slipped, or a number has a blank in it.",
        _TABLE.format("  Oslo  1 22"),
        _TABLE.format("  Oslo     1    22"),
        _MOVE,
    ),
    Rule(
        "fused-entries",
        WARNING,
        "Two numbers touch",
        "A program that writes fixed widths does this when a negative number fills its field. Each "
        "part lies under its own column, so we read two entries.",
        _TABLE.format("  Oslo   -1.5-22.5"),
        _TABLE.format("  Oslo  -1.5 -22.5"),
        "Safe: parts them.",
    ),
)

MISPLACED = frozenset(rule.name for rule in RULES if rule.severity == ERROR)
_THOUSANDS = lazy(r"[0-9]{3}(?:[.,][0-9]+)?")


def header_places(header_run: Run, header: Header, columns: list[int]) -> tuple[Place, ...]:
    """Shared by all the faults that refer to these columns."""
    known: dict[tuple[int, ...], tuple[Place, ...]] = header_run.memo.setdefault("places", {})
    if (key := tuple(columns)) not in known:
        cells = (header.columns[column].cell for column in columns)
        known[key] = tuple(
            Place(header_run, c.start, c.end, f"column {shorten(c.text)}") for c in cells
        )
    return known[key]


def is_beyond(cell: Cell, header: Header) -> bool:
    return cell.column < 0 and cell.left >= header.rights[-1]


def misplaced_entries(
    run: Run, row: Row, header_run: Run, header: Header
) -> Iterator[tuple[Cell, Hit]]:
    taken = {cell.column: cell for cell in row.cells}
    complete = len(row.cells) == len(header.columns) - header.captions
    for order, cell in enumerate(row.cells):
        # A misspelt entry has been reported, and its width says little.
        if cell.column >= 0 or cell.kind == INVALID:
            continue
        above = header.above(cell.left, cell.right)
        near = range(max(above.start - 1, 0), min(above.stop + 1, len(header.columns)))
        if cell.column == SHARING:
            rule, message = "entries-share-column", _sharing(taken[above.start], cell, header)
            other = taken[above.start]
            related = (Place(run, other.start, other.end, "the other entry"),)
            choices = [above.start + 1]
        else:
            choices = list(above[:3] or near)
            rule, message = _outside(cell, header, choices, len(above))
            related = header_places(header_run, header, choices)  # type: ignore[assignment]
        free = [c for c in choices if c not in taken and header.captions <= c < len(header.columns)]
        by_order = header.captions + order if complete else None
        free.sort(key=lambda column: (column != by_order, -_overlap(cell, header, column)))
        repairs = [
            Repair(f"Move {shorten(cell.text)} under {header.name(c)}", False, "move", column=c)
            for c in free
        ]
        if complete:
            repairs.insert(0, Repair("Realign the table by order", False, "realign"))
        yield cell, Hit(run, Fault(rule, cell.start, cell.end, message, tuple(repairs)), related)


def _overlap(cell: Cell, header: Header, column: int) -> int:
    """Negative for a distance."""
    return min(cell.right, header.rights[column]) - max(cell.left, header.lefts[column])


def _sharing(first: Cell, second: Cell, header: Header) -> str:
    both = f"{shorten(first.text)} and {shorten(second.text)}"
    message = f"{both} both lie under {header.name(first.column)}"
    adjoining = first.right + 1 == second.left and first.text[-1].isdigit()
    if adjoining and _THOUSANDS.fullmatch(second.text):
        return message + "; a blank cannot be a thousands separator"
    return message


def _outside(cell: Cell, header: Header, columns: list[int], overlapped: int) -> tuple[str, str]:
    text, names = shorten(cell.text), [header.name(column) for column in columns]
    if cell.column == STRADDLING:
        if overlapped == 2:
            return "entry-straddles-columns", f"{text} lies under both {names[0]} and {names[1]}"
        last = names.pop() if overlapped == 3 else f"{overlapped - 3} more"
        return "entry-straddles-columns", f"{text} lies under {', '.join(names)} and {last}"
    if len(names) == 2:
        where = f"between {names[0]} and {names[1]}"
    elif is_beyond(cell, header):
        where = f"right of the last column, {names[0]}"
    else:
        where = f"left of the first column, {names[0]}"
    return "entry-between-columns", f"{text} lies {where}"


def outside_header(run: Run, cell: Cell, header_run: Run, header: Header, count: int) -> Hit:
    message = (
        f"{shorten(cell.text)} misses its header {header.name(cell.column)}, and belongs to that "
        "column only because an entry above is wider"
    )
    if count > 1:
        message += f" ({plural(count, 'entry', 'entries')} in this table)"
    repair = Repair("Move the entries under their headers", True, "refit")
    fault = Fault("entry-outside-header", cell.start, cell.end, message, (repair,))
    return Hit(run, fault, header_places(header_run, header, [cell.column]))


def without_repair_if_adrift(hit: Hit, others: list[Hit]) -> Hit:
    """Where other entries have slipped, the widened columns are no safe guide."""
    adrift = any(other.fault.rule in MISPLACED for other in others)
    return hit._replace(fault=hit.fault._replace(repairs=())) if adrift else hit


def beyond_last_column(hits: list[Hit], rows_beyond: int, rows: int) -> list[Hit]:
    """Where most rows go on past the header, the header is the one cause."""
    if rows_beyond < 2 or rows_beyond * 2 <= rows or (rows_beyond == 2 < rows):
        return hits
    first = hits[0]
    message = f"{first.fault.message}, as in most rows: the header may lack an identifier"
    repairs = tuple(repair for repair in first.fault.repairs if repair.action == "realign")
    if repairs:
        message = f"{first.fault.message}, as in most rows"
    return [first._replace(fault=first.fault._replace(message=message, repairs=repairs))]
