"""The rules on repeated keys share how they name the key, its first use, and their repair."""

from aimms_lsp.rules.base import Fault, Place, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import Among, RepeatedKey
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import shorten

DROP_FIX = (
    "Safe: drops a table's row that repeats another exactly, unless a comment stands within it. "
    "Lists are left alone."
)


def shared_key(repeat: RepeatedKey) -> str:
    """Names the repeated key; for a range, by a member that both have."""
    claim = repeat.claim
    if ranges.is_plain(claim.parts) or repeat.among is Among.MEMBERS:
        return shorten(claim.text)
    shared = ranges.common(claim.parts, repeat.first.parts) or ()
    member = f"({', '.join(shared)})" if len(shared) > 1 else "".join(shared)
    return f"{shorten(member)}, of {shorten(claim.text)},"


def repeat_fault(
    rule: Rule, repeat: RepeatedKey, message: str, may_drop: bool = False, uncertain: bool = False
) -> Fault:
    claim, first = repeat.claim, repeat.first
    texts = [{at: value.text for at, value in each.values.items()} for each in (claim, first)]
    is_copy = claim.parts == first.parts and claim.complete and first.complete
    drops = may_drop and is_copy and texts[0] == texts[1] and not repeat.overrules
    repairs = [Repair("Drop the repeated row", True, Action.DROP_ROW)] * drops
    place = Place(first.run, first.start, first.end, f"{shorten(first.text)} is first given here")
    return rule.fault(
        claim, message, *repairs, uncertain=uncertain, related=(place,), run=claim.run
    )
