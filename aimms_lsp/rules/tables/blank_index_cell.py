from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.subjects import CompositeSlot, Word, WordCheck
from aimms_lsp.rules.tables._columns import header_places
from aimms_lsp.syntax.nodes import BLANK

RULE = Rule(
    "blank-index-cell",
    ERROR,
    "A row of a composite table lacks an index",
    "The element of the row above does not carry over. A blank quantity cell is fine: it "
    "assigns nothing. The model says which columns are indices; without it they are inferred, "
    "and where that is a guess, this is a warning. To settle it, write a quantity with its "
    "indices, as in `Rate(d,p)`, or list the index under `indices` in the configuration.",
    bad="""\
COMPOSITE TABLE
  d     p      Rate(d,p)
  Oslo  bolts        2.5
        nuts           3
;""",
    good="""\
COMPOSITE TABLE
  d     p      Rate(d,p)
  Oslo  bolts        2.5
  Oslo  nuts           3
;""",
    doubt=Doubt.ANY_KEY,
)


@RULE.plans(CompositeSlot)
def _plan(slot: CompositeSlot) -> WordCheck | None:
    return (
        WordCheck(_blank, slot, frozenset({BLANK})) if slot.column < slot.indices.likely else None
    )


def _blank(cell: Word, slot: CompositeSlot) -> Fault:
    name, guessed = slot.header.name(slot.column), slot.column >= slot.indices.certain
    message = f"the index {name} is blank in this row"
    if guessed:
        message = f"{name} is blank in this row, and we guess that it is an index"
    related = header_places(slot.header_run, slot.header, [slot.column])
    return RULE.fault(cell, message, uncertain=guessed, related=related)
