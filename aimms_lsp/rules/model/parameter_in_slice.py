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
    model = assignee.context.model
    for name in assignee.target.expressions:
        kinds = {each.kind for each in model.meanings(name.text)} if model else ()
        is_parameter = not assignee.context.options.in_model or kinds == {"elementparameter"}
        what = "is an element parameter" if is_parameter else "may be an expression"
        yield RULE.fault(name, f"{shorten(name.text)} {what}; a slice takes an element in quotes")
