"""This rule reports a time slot before or after its calendar."""

from aimms_lsp.model.timeslots import Period, TimeslotFormat, period_of
from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.model._reading import calendar
from aimms_lsp.rules.subjects import ElementNiche, StatementFaults, Word, WordCheck
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.words import unquote

RULE = Rule(
    "outside-calendar",
    WARNING,
    "A time slot lies before the `BeginDate` of its calendar, or after the `EndDate`",
    "AIMMS drops the entry without a word. Only constant dates are checked. A long series that "
    "runs past the calendar is reported once.",
    bad="Sales(m) := DATA { '2032-01' : 7 } ;",
    good="Sales(m) := DATA { '2031-01' : 7 } ;",
    model="""\
Calendar Months {
    Index: m; BeginDate: "2031-01"; EndDate: "2031-12"; TimeslotFormat: "%c%y-%m";
}
Parameter Sales { IndexDomain: m; }""",
)
_SERIES = 5


@RULE.plans(ElementNiche)
def _plan(niche: ElementNiche) -> WordCheck | None:
    model, found = niche.context.model, calendar(niche)
    if not (model and found):
        return None

    period = period_of(model, *found)
    return WordCheck(_outside, (found[0].name, found[1], period)) if period else None


def _outside(word: Word, expected: tuple[str, TimeslotFormat, Period]) -> Fault | None:
    name, slot_format, period = expected
    fields = slot_format.fields(unquote(word.text))
    if fields is None or period.holds(fields):
        return None
    message = f"{shorten(word.text)} lies outside {name}, which runs {period.text}; AIMMS drops it"
    return RULE.fault(word, message)


@RULE.revises(StatementFaults)
def _series(statement: StatementFaults) -> list[Fault]:
    count = sum(fault.rule is RULE for fault in statement.faults)
    if count <= _SERIES:
        return statement.faults
    more = f", and {count - 1:,} more in this statement"
    kept = RULE.only_first(statement.faults)
    return [f._replace(message=f.message + more) if f.rule is RULE else f for f in kept]
