"""This rule reports data for an identifier that has a definition."""

from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Fault, Finding, Rule
from aimms_lsp.rules.model._reading import without_own_data
from aimms_lsp.rules.subjects import Assignee, FileFindings
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "defined-identifier",
    WARNING,
    "Data for an identifier that has a `Definition`",
    "AIMMS ignores the data, and by default warns of it. The project's option "
    "`warning_read_defined_identifier` is followed. There is no finding if the READ statement "
    "selects other identifiers.",
    bad="Days := 6 ;",
    good="Shifts := 6 ;",
    model="Parameter Days { Definition: 7; }\nParameter Shifts;",
)


@RULE.on(Assignee)
def _check(assignee: Assignee) -> Iterator[Fault]:
    name, owner = assignee.reference.name, assignee.target.declaration
    is_defined = owner and owner.code("definition") and "variable" not in owner.kind
    if owner and is_defined and not assignee.context.skips(owner):
        outcome = "it takes no" if assignee.context.options.in_model else "AIMMS ignores this"
        yield RULE.fault(name, f"{shorten(name.text)} has a Definition, so {outcome} data")


@RULE.revises(FileFindings)
def _own_data(found: FileFindings) -> list[Finding]:
    return without_own_data(found, RULE.name)
