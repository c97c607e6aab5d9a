"""Offers subjects to the rules that have attached to them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from aimms_lsp.rules.base import ERROR, Fault, Finding, Hook, Rule
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.syntax.oddities import Oddity
from aimms_lsp.syntax.runs import Run

S = TypeVar("S")
F = TypeVar("F", Fault, Finding)

_ATTACHED: dict[tuple[Hook, object], list[tuple[Rule, Callable[[Any], Any]]]] = defaultdict(list)
for _rule in RULES.values():
    for _hook, _subject, _function in _rule.hooks:
        _ATTACHED[_hook, _subject].append((_rule, _function))


def rules_on(hook: Hook, subject: type) -> list[Rule]:
    return [rule for rule, _ in _ATTACHED[hook, subject]]


def in_run(faults: Iterable[Fault], run: Run) -> list[Fault]:
    return [fault if fault.run else fault._replace(run=run) for fault in faults]


def faults_of(subject: object, run: Run) -> list[Fault]:
    checks = _ATTACHED[Hook.FAULTS, type(subject)]
    return in_run((fault for _, check in checks for fault in check(subject)), run)


def odd_faults(oddities: Iterable[Oddity], run: Run) -> list[Fault]:
    return [
        fault._replace(run=run, tag=seen.kind)
        for seen in oddities
        for _, check in _ATTACHED[Hook.FAULTS, seen.kind]
        for fault in check(seen)
    ]


def search(subject: object, disabled: frozenset[str]) -> Iterator[Finding | None]:
    """What can stop an edit is searched for even if it is `disabled`."""
    for rule, function in _ATTACHED[Hook.FINDINGS, type(subject)]:
        if rule.name not in disabled or rule.doubt or rule.severity == ERROR:
            yield from function(subject)


def plan(subject: object) -> tuple[Any, ...]:
    """The checks that the rules want for a slot or a block."""
    planned = (function(subject) for _, function in _ATTACHED[Hook.PLAN, type(subject)])
    return tuple(filter(None, planned))


def revised(found: list[F], kind: Callable[..., object], *rest: object) -> list[F]:
    """`found`, and the `rest`, make up a subject of that kind."""
    if found:
        broken = {each.rule for each in found}
        for rule, function in _ATTACHED[Hook.REVISION, kind]:
            if rule in broken or rule.name in broken:
                found = function(kind(found, *rest))
    return found
