from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.keys._repeats import repeat_fault, shared_key
from aimms_lsp.rules.subjects import Among, RepeatedKey

RULE = Rule(
    "duplicate-column",
    ERROR,
    "A column identifier occurs twice in one header",
    "As for rows; it also holds for the header of a composite table.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Lyon
  Oslo     1     2
  Riga     3     4
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
  Riga     3     4
;""",
    doubt=Doubt.VALUE,
)


@RULE.on(RepeatedKey)
def _check(repeat: RepeatedKey) -> Iterator[Fault]:
    if repeat.among is Among.COLUMNS:
        message = f"the column {shared_key(repeat)} is already in this header"
        yield repeat_fault(RULE, repeat, message)
