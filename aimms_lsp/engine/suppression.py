"""This module applies the comments that switch rules off for a line, a statement or a file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from aimms_lsp.engine.hooks import load, rules_on, search
from aimms_lsp.rules import catalog
from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import IdleSuppression
from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.comments import comments_with
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Scalar
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section

MARKER = "aimms-lsp:"
_DIRECTIVE = lazy(r"aimms-lsp:\s*+([\w-]*+)\s*+(?:\[([^\]]*+)\])?")
_SCOPES = ("ignore", "ignore-statement", "ignore-file")


class Suppression(NamedTuple):
    """A suppression is one such comment. Without `rules`, it holds for all."""

    start: Position
    end: Position
    scope: str
    rules: tuple[str, ...]


_IN_RUN: Cache[list[Suppression]] = Cache()


def _directives(run: Run) -> list[Suppression]:
    found = []
    for start, comment in comments_with(run, MARKER):
        directive = _DIRECTIVE.search(comment.text)
        if directive and comment.text[: directive.start()].rstrip().endswith(("!", "/*")):
            rules = tuple(filter(None, map(str.strip, (directive[2] or "").split(","))))
            end = run.position(comment.start + directive.end())
            found.append(Suppression(start, end, directive[1], rules))
    return found


def _has_marker(text: str) -> bool:
    return ":" in text and MARKER in text


def find_all(document: Document) -> list[Suppression]:
    found = []
    for run, line in document.runs_where(_has_marker):
        for start, end, scope, rules in _IN_RUN.recall(run, partial(_directives, run)):
            start, end = (Position(line + each.line, each.column) for each in (start, end))
            found.append(Suppression(start, end, scope, rules))
    return found


def _covered_lines(document: Document, suppression: Suppression) -> range:
    line = suppression.start.line
    if not document.line(line)[: suppression.start.column].strip():
        line += 1
        while line < document.last_line and document.line(line).lstrip()[:1] in ("", "!"):
            line += 1
    if suppression.scope == "ignore-statement":
        for section, first, run, run_line in document.runs_in(line, line):
            if lines := _statement_lines(section, first, run, run_line):
                return lines
    return range(line, line + 1)


def _statement_lines(section: Section, first: int, run: Run, run_line: int) -> range | None:
    if section.head:
        return section.span(first)
    if run.parsed and any(isinstance(node, Scalar) for node in run.parsed.nodes):
        return range(run_line, run_line + run.line_count)
    return None


def apply(
    document: Document,
    suppressions: list[Suppression],
    findings: Iterable[Finding],
    context: Context,
    are_all: bool,
) -> list[Finding]:
    """Drops suppressed findings. If they `are_all`, a comment that dropped none is idle."""
    by_line: dict[int, list[Suppression]] = defaultdict(list)
    whole_file = []
    for suppression in suppressions:
        if suppression.scope == "ignore-file":
            whole_file.append(suppression)
        elif suppression.scope in _SCOPES:
            for line in _covered_lines(document, suppression):
                by_line[line].append(suppression)
    used: set[tuple[Suppression, str]] = set()

    def keeps(finding: Finding) -> bool:
        covering = whole_file + by_line.get(finding.start.line, [])
        matching = [s for s in covering if not s.rules or finding.rule in s.rules]
        used.update((s, finding.rule if s.rules else "") for s in matching)
        return not matching

    kept = list(filter(keeps, findings))
    load(catalog.ON_SUPPRESSIONS)
    judged = _judged(context) if are_all else frozenset()
    allowed = {rule for suppression in whole_file for rule in suppression.rules}
    for suppression in suppressions:
        for idle in _idle(suppression, used, judged):
            kept += (f for f in search(idle, frozenset(allowed)) if f)
    return sorted(kept, key=lambda finding: finding.start)


def _judged(context: Context) -> frozenset[str]:
    """The rules that would have found whatever there is to find."""
    return frozenset(
        rule.name
        for rule in catalog.RULES.values()
        if (context.model or not rule.model) and not rule.needs_evidence
    ).difference(context.options.disabled, (rule.name for rule in rules_on(IdleSuppression)))


def _idle(
    suppression: Suppression, used: set[tuple[Suppression, str]], judged: frozenset[str]
) -> Iterator[IdleSuppression]:
    start, end, scope, rules = suppression
    if scope not in _SCOPES:
        yield IdleSuppression(start, end, scope, "", _SCOPES)
        return
    for rule in rules or [""]:
        if rule and rule not in catalog.NAMES:
            yield IdleSuppression(start, end, None, rule, sorted(catalog.NAMES))
        elif (suppression, rule) not in used and (rule in judged or (judged and not rule)):
            yield IdleSuppression(start, end, None, rule)
