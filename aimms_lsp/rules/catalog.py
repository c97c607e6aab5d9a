"""All rules: each file in a family's folder holds one, unless its name starts with `_`."""

import os
from importlib import import_module

from aimms_lsp.rules.base import Rule

# Of several rules that object to one word, the first in this order speaks.
FAMILIES = ("tables", "keys", "syntax", "encoding", "model", "elements", "history", "comments")


def _family(name: str) -> list[Rule]:
    files = sorted(os.listdir(os.path.join(os.path.dirname(__file__), name)))
    modules = (file[:-3] for file in files if file.endswith(".py") and file[0] != "_")
    return [import_module(f"{__package__}.{name}.{module}").RULE for module in modules]


RULES: dict[str, Rule] = {rule.name: rule for family in FAMILIES for rule in _family(family)}
NAMES = frozenset(RULES)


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
