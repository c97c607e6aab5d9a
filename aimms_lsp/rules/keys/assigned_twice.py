from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Finding, Related, Rule
from aimms_lsp.rules.subjects import LostValue
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "assigned-twice",
    WARNING,
    "A later statement gives an entry another value",
    "The earlier value is lost. It holds for scalars, for the entries of lists and tables in any "
    "mix, and for a set that is listed again without some members. Of a list or table, the first "
    "such entry is shown. Keys with ranges are not compared, nor are the statements of a model.",
    bad="Budget := 900 ;\nFleet := 4 ;\nBudget := 950 ;",
    good="Budget := 950 ;\nFleet := 4 ;",
)


@RULE.searches(LostValue)
def _check(lost: LostValue) -> Iterator[Finding]:
    later, earlier = lost.later, lost.earlier
    message = (
        f"{shorten(later.reference)} is given {shorten(later.value)} here, "
        f"but {shorten(earlier.value)} on line {earlier.start.line + 1}"
    )
    if not later.value:
        lacking = f"without some members from line {earlier.start.line + 1}"
        message = f"{shorten(later.reference)} is given anew, {lacking}"
    related = Related(earlier.start, earlier.end, "first given here")
    yield RULE.finding(later.start, later.end, message, related=(related,))
