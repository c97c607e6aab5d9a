from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Rule
from aimms_lsp.rules.keys import dimension_mismatch
from aimms_lsp.rules.repairs import Action, Repair, writing
from aimms_lsp.rules.subjects import File, FileFindings, StatementFaults
from aimms_lsp.rules.syntax._split_headers import split_names
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.lexicon import WRAPPED
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "needs-quotes",
    ERROR,
    "An element with blanks or punctuation stands unquoted",
    "Only letters, digits, `_`, `+` and `-` may go unquoted, and dates and times. In a header, "
    "AIMMS reads `New York` as two columns. If the entries suggest one, that is a warning, and "
    "`format` leaves the table alone.",
    bad="Stock(d) := DATA { Le Havre : 12 } ;",
    good="Stock(d) := DATA { 'Le Havre' : 12 } ;",
    fix="Safe: quotes a name. Unsafe where the words may be two elements or a string, or have "
    "odd marks. Unsafe too: writes `2030` for `2030.0`, `'Oslo'` for `Oslo'`, and `14` "
    "for Python's `np.int64(14)`.",
    doubt=Doubt.READING,
)

# Words, with what names have between them. Other marks, and decimals, may mean something else,
# and so may the `REM` of a batch file.
_WORD = r"[\w+\u0300-\u036f-]++"
_NAME = lazy(
    r"(?=\w)(?!(?i:rem) |.*[0-9][.,][0-9])"
    rf"{_WORD}(?:(?:\. ?| ?[&/] ?|[ '’]){_WORD}| ?\([\w -]++\))*"
)
_WRAPPED = lazy(WRAPPED)
_LOST_OPENING = lazy(r"""([^'"‘“]*\w\)?)(['"’])""")


@RULE.on_oddity(Odd.UNQUOTED_ELEMENT, Odd.UNQUOTED_WORDS)
def _unquoted(seen: Oddity) -> Iterator[Fault]:
    quoted = words.quote(words.unquote(seen.text))
    if other := _other_cause(seen.text):
        cause, text = other
        yield RULE.fault(
            seen, f"{shorten(seen.text)} {cause}; write {shorten(text)}", writing(text)
        )
        return
    if whole := words.WHOLE_DECIMAL.fullmatch(seen.text):
        # In quotes it would be another element than the integer that was meant.
        message = f"{shorten(seen.text)} is no element; as an integer it reads {shorten(whole[1])}"
        yield RULE.fault(seen, message, writing(whole[1]), writing(quoted))
        return
    is_one = seen.kind is Odd.UNQUOTED_ELEMENT and _NAME.fullmatch(seen.text) is not None
    repair = writing(quoted, safe=is_one)
    yield RULE.fault(seen, f"{shorten(seen.text)} needs single quotes to be one element", repair)


def _other_cause(text: str) -> tuple[str, str] | None:
    """What is wrong, and what was meant, where quotes around it all would invent an element."""
    if _WRAPPED.fullmatch(text):
        constant = text[1:] if text[1] == "'" else text.partition("(")[2][:-1]
        return "is how Python prints a value", constant
    if lost := _LOST_OPENING.fullmatch(text):
        return "lacks its opening quote", '"' + text if lost[2] == '"' else f"'{lost[1]}'"
    return None


@RULE.revises(StatementFaults)
def _mind_the_dimension(statement: StatementFaults) -> list[Fault]:
    """Where the keys do not fit, the words may well be the elements of a tuple."""
    if all(fault.rule is not dimension_mismatch.RULE for fault in statement.faults):
        return statement.faults
    return [
        fault._replace(repairs=tuple(repair._replace(safe=False) for repair in fault.repairs))
        if fault.rule is RULE
        else fault
        for fault in statement.faults
    ]


@RULE.searches(File)
def _in_headers(file: File) -> Iterator[Finding | None]:
    for name in split_names(file):
        if name is None:
            yield None
            continue
        quoted = shorten(words.quote(name.text))
        message = f"{shorten(name.text)} needs single quotes to be one column: AIMMS reads several"
        line = name.quoted_line
        repairs = [Repair(f"Write {quoted}", False, Action.REWRITE, line)] if line else []
        yield RULE.finding(
            name.start, name.end, message, *repairs, uncertain=True, tag=Doubt.INTENT
        )


@RULE.revises(FileFindings)
def _blame_the_header(file: FileFindings) -> list[Finding]:
    """The entries that lie under both words of a name are not to blame."""
    findings = file.findings
    for name in [f for f in findings if f.rule == RULE.name and f.tag is Doubt.INTENT]:
        others = [f for f in findings if not _is_under(f, name)]
        cause = name._replace(severity=ERROR, tag=None) if len(others) < len(findings) else name
        findings = [cause if finding is name else finding for finding in others]
    return findings


def _is_under(finding: Finding, name: Finding) -> bool:
    columns = [each for each in finding.related if name.start <= each.start < name.end]
    return finding.severity == ERROR and len(columns) > 1


@RULE.revises(FileFindings)
def _allow_timeslots(file: FileFindings) -> list[Finding]:
    """The parser knows the usual spellings of a date; the model knows its own."""
    if not file.context.model:
        return file.findings
    from aimms_lsp.model.timeslots import calendar_patterns

    patterns = calendar_patterns(file.context.model)

    def is_timeslot(finding: Finding) -> bool:
        text = file.document.line(finding.start.line)[finding.start.column : finding.end.column]
        return any(pattern.fullmatch(text) for pattern in patterns)

    return [f for f in file.findings if not (patterns and f.rule == RULE.name and is_timeslot(f))]
