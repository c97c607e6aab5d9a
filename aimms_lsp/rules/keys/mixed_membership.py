from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.subjects import WORDS, UnlikeItem, ValueNiche, Word, WordCheck
from aimms_lsp.syntax.nodes import STAR, shorten

RULE = Rule(
    "mixed-membership",
    ERROR,
    "Set members and values in one statement",
    "A table for a set holds only `*`. In a list, either every item has a value or none has. "
    "The kind that is rarer among the first entries is reported.",
    bad="Stock(d) := DATA { Oslo : 40, Gent, Riga : 8 } ;",
    good="Stock(d) := DATA { Oslo : 40, Gent : 0, Riga : 8 } ;",
    doubt=Doubt.KEY,
)

_STARS = frozenset({STAR})


@RULE.plans(ValueNiche)
def _plan(niche: ValueNiche) -> WordCheck | None:
    if niche.stars is None:
        return None
    return (
        WordCheck(_value, forms=WORDS - _STARS) if niche.stars else WordCheck(_star, forms=_STARS)
    )


def _value(cell: Word, _: None) -> Fault:
    message = f"{shorten(cell.text)} is a value, but the other entries mark members with *"
    return RULE.fault(cell, message)


def _star(cell: Word, _: None) -> Fault:
    return RULE.fault(cell, "* marks a member of a set, but the other entries are values")


@RULE.on(UnlikeItem)
def _item(unlike: UnlikeItem) -> Iterator[Fault]:
    item = unlike.item
    has = "a value, but the other items have none"
    has = has if item.value else "no value, unlike the other items"
    yield RULE.fault(item, f"{shorten(item.key.text)} has {has}")
