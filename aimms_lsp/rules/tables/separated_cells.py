from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import StatementFaults
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "separated-cells",
    ERROR,
    "The cells of a table are parted by commas or semicolons",
    "AIMMS reads a table by position, not as a CSV file. One finding for each table. For a whole "
    "file, see `aimms-lsp import`.",
    bad="COMPOSITE TABLE\nd,Stock\nOslo,40\nGent,25\n;",
    good="COMPOSITE TABLE\n  d     Stock\n  Oslo     40\n  Gent     25\n;",
    fix="Unsafe: reads the rows by their separators, quotes what needs it, and lays them out.",
    doubt=Doubt.READING,
)


@RULE.on_oddity(Odd.SEPARATED_CELLS)
def _check(seen: Oddity) -> Iterator[Fault]:
    name = "commas" if seen.detail == "," else "semicolons"
    message = f"these cells are parted by {name}, but AIMMS goes by position"
    yield RULE.fault(seen, message, Repair("Lay out the cells", False, Action.REREAD))


@RULE.revises(StatementFaults)
def _once_for_the_table(table: StatementFaults) -> list[Fault]:
    return RULE.only_first(table.faults)
