from collections.abc import Iterator

from aimms_lsp.rules.base import (
    WARNING,
    Fault,
    Rule,
)
from aimms_lsp.rules.subjects import (
    Assignee,
)
from aimms_lsp.syntax.nodes import (
    shorten,
)

RULE = Rule(
    "defined-identifier",
    WARNING,
    "Data for an identifier that has a `Definition`",
    "AIMMS ignores the data without a word.",
    bad="Days := 6 ;",
    good="Shifts := 6 ;",
    model="Parameter Days { Definition: 7; }\nParameter Shifts;",
)


@RULE.on(Assignee)
def _check(assignee: Assignee) -> Iterator[Fault]:
    name, declaration = assignee.reference.name, assignee.target.declaration
    if declaration and declaration.code("definition") and "variable" not in declaration.kind:
        yield RULE.fault(name, f"{shorten(name.text)} has a Definition, so AIMMS ignores this data")
