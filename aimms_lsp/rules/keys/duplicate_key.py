from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, WARNING, Fault, Finding, Rule
from aimms_lsp.rules.keys._repeats import DROP_FIX, repeat_fault, shared_key
from aimms_lsp.rules.subjects import Among, FileFindings, RepeatedKey
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "duplicate-key",
    WARNING,
    "One statement gives a key twice, with no value that differs",
    "Nothing is lost, but often another key was meant. It also holds for the members of a set.",
    bad="Depots := DATA { Oslo, Gent, 'oslo' } ;",
    good="Depots := DATA { Oslo, Gent } ;",
    fix=DROP_FIX,
)
_VALUE = "given twice"


@RULE.on(RepeatedKey)
def _check(repeat: RepeatedKey) -> Iterator[Fault]:
    if repeat.differing is not None:
        return
    if repeat.among is Among.TOO_MANY:
        cause = f"too many ranges enclose {shorten(repeat.claim.text)} to compare them all"
        yield RULE.fault(repeat.claim, f"{cause}: a key that is given twice may be missed")
    elif repeat.among is Among.MEMBERS:
        yield RULE.fault(repeat.claim, f"{shared_key(repeat)} is already a member of this set")
    elif repeat.among is Among.BLOCKS:
        message = f"{shared_key(repeat)} has already been given in another block"
        yield repeat_fault(RULE, repeat, message)._replace(tag=_VALUE)
    elif repeat.among is Among.ENTRIES:
        is_row = repeat.header is not None
        noun = "has already been given" if repeat.claim.values or is_row else "is already a member"
        fault = repeat_fault(RULE, repeat, f"{shared_key(repeat)} {noun}", may_drop=is_row)
        yield fault._replace(tag=_VALUE) if repeat.claim.values else fault


@RULE.revises(FileFindings)
def _follow_option(file: FileFindings) -> list[Finding]:
    """The project's option is about values, not about the members of a set."""
    model = file.context.model
    if not model or model.level("warning_duplicate_elements", "warning") != "error":
        return file.findings
    return [f._replace(severity=ERROR) if f.tag == _VALUE else f for f in file.findings]
