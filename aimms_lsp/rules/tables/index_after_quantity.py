from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.subjects import LateIndex
from aimms_lsp.rules.tables._columns import header_places

RULE = Rule(
    "index-after-quantity",
    ERROR,
    "An index column stands right of a quantity column",
    "All index columns come first. It is a warning if only other statements say that the name "
    "is an index.",
    bad="""\
COMPOSITE TABLE
  d     Rate(d,p)  p
  Oslo        2.5  bolts
;""",
    good="""\
COMPOSITE TABLE
  d     p      Rate(d,p)
  Oslo  bolts        2.5
  Oslo  nuts           3
;""",
    doubt=Doubt.KEY,
)


@RULE.on(LateIndex)
def _check(late: LateIndex) -> Iterator[Fault]:
    header = late.header
    yield RULE.fault(
        header.columns[late.column].cell,
        f"the index {header.name(late.column)} stands after {header.name(late.quantity)}",
        uncertain=not late.is_certain,
        related=header_places(late.run, header, [late.quantity]),
    )
