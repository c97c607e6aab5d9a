from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.repairs import writing
from aimms_lsp.rules.subjects import CompositeNiche, Word, WordCheck
from aimms_lsp.syntax.nodes import DECIMAL, MEASURE, RANGE, STAR, STRING, TUPLE, UNIT, shorten
from aimms_lsp.syntax.words import WHOLE_DECIMAL

RULE = Rule(
    "invalid-index-cell",
    ERROR,
    "An index cell holds something other than one element",
    "Tuples and ranges are for a DATA TABLE. A decimal number or a string in double quotes is a "
    "warning: an element of that spelling needs single quotes.",
    bad="""\
COMPOSITE TABLE
  d     p      Rate(d,p)
  Oslo  bolts        2.5
  Oslo  p1..p3         3
;""",
    good="""\
COMPOSITE TABLE
  d     p      Rate(d,p)
  Oslo  bolts        2.5
  Oslo  nuts           3
;""",
    fix="Unsafe: writes `2030` for `2030.0`.",
    doubt=Doubt.KEY,
)

_NOT_ELEMENTS = {TUPLE: "a tuple", RANGE: "a range", STAR: "a star", UNIT: "a unit"}
_IN_INDEX = frozenset({*_NOT_ELEMENTS, STRING, DECIMAL, MEASURE})
_IN_QUANTITY = frozenset({RANGE})


@RULE.plans(CompositeNiche)
def _plan(niche: CompositeNiche) -> WordCheck:
    is_index = niche.column < niche.indices.likely
    return WordCheck(_no_element, niche, _IN_INDEX if is_index else _IN_QUANTITY)


def _no_element(cell: Word, niche: CompositeNiche) -> Fault:
    text, name = shorten(cell.text), niche.header.name(niche.column)
    if what := _NOT_ELEMENTS.get(cell.kind):
        guessed = cell.kind != RANGE and niche.column >= niche.indices.certain
        return RULE.fault(
            cell, f"{text} is {what}, but {name} takes one element", uncertain=guessed
        )
    if whole := WHOLE_DECIMAL.fullmatch(cell.text):
        integer = shorten(whole[1])
        message = f"{text} has a decimal point, so it is not the element {integer} of {name}"
        return RULE.fault(cell, message, writing(whole[1]), uncertain=True)
    message = f"{text} needs single quotes to be an element of {name}"
    return RULE.fault(cell, message, uncertain=True)
