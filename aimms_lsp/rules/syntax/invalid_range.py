from aimms_lsp.rules.base import ERROR, Doubt, Rule
from aimms_lsp.rules.repairs import writing
from aimms_lsp.syntax.oddities import Odd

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


RULE.says(Odd.UNEVEN_RANGE, "{text} is not a range: {detail}")
RULE.says(Odd.RANGE_OF_DATES, "{text} is not a range: {detail}", uncertain=True)
RULE.says(Odd.ELLIPSIS, "{text} makes no range; did you mean ..?", writing(".."))
RULE.says(Odd.RANGE_AS_ENTRY, "{text} is a range, which cannot be an entry")
