from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.keys._repeats import DROP_FIX, repeat_fault, shared_key
from aimms_lsp.rules.subjects import Among, RepeatedKey
from aimms_lsp.rules.tables._columns import REPEATED_ROW

RULE = Rule(
    "duplicate-row",
    ERROR,
    "A row identifier occurs twice in one block",
    "Letter case and quotes make no difference, and a range counts by its members. Another `+` "
    "block may repeat it.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
  OSLO     3     4
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
  Riga     3     4
;""",
    fix=DROP_FIX,
    doubt=Doubt.VALUE,
)


@RULE.on(RepeatedKey)
def _check(repeat: RepeatedKey) -> Iterator[Fault]:
    if repeat.among is Among.ROWS:
        message = f"the row {shared_key(repeat)} is already in this block"
        fault = repeat_fault(RULE, repeat, message, may_drop=repeat.operator[0] == ":")
        yield fault._replace(tag=REPEATED_ROW)
