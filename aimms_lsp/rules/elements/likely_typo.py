from aimms_lsp.rules.base import (
    WARNING,
    Fault,
    Rule,
)
from aimms_lsp.rules.elements._slips import likely_meant
from aimms_lsp.rules.model._examples import DEPOTS
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import (
    ElementSlot,
    Word,
    WordCheck,
)
from aimms_lsp.syntax import words
from aimms_lsp.syntax.nodes import (
    shorten,
)

RULE = Rule(
    "likely-typo",
    WARNING,
    "An element is not in its set, but one letter away from a member",
    "AIMMS adds an unknown element to the set without a word. The members are those that the "
    "model or the same file lists, up to 5,000. A difference in digits, in a short code or in "
    "the first letter is taken to be meant.",
    bad="Depots := DATA { Bergen, Tallinn } ;\nStock(d) := DATA { Talinn : 40 } ;",
    good="Depots := DATA { Bergen, Tallinn } ;\nStock(d) := DATA { Tallinn : 40 } ;",
    fix="Unsafe: puts in the member.",
    model=DEPOTS,
)


@RULE.plans(ElementSlot)
def _plan(slot: ElementSlot) -> WordCheck | None:
    model, declaration = slot.context.model, slot.domain.set
    if not (model and declaration) or model.lineage(declaration)[-1].kind == "calendar":
        return None
    members = slot.context.members(declaration)
    return WordCheck(_slip, (declaration.name, members)) if members else None


def _slip(word: Word, expected: tuple[str, frozenset[str]]) -> Fault | None:
    name, members = expected
    meant = likely_meant(words.unquote(word.text), members)
    if not meant:
        return None
    text = words.quote(meant) if word.text[0] == "'" else words.spell(meant)
    message = f"{shorten(word.text)} is not in {name}; did you mean {shorten(text)}?"
    return RULE.fault(word, message, Repair(f"Write {shorten(text)}", False, text=text))
