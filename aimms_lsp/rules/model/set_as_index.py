"""This rule reports a set's name above an index column."""

from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Rule
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import IndexHeading, StatementFaults
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "set-as-index",
    WARNING,
    "A set's name heads an index column",
    "Files in use do this, but recent versions of AIMMS no longer allow it in model text.",
    bad="""\
COMPOSITE TABLE
  Depots  Stock
  Oslo       40
;""",
    good="""\
COMPOSITE TABLE
  d       Stock
  Oslo       40
;""",
    fix="Unsafe: puts in an index of that set. Under the set's name the column also replaces the "
    "set's members; under an index it only adds to them.",
    model=DEPOTS,
)


@RULE.on(IndexHeading)
def _check(heading: IndexHeading) -> Iterator[Fault]:
    name, others, model = heading.name, heading.names, heading.context.model
    declaration = model and model.certain(name.text)
    if not (model and declaration and declaration.is_set):
        return
    indices = [
        qualified
        for qualified, index in model.declarations()
        if index.kind == "index" and model.range_set(index) is declaration
    ]
    repairs = [Repair(f"Write {i}", False, text=i) for i in indices if i.lower() not in others]
    message = f"{shorten(name.text)} is a set; an index column is headed by one of its indices"
    # Two columns of one set must not both get its first index.
    yield RULE.fault(name, message, *repairs[: others.count(name.text.lower()) == 1])


@RULE.revises(StatementFaults)
def _only_the_cause(table: StatementFaults) -> list[Fault]:
    """Two index columns may run over one set."""
    own = {(f.run, f.start) for f in table.faults if f.rule is RULE}
    return [f for f in table.faults if f.rule is RULE or (f.run, f.start) not in own]
