"""This rule reports an element that a closed set does not have."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from aimms_lsp.rules.base import WARNING, Fault, Finding, Rule
from aimms_lsp.rules.subjects import ElementNiche, File, Word, WordCheck
from aimms_lsp.syntax.nodes import ELEMENT, NUMBER, shorten
from aimms_lsp.syntax.words import unquote

if TYPE_CHECKING:
    from aimms_lsp.model.closed_sets import Members

RULE = Rule(
    "element-outside-set",
    WARNING,
    "An element is not in a set that the file cannot add to",
    "A set with a constant `Definition` is closed, and so are its subsets. AIMMS refuses other "
    "elements in a model's text, and a file is likely to fare the same. A set is closed too for a "
    "file that every READ statement reads with `CHECKING`, which stops at such an element, or with "
    "`FILTERING`, which skips it. Its members are then those that the model and the data files "
    "list, unless the model's code assigns to it.",
    bad="Stock(d) := DATA { Riga : 4 } ;",
    good="Stock(d) := DATA { Oslo : 4 } ;",
    fix="Unsafe: puts in the member, if there is one that is one keystroke away.",
    model="Set Depots { Index: d; Definition: data { Oslo, Gent }; }\n"
    "Parameter Stock { IndexDomain: d; }",
    needs_evidence=True,
)
_FORMS = frozenset({ELEMENT, NUMBER})


@RULE.plans(ElementNiche)
def _plan(niche: ElementNiche) -> WordCheck | None:
    model, declaration = niche.context.model, niche.domain.set
    if not (model and declaration):
        return None
    owner = model.certain(niche.domain.identifier) if niche.domain.identifier else None
    if owner and niche.context.skips(owner):
        return None
    for each in model.lineage(declaration):
        if "{" in each.attributes.get("definition", ""):
            from aimms_lsp.model.closed_sets import closed_members

            members = closed_members(each, niche.context.options.case_sensitive, model)
            if members and model.level("warning_domain_violation", "error") != "off":
                return WordCheck(_judge, (each.name, members), _FORMS)
    return None


def _judge(word: Word, expected: tuple[str, "Members"]) -> Fault | None:
    name, members = expected
    if (element := unquote(word.text)) == "" or (element,) in members:
        return None
    from aimms_lsp.rules.elements.members.filters import nearest

    hint, repairs = nearest(word, members)
    message = f"{shorten(word.text)} is not in the definition of {name}{hint}"
    return RULE.fault(word, message, *repairs)


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    if file.context.model and any(read.filters for read in file.context.reads):
        from aimms_lsp.rules.elements.members.filters import filtered_out

        for found in filtered_out(file):
            yield found and RULE.finding(*found)
