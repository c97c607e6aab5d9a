"""All rules by name."""

from aimms_lsp.rules import (
    composite,
    declared,
    duplicates,
    placement,
    shape,
    spelling,
    suppression,
    tabs,
    values,
)
from aimms_lsp.rules.base import Rule

_FAMILIES = (placement, tabs, duplicates, composite, shape, spelling, declared, values, suppression)
RULES: dict[str, Rule] = {rule.name: rule for family in _FAMILIES for rule in family.RULES}
NAMES = frozenset(RULES)
MODEL_RULES = frozenset(name for name, rule in RULES.items() if rule.model)


def explain(rule: Rule) -> str:
    """A rule's page, in Markdown."""
    from textwrap import fill

    pieces = [f"## {rule.name}", f"**{rule.severity.capitalize()}.** {rule.summary}."]
    pieces.append(fill(rule.details, 100, break_on_hyphens=False))
    if rule.model:
        pieces += "With these declarations:", f"```\n{rule.model}\n```"
    pieces += "Faulty:", f"```\n{rule.bad}\n```", "Right:", f"```\n{rule.good}\n```"
    if rule.fix:
        pieces.append(fill(f"**Fix.** {rule.fix}", 100, break_on_hyphens=False))
    return "\n\n".join(pieces) + "\n"
