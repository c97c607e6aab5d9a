from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "missing-header",
    ERROR,
    "A table has no line of column identifiers",
    "The first line after the keywords, or after `+`, is taken as the header.",
    bad="""\
COMPOSITE TABLE
  Oslo   2.5
;""",
    good="""\
COMPOSITE TABLE
  d     Rate
  Oslo   2.5
;""",
    doubt=Doubt.READING,
)

_MESSAGES = {
    Odd.VALUE_IN_HEADER: "this table has no header: its first line holds the value {}",
    Odd.SEMICOLON_AFTER_KEYWORDS: "this table has no header",
    Odd.SEMICOLON_BEFORE_HEADER: "the table ends before its header",
}


@RULE.on_oddity(*_MESSAGES)
def _check(seen: Oddity) -> Iterator[Fault]:
    yield RULE.fault(seen, _MESSAGES[seen.kind].format(shorten(seen.text)))
