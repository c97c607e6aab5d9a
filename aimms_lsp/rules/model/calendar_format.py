"""This rule reports an element that does not fit the format of its calendar."""

from aimms_lsp.model.declarations import Declaration
from aimms_lsp.model.timeslots import TimeslotFormat, slot_starts
from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.model._reading import calendar
from aimms_lsp.rules.subjects import ElementNiche, Word, WordCheck
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.words import unquote

RULE = Rule(
    "calendar-format",
    WARNING,
    "An element of a calendar does not fit its `TimeslotFormat`, or starts no time slot",
    "A calendar takes no new elements, so such an entry has nowhere to go. Leading zeros may be "
    "left out. If the file is read under a `Convention` with a format of its own, that one holds.",
    bad="Sales(m) := DATA { '03/2031' : 7 } ;",
    good="Sales(m) := DATA { '2031-03' : 7 } ;",
    model='Calendar Months { Index: m; TimeslotFormat: "%c%y-%m"; }\n'
    "Parameter Sales { IndexDomain: m; }",
)
_Starts = tuple[tuple[str, int], ...]


@RULE.plans(ElementNiche)
def _plan(niche: ElementNiche) -> WordCheck | None:
    model, found = niche.context.model, calendar(niche)
    if not (model and found):
        return None

    starts = tuple(slot_starts(model, *found).items())
    return WordCheck(_misfit, (*found, starts))


def _misfit(word: Word, expected: tuple[Declaration, TimeslotFormat, _Starts]) -> Fault | None:
    (owner, slot_format, starts), element = expected, unquote(word.text)
    name = owner.name
    fields = slot_format.fields(element)
    if element and fields is None:
        message = f"{shorten(word.text)} does not fit {name}: {shorten(slot_format.text)}"
        return RULE.fault(word, message)
    if fields and not slot_format.is_a_day(fields):
        return RULE.fault(word, f"{shorten(word.text)} is not in {name}: there is no such day")
    if fields and any(fields.get(letter, start) != start for letter, start in starts):
        cause = f"its unit is {shorten(owner.code('unit'))}, and no slot starts then"
        return RULE.fault(word, f"{shorten(word.text)} is not in {name}: {cause}")
    return None
