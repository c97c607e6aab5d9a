from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "missing-semicolon",
    ERROR,
    "A statement is not closed by `;`",
    "At the end of the file it is a warning, since files in use end that way.",
    bad="Budget := 900\nFleet := 4 ;",
    good="Budget := 900 ;\nFleet := 4 ;",
    fix="Safe: adds it.",
    doubt=Doubt.READING,
)

_ADD = Repair("Add the missing ;", True, Action.CLOSE)


@RULE.on_oddity(Odd.NO_SEMICOLON)
def _within_file(seen: Oddity) -> Iterator[Fault]:
    yield RULE.fault(seen, "this statement lacks its ;", _ADD)


@RULE.on_oddity(Odd.NO_FINAL_SEMICOLON)
def _at_end(seen: Oddity) -> Iterator[Fault]:
    yield RULE.fault(seen, "the last statement lacks its ;", _ADD, uncertain=True)
