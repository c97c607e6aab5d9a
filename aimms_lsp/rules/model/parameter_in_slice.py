"""This rule reports a slice whose element only a run can tell."""

from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Doubt, Fault, Rule
from aimms_lsp.rules.subjects import Assignee
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "parameter-in-slice",
    WARNING,
    "An element parameter stands where a slice takes an element",
    "In a data file, a slice takes explicit elements. The file does not say which entries it "
    "gives, so `export` refuses it. In a procedure's body this is legal, and not reported.",
    bad="Rate(Main,p) := DATA { nuts : 4 } ;",
    good="Rate('Oslo',p) := DATA { nuts : 4 } ;",
    model="""\
Set Depots { Index: d; Parameter: Main; }
Set Products { Index: p; }
Parameter Rate { IndexDomain: (d,p); }""",
    doubt=Doubt.ANY_KEY,
)


@RULE.on(Assignee)
def _check(assignee: Assignee) -> Iterator[Fault]:
    for name in assignee.target.element_parameters:
        message = (
            f"{shorten(name.text)} is an element parameter; a slice takes an element in quotes"
        )
        yield RULE.fault(name, message)
