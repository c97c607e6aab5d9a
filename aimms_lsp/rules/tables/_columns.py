"""The rules on columns share where a header stands, and where an entry could go."""

from aimms_lsp.rules.base import Doubt, Fault, Place, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import MisplacedEntry
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import Cell, Header, shorten
from aimms_lsp.syntax.runs import Run

# The tags of faults on entries that have no column.
MISPLACED = "misplaced"
BEYOND = "beyond"
# The tag of a row whose identifier is already in its block.
REPEATED_ROW = "repeated row"
MOVE_FIX = (
    "Unsafe: moves the entry under either column, widening the table if need be, or realigns "
    "the table by order if every row has one entry a column."
)

_PLACES: KeyedCache[tuple[Place, ...]] = KeyedCache()


def header_places(header_run: Run, header: Header, columns: list[int]) -> tuple[Place, ...]:
    """Shared by all the faults that refer to these columns."""

    def places() -> tuple[Place, ...]:
        cells = (header.columns[column].cell for column in columns)
        return tuple(Place(header_run, c.start, c.end, f"column {shorten(c.text)}") for c in cells)

    return _PLACES.recall(header_run, None, places, tuple(columns))


def in_doubt(faults: list[Fault], rule: Rule) -> list[Fault]:
    """Where AIMMS reads as a row what the rule says is none, the user must settle it."""
    return [f._replace(tag=Doubt.INTENT) if f.rule is rule and f.uncertain else f for f in faults]


def moves(entry: MisplacedEntry, choices: list[int]) -> list[Repair]:
    """To those of the columns that are free, the likeliest first."""
    cells, header = entry.row.cells, entry.header
    cell, taken = cells[entry.at], {cell.column for cell in cells}
    complete = len(cells) == len(header.columns) - header.captions
    free = [c for c in choices if c not in taken and header.captions <= c < len(header.columns)]
    by_order = header.captions + entry.at if complete else None
    free.sort(key=lambda column: (column != by_order, -overlap(cell, header, column)))
    repairs = [
        Repair(f"Move {shorten(cell.text)} under {header.name(c)}", False, Action.MOVE, column=c)
        for c in free
    ]
    return [Repair("Realign the table by order", False, Action.REALIGN)] * complete + repairs


def overlap(cell: Cell, header: Header, column: int) -> int:
    """Negative for a distance."""
    return min(cell.right, header.rights[column]) - max(cell.left, header.lefts[column])
