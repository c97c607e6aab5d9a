from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "missing-row-identifier",
    ERROR,
    "A row of a DATA TABLE starts with an entry",
    "Every row names itself; the identifier of the row above does not carry over.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
           3     4
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
  Riga     3     4
;""",
    doubt=Doubt.READING,
)


@RULE.on_oddity(Odd.ROW_WITHOUT_LABEL)
def _check(seen: Oddity) -> Iterator[Fault]:
    message = f"this row has no identifier: it starts with the entry {shorten(seen.text)}"
    yield RULE.fault(seen, message)
