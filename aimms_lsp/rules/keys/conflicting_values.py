from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.keys._repeats import repeat_fault, shared_key
from aimms_lsp.rules.subjects import RepeatedKey
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "conflicting-values",
    ERROR,
    "One statement gives one entry two values",
    "In the rows of a composite table, the items of a list, or the cells of different blocks. "
    "One of the values is lost. If the rows differ in a column that may be an index after all, "
    "it is a warning.",
    bad="Stock(d) := DATA { d1 .. d9 : 5, d4 : 0 } ;",
    good="Stock(d) := DATA { d1 .. d3 : 5, d4 : 0, d5 .. d9 : 5 } ;",
    doubt=Doubt.VALUE,
)


@RULE.on(RepeatedKey)
def _check(repeat: RepeatedKey) -> Iterator[Fault]:
    column = repeat.differing
    if column is None:
        return
    now, before = (shorten(each.values[column].text) for each in (repeat.claim, repeat.first))
    name = f" for {repeat.header.name(column)}" if repeat.header else ""
    message = f"{shared_key(repeat)} is given {now}{name}, but already has {before}"
    if repeat.may_be_index:
        message += ", if we guess the index columns right"
    yield repeat_fault(RULE, repeat, message, uncertain=repeat.may_be_index)
