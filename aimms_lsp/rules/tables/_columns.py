"""The rules on columns share where a header stands, and where an entry could go."""

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Place, Related, Rule, plural
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import FileFindings, MisplacedEntry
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

_SHOWN = 10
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


def rests_on_column(finding: Finding) -> bool:
    """Whether it is a warning that may only be there because a cell is in the wrong column."""
    is_about_cell = RULES.families[finding.rule] in ("values", "model", "elements")
    return finding.severity != ERROR and is_about_cell


def one_for_each_row(file: FileFindings) -> list[Finding]:
    """Several misplaced entries of a row have one cause. History, if it speaks, says more."""
    told = {f.start.line for f in file.findings if RULES.families[f.rule] == "history"}
    displaced = {f.start.line for f in file.findings if f.tag in (MISPLACED, BEYOND)}
    groups: dict[object, list[Finding]] = {}
    for at, finding in enumerate(file.findings):
        if finding.start.line in displaced and rests_on_column(finding):
            continue
        is_folded = finding.tag in (MISPLACED, BEYOND) and finding.start.line not in told
        groups.setdefault((finding.start.line,) if is_folded else at, []).append(finding)
    return list(map(_for_the_row, groups.values()))


def _for_the_row(findings: list[Finding]) -> Finding:
    first, *others = findings
    if not others:
        return first
    more = plural(len(others), "more entry", "more entries")
    realign = tuple(repair for repair in first.repairs if repair.action is Action.REALIGN)
    return first._replace(
        message=f"{first.message}, with {more} of this row misplaced",
        related=(*first.related, *(Related(f.start, f.end, f.message) for f in others[:_SHOWN])),
        repairs=realign or first.repairs,
    )


def moves(entry: MisplacedEntry, choices: list[int]) -> list[Repair]:
    """To those of the columns that are free, the likeliest first."""
    cells, header = entry.row.cells, entry.header
    cell, taken = cells[entry.at], entry.taken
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
