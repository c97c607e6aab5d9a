"""The shape of a statement: its dimension, and whether it gives members or values."""

from collections import Counter
from collections.abc import Sequence

from aimms_lsp.rules.base import ERROR, Rule, plural
from aimms_lsp.syntax.nodes import Cell, Fault, Item, Key, Reference, shorten

RULES = (
    Rule(
        "dimension-mismatch",
        ERROR,
        "The two sides, or the keys of one statement, differ in dimension",
        "Each index on the left takes one element of every key; an element in a slice takes none. "
        "With a model, the declaration counts too. An index of a set of tuples takes several "
        "elements, so without a model, tuples that are all too long are a warning, and none if "
        "the file has such a set.",
        "Cost(i,j) := DATA { Oslo : 5 } ;",
        "Cost(i,j) := DATA { (Oslo, Gent) : 5 } ;",
    ),
    Rule(
        "mixed-membership",
        ERROR,
        "Set members and values in one statement",
        "A table for a set holds only `*`. In a list, either every item has a value or none has. "
        "The kind that is rarer among the first entries is reported.",
        "Stock(d) := DATA { Oslo : 40, Gent, Riga : 8 } ;",
        "Stock(d) := DATA { Oslo : 40, Gent : 0, Riga : 8 } ;",
    ),
)


def key_dimension(keys: Sequence[Key], expected: int | None) -> int | None:
    """The expected dimension if any key has it, else the one that most keys can have."""
    if not keys or (expected is not None and any(key.fits(expected) for key in keys)):
        return expected
    votes = Counter(
        n for key in keys for n in dict.fromkeys((len(key.parts), len(key.split_parts)))
    )
    return votes.most_common(1)[0][0]


def odd_dimension(key: Key, dimension: int | None) -> Fault | None:
    if dimension is None or key.fits(dimension):
        return None
    message = f"{shorten(key.text)} has {plural(len(key.parts), 'element')}, not {dimension}"
    return Fault("dimension-mismatch", key.start, key.end, message)


def sides_differ(target: Reference, expected: int, given: int, uncertain: bool = False) -> Fault:
    name = target.name
    has = f"{shorten(name.text)} has {plural(expected, 'index', 'indices')} here"
    message = f"{has}, but its data has {plural(given, 'dimension')}"
    if not given:
        message = f"{has}, but is given a single value; an element in a slice needs quotes"
    return Fault("dimension-mismatch", name.start, name.end, message, (), uncertain)


def mostly(flags: Sequence[bool]) -> bool | None:
    """What most of the flags are; at a tie, what the first is."""
    return Counter(flags).most_common(1)[0][0] if flags else None


def odd_entry(cell: Cell, stars: bool | None) -> Fault | None:
    if stars is None or stars == (cell.text == "*"):
        return None
    message = "* marks a member of a set, but the other entries are values"
    if stars:
        message = f"{shorten(cell.text)} is a value, but the other entries mark members with *"
    return Fault("mixed-membership", cell.start, cell.end, message)


def odd_item(item: Item, members: bool | None) -> Fault | None:
    if members is None or members == (item.value is None):
        return None
    has = (
        "a value, but the other items have none" if members else "no value, unlike the other items"
    )
    return Fault("mixed-membership", item.start, item.end, f"{shorten(item.key.text)} has {has}")
