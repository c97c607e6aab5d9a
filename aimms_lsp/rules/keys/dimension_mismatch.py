from collections.abc import Iterator

from aimms_lsp.rules.base import (
    ERROR,
    Doubt,
    Fault,
    Rule,
    plural,
)
from aimms_lsp.rules.subjects import (
    Assignee,
    UnevenKey,
    UnevenSides,
)
from aimms_lsp.syntax.nodes import (
    shorten,
)
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "dimension-mismatch",
    ERROR,
    "The two sides, or the keys of one statement, differ in dimension",
    "Each index on the left takes one element of every key; an element in a slice takes none. "
    "With a model, the declaration counts too. An index of a set of tuples takes several "
    "elements, so without a model, tuples that are all too long are a warning, and none if the "
    "file has such a set.",
    bad="Cost(i,j) := DATA { Oslo : 5 } ;",
    good="Cost(i,j) := DATA { (Oslo, Gent) : 5 } ;",
    doubt=Doubt.KEY,
)


@RULE.on(UnevenKey)
def _key(uneven: UnevenKey) -> Iterator[Fault]:
    key = uneven.key
    has = plural(len(key.parts), "element")
    yield RULE.fault(key, f"{shorten(key.text)} has {has}, not {uneven.dimension}")


@RULE.on(UnevenSides)
def _sides(sides: UnevenSides) -> Iterator[Fault]:
    name = sides.reference.name
    has = f"{shorten(name.text)} has {plural(sides.expected, 'index', 'indices')} here"
    message = f"{has}, but its data has {plural(sides.given, 'dimension')}"
    if not sides.given:
        message = f"{has}, but is given a single value; an element in a slice needs quotes"
    yield RULE.fault(name, message, uncertain=sides.may_be_tuples or bool(sides.reference.suffix))


@RULE.on(Assignee)
def _arguments(assignee: Assignee) -> Iterator[Fault]:
    name, declared = assignee.reference.name, assignee.target.other_arity
    if declared is not None:
        indices, given = plural(declared, "index", "indices"), len(assignee.reference.arguments)
        message = f"{shorten(name.text)} is declared with {indices}, not {given}"
        yield RULE.fault(name, message, uncertain=bool(assignee.reference.suffix))


@RULE.on_oddity(Odd.TOO_MANY_INDICES)
def _limit(seen: Oddity) -> Iterator[Fault]:
    yield RULE.fault(seen, f"AIMMS allows at most {seen.detail} indices")
