from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity
from aimms_lsp.syntax.words import is_bare_element

RULE = Rule(
    "fused-entries",
    WARNING,
    "Two numbers touch",
    "A program that writes fixed widths does this when a negative number fills its field. Each "
    "part lies under its own column, so we read two entries.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo   -1.5-22.5
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo  -1.5 -22.5
;""",
    fix="Parts them. Unsafe if they may be one element, such as `2020-2021`.",
)


@RULE.on_oddity(Odd.TOUCHING_NUMBERS)
def _check(seen: Oddity) -> Iterator[Fault]:
    numbers = shorten(" and ".join(seen.detail.split()))
    may_be_element = is_bare_element("".join(seen.detail.split()))
    repair = Repair("Part the numbers", not may_be_element, Action.REFIT)
    yield RULE.fault(seen, f"{numbers} touch; they are read as separate entries", repair)
