"""This module offers subjects to the rules that have attached to them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, TypeVar

from aimms_lsp.rules.base import ERROR, Fault, Finding, Hook, Rule
from aimms_lsp.rules.catalog import FAMILIES, family
from aimms_lsp.syntax.oddities import Oddity
from aimms_lsp.syntax.runs import Run

F = TypeVar("F", Fault, Finding)

_Attached = dict[object, list[tuple[Rule, Callable[[Any], Any]]]]
_ATTACHED: dict[Hook, _Attached] = {hook: defaultdict(list) for hook in Hook}
_FAULTS, _FINDINGS, _PLANS, _REVISIONS = _ATTACHED.values()
_families: set[str] = set()


def load(families: Iterable[str]) -> None:
    """Families are imported when they are first of use, which keeps the start quick."""
    if _families.issuperset(families):
        return
    _families.update(families)
    for attached in _ATTACHED.values():
        attached.clear()
    for rule in (rule for name in FAMILIES if name in _families for rule in family(name)):
        for hook, subject, function in rule.hooks:
            _ATTACHED[hook][subject].append((rule, function))


def rules_on(subject: type) -> list[Rule]:
    """Those that search it."""
    return [rule for rule, _ in _FINDINGS[subject]]


def in_run(faults: Iterable[Fault], run: Run) -> list[Fault]:
    return [fault if fault.run else fault._replace(run=run) for fault in faults]


def faults_of(subject: object, run: Run) -> list[Fault]:
    found: list[Fault] = []
    for _, check in _FAULTS[type(subject)]:
        found += check(subject)
    return found and in_run(found, run)


def odd_faults(oddities: Sequence[Oddity], run: Run) -> list[Fault]:
    return [
        fault._replace(run=run, tag=seen.kind)
        for seen in oddities
        for _, check in _FAULTS[seen.kind]
        for fault in check(seen)
    ]


def search(subject: object, disabled: frozenset[str]) -> Iterator[Finding | None]:
    """What can stop an edit is searched for even if it is `disabled`."""
    for rule, function in _FINDINGS[type(subject)]:
        if rule.name not in disabled or rule.doubt or rule.severity == ERROR:
            yield from function(subject)


def plan(subject: object) -> tuple[Any, ...]:
    """The checks that the rules want for a niche or a block."""
    planned: tuple[Any, ...] = ()
    for _, function in _PLANS[type(subject)]:
        if check := function(subject):
            planned += (check,)
    return planned


def revised(found: list[F], kind: Callable[..., object], *rest: object) -> list[F]:
    """`found`, and the `rest`, make up a subject of that kind."""
    for rule, function in _REVISIONS[kind] if found else ():
        # An earlier revision may have dropped all that this rule found.
        if not {rule, rule.name}.isdisjoint(map(attrgetter("rule"), found)):
            found = function(kind(found, *rest))
    return found
