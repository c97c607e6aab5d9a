"""This rule reports entries outside a constant index domain."""

from collections.abc import Iterator

from aimms_lsp.rules.base import WARNING, Finding, Rule
from aimms_lsp.rules.subjects import File

RULE = Rule(
    "tuple-outside-domain",
    WARNING,
    "An entry lies outside a constant index domain",
    "An `IndexDomain` such as `(d,e) in Lanes` leaves no room for other tuples, so their values "
    "are lost. The same goes for `CHECKING` or `FILTERING (d,e) in Lanes`. The rule speaks only "
    "where that set has a constant `Definition`, and not of zeros and empty strings.",
    bad="Toll(d,e) := DATA { (Gent, Oslo) : 4 } ;",
    good="Toll(d,e) := DATA { (Oslo, Gent) : 4 } ;",
    model="Set Depots { Index: d, e; }\n"
    "Set Lanes { SubsetOf: (Depots, Depots); Definition: data { (Oslo, Gent) }; }\n"
    "Parameter Toll { IndexDomain: (d,e) in Lanes; }",
)


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    model = file.context.model
    if model and model.level("warning_domain_violation", "error") != "off":
        from aimms_lsp.rules.elements.members.tuples import outside_domain

        yield from (found and RULE.finding(*found) for found in outside_domain(file))
