"""This rule reports an element that does not fit the format of its calendar."""

from typing import TYPE_CHECKING

from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.model._reading import calendar
from aimms_lsp.rules.subjects import ElementSlot, Word, WordCheck
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.words import unquote

if TYPE_CHECKING:
    from aimms_lsp.model.timeslots import SlotFormat

RULE = Rule(
    "calendar-format",
    WARNING,
    "An element of a calendar does not fit its `TimeslotFormat`, or is no day at all",
    "A calendar takes no new elements, so such an entry has nowhere to go. Leading zeros may be "
    "left out. If the file is read under a `Convention` with a format of its own, that one holds.",
    bad="Sales(m) := DATA { '03/2031' : 7 } ;",
    good="Sales(m) := DATA { '2031-03' : 7 } ;",
    model='Calendar Months { Index: m; TimeslotFormat: "%c%y-%m"; }\n'
    "Parameter Sales { IndexDomain: m; }",
)


@RULE.plans(ElementSlot)
def _plan(slot: ElementSlot) -> WordCheck | None:
    found = calendar(slot)
    return WordCheck(_misfit, (found[0].name, found[1])) if found else None


def _misfit(word: Word, expected: "tuple[str, SlotFormat]") -> Fault | None:
    (name, slot_format), element = expected, unquote(word.text)
    fields = slot_format.fields(element)
    if element and fields is None:
        return RULE.fault(
            word, f"{shorten(word.text)} does not fit {name}: {shorten(slot_format.text)}"
        )
    if fields and not slot_format.is_a_day(fields):
        return RULE.fault(word, f"{shorten(word.text)} is not in {name}: there is no such day")
    return None
