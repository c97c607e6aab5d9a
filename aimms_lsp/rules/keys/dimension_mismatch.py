from collections.abc import Iterator

from aimms_lsp.model.lookalikes import difference
from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule, plural
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import Assignee, UnevenKey, UnevenSides
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.calendar import MONTHS, YEAR
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd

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
    fix="Unsafe: where a misspelt month has split a date in two, puts in the month.",
    doubt=Doubt.KEY,
)
_BEFORE_YEAR = lazy(rf"[(,] *([^\W\d_]+), *{YEAR} *[,)]")


@RULE.on(UnevenKey)
def _key(uneven: UnevenKey) -> Iterator[Fault]:
    key = uneven.key
    has = plural(len(key.parts), "element")
    message = f"{shorten(key.text)} has {has}, not {uneven.dimension}"
    date = len(key.parts) == uneven.dimension + 1 and _BEFORE_YEAR.search(key.text)
    if date and (month := _month_like(date[1])):
        text = key.text[: date.start(1)] + month + key.text[date.end(1) :]
        repair = Repair(f"Write {month}", False, text=text)
        yield RULE.fault(key, f"{message}; did you mean {month}?", repair)
    else:
        yield RULE.fault(key, message)


def _month_like(word: str) -> str | None:
    """A misspelt month makes two elements of `March, 2031`."""
    close = (name for name in MONTHS if len(name) > 2 and difference(word.lower(), name))
    month = next(close, None)
    return month and (month.upper() if word.isupper() else month.title())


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


RULE.says(Odd.TOO_MANY_INDICES, "AIMMS allows at most {detail} indices")
