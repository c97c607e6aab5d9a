from aimms_lsp.model import constants
from aimms_lsp.rules.base import (
    WARNING,
    Fault,
    Rule,
)
from aimms_lsp.rules.subjects import (
    ElementSlot,
    Word,
    WordCheck,
)
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import (
    shorten,
)

RULE = Rule(
    "calendar-format",
    WARNING,
    "An element of a calendar does not fit its `TimeslotFormat`",
    "A calendar takes no new elements, so such an entry has nowhere to go.",
    bad="Sales(m) := DATA { '2031-3' : 7 } ;",
    good="Sales(m) := DATA { '2031-03' : 7 } ;",
    model='Calendar Months { Index: m; TimeslotFormat: "%c%y-%m"; }\n'
    "Parameter Sales { IndexDomain: m; }",
)


@RULE.plans(ElementSlot)
def _plan(slot: ElementSlot) -> WordCheck | None:
    model, declaration = slot.context.model, slot.domain.set
    root = model.lineage(declaration)[-1] if model and declaration else None
    layout = model and root and root.kind == "calendar" and constants.timeslot_format(model, root)
    return WordCheck(_misfit, (root.name, layout)) if root and layout else None


def _misfit(word: Word, expected: tuple[str, str]) -> Fault | None:
    (name, layout), element = expected, words.unquote(word.text)
    if not element or constants.timeslot_pattern(layout).fullmatch(element):
        return None
    return RULE.fault(word, f"{shorten(word.text)} does not fit {name}: {shorten(layout)}")
