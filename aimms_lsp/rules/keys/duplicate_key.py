from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.keys._repeats import DROP_FIX, repeat_fault, shared_key
from aimms_lsp.rules.subjects import Among, RepeatedKey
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
        yield repeat_fault(RULE, repeat, message)
    elif repeat.among is Among.ENTRIES:
        is_row = repeat.header is not None
        noun = "has already been given" if repeat.claim.values or is_row else "is already a member"
        yield repeat_fault(RULE, repeat, f"{shared_key(repeat)} {noun}", may_drop=is_row)
