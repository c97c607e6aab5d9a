from collections.abc import Iterator

from aimms_lsp.model import timeslots
from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Rule
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import FileFindings
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "needs-quotes",
    ERROR,
    "An element with blanks or punctuation stands unquoted",
    "Only letters, digits, `_`, `+` and `-` may go unquoted, and dates and times.",
    bad="Stock(d) := DATA { Le Havre : 12 } ;",
    good="Stock(d) := DATA { 'Le Havre' : 12 } ;",
    fix="Safe: quotes it. Unsafe where the words may be two elements, or a string. For "
    "`2030.0` it is unsafe, and writes `2030`.",
    doubt=Doubt.READING,
)


@RULE.on_oddity(Odd.UNQUOTED_ELEMENT, Odd.UNQUOTED_WORDS)
def _unquoted(seen: Oddity) -> Iterator[Fault]:
    quoted = words.quote(words.unquote(seen.text))
    if whole := words.WHOLE_DECIMAL.fullmatch(seen.text):
        # In quotes it would be another element than the integer that was meant.
        message = f"{shorten(seen.text)} is no element; as an integer it reads {shorten(whole[1])}"
        choices = (
            Repair(f"Write {shorten(text)}", False, text=text) for text in (whole[1], quoted)
        )
        yield RULE.fault(seen, message, *choices)
        return
    repair = Repair(f"Write {shorten(quoted)}", seen.kind is Odd.UNQUOTED_ELEMENT, text=quoted)
    yield RULE.fault(seen, f"{shorten(seen.text)} needs single quotes to be one element", repair)


@RULE.revises(FileFindings)
def _allow_timeslots(file: FileFindings) -> list[Finding]:
    """The parser knows the usual spellings of a date; the model knows its own."""
    patterns = timeslots.calendar_patterns(file.context.model) if file.context.model else []

    def is_timeslot(finding: Finding) -> bool:
        text = file.document.line(finding.start.line)[finding.start.column : finding.end.column]
        return any(pattern.fullmatch(text) for pattern in patterns)

    return [f for f in file.findings if not (patterns and f.rule == RULE.name and is_timeslot(f))]
