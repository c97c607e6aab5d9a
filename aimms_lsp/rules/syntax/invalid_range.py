from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "invalid-range",
    ERROR,
    "A range whose bounds do not match",
    "Both bounds have the same text around an integer, the first is not the greater, and a step "
    "is positive. Between two dates it is a warning.",
    bad="Trucks := DATA { t1 .. v9 } ;",
    good="Trucks := DATA { t1 .. t9 } ;",
    fix="Unsafe: writes `..` for `...`.",
    doubt=Doubt.READING,
)


@RULE.on_oddity(Odd.UNEVEN_RANGE, Odd.RANGE_OF_DATES)
def _bounds(seen: Oddity) -> Iterator[Fault]:
    message = f"{shorten(seen.text)} is not a range: {seen.detail}"
    yield RULE.fault(seen, message, uncertain=seen.kind is Odd.RANGE_OF_DATES)


@RULE.on_oddity(Odd.ELLIPSIS)
def _ellipsis(seen: Oddity) -> Iterator[Fault]:
    repair = Repair("Write ..", False, text="..")
    yield RULE.fault(seen, f"{shorten(seen.text)} makes no range; did you mean ..?", repair)


@RULE.on_oddity(Odd.RANGE_AS_ENTRY)
def _as_entry(seen: Oddity) -> Iterator[Fault]:
    yield RULE.fault(seen, f"{shorten(seen.text)} is a range, which cannot be an entry")
