"""The catalogue finds all rules: one in each file of a family that does not start with `_`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from importlib import import_module

from aimms_lsp.rules.base import Doubt, Finding, Rule

# Of several rules that object to one word, the first in this order speaks.
FAMILIES = (
    "tables",
    "keys",
    "syntax",
    "values",
    "encoding",
    "model",
    "elements",
    "history",
    "comments",
)
# These are imported only when there is something for them to look at; the others always.
ON_MODELS, ON_SUPPRESSIONS = ("model",), ("comments",)
ALWAYS = frozenset(FAMILIES).difference(ON_MODELS, ON_SUPPRESSIONS)


def _names_in(family: str) -> list[str]:
    files = sorted(os.listdir(os.path.join(os.path.dirname(__file__), family)))
    return [
        file[:-3].replace("_", "-") for file in files if file.endswith(".py") and file[0] != "_"
    ]


class _Rules(Mapping[str, Rule]):
    """This mapping imports a rule's file, which is named like it, when the rule is asked for."""

    def __init__(self) -> None:
        self.families = {name: family for family in FAMILIES for name in _names_in(family)}
        self._loaded: dict[str, Rule] = {}

    def __getitem__(self, name: str) -> Rule:
        if name not in self._loaded:
            module = f"{__package__}.{self.families[name]}.{name.replace('-', '_')}"
            self._loaded[name] = import_module(module).RULE
        return self._loaded[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.families)

    def __len__(self) -> int:
        return len(self.families)


RULES = _Rules()
NAMES = frozenset(RULES)


def doubt_of(finding: Finding) -> Doubt | None:
    return finding.tag if isinstance(finding.tag, Doubt) else RULES[finding.rule].doubt


def family(name: str) -> list[Rule]:
    return [RULES[rule] for rule, own in RULES.families.items() if own == name]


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
