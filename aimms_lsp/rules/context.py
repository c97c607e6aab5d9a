"""What one statement learns from the others, the model and the configuration."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple, TypeVar

from aimms_lsp.model.declarations import Model
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.nodes import Item, Reference
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.skim_lists import MEMBERS
from aimms_lsp.syntax.statements import LIST

T = TypeVar("T")
_FIRST_ITEM: Cache[list[tuple[bool, bool]]] = Cache()


class Options(NamedTuple):
    """What the configuration and the project say to the rules. `indices` are in lower case.

    `evidence` is what else is known of the file, as comparable values: see `Context.given`.
    """

    disabled: frozenset[str] = frozenset()
    severities: tuple[tuple[str, str], ...] = ()
    case_sensitive: bool = False
    indices: frozenset[str] = frozenset()
    evidence: tuple[object, ...] = ()
    includes_upper_bound: bool = False
    # The text is taken from a model, whose procedures assign what they like, when they like.
    in_model: bool = False


class Facts(NamedTuple):
    """Names are in lower case. A relation is a set of tuples."""

    indices: frozenset[str] = frozenset()
    quantities: frozenset[str] = frozenset()
    has_relation: bool = False


NO_FACTS = Facts()


class Context(NamedTuple):
    options: Options
    model: Model | None
    facts: Facts

    def given(self, kind: type[T]) -> list[T]:
        return [each for each in self.options.evidence if isinstance(each, kind)]


def first_item(section: Section) -> tuple[bool, bool]:
    """Whether it is a member, and whether it is a tuple too."""
    for run in section.runs:
        if (known := _FIRST_ITEM.get(run)) is None:
            known = _FIRST_ITEM.put(run, _first_item_of(run))
        if known:
            return known[0]
    return False, False


def _first_item_of(run: Run) -> list[tuple[bool, bool]]:
    if run.items and (run.items[0] != MEMBERS or "(" not in run.text[run.items[1] :]):
        return [(run.items[0] == MEMBERS, False)]
    nodes = (node for parsed in run.parse() for node in parsed.nodes)
    items = islice((node for node in nodes if isinstance(node, Item)), 1)
    return [(not item.value, not item.value and len(item.key.parts) > 1) for item in items]


def section_facts(section: Section) -> Facts:
    head = section.head
    if head is None:
        return NO_FACTS
    references: list[Reference] = [head.target] if head.target else []
    indices: list[str] = []
    if section.blocks and section.blocks[0].header.composite:
        columns = [c.reference for c in section.blocks[0].header.columns if c.reference]
        indices += (first.name.text for first in columns[:1] if first.is_bare)
        references += (r for r in columns[1:] if not r.is_bare or r is columns[-1])
    indices += (index.text for reference in references for index in reference.indices)
    is_set, is_relation = first_item(section) if head.kind == LIST else (False, False)
    return Facts(
        frozenset(map(str.lower, indices)),
        frozenset([] if is_set else [reference.name.text.lower() for reference in references]),
        is_relation,
    )


def combine(facts: Iterable[Facts]) -> Facts:
    indices, quantities, relations = zip(NO_FACTS, *facts, strict=True)
    return Facts(frozenset().union(*indices), frozenset().union(*quantities), any(relations))
