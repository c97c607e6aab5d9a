"""Comments that switch rules off for a line, a statement or a file."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aimms_lsp.rules.base import WARNING, Finding, Rule, did_you_mean
from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Scalar, Token, shorten
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section

RULES = (
    Rule(
        "unused-suppression",
        WARNING,
        "A suppression comment suppresses nothing",
        "The fault is gone, or the comment names a rule that does not exist.",
        "Budget := 900 ;  ! aimms-lsp: ignore[invalid-number]",
        "Budget := 900 ;",
    ),
)

MARKER = "aimms-lsp:"
_DIRECTIVE = lazy(r"aimms-lsp:\s*+([\w-]*+)\s*+(?:\[([^\]]*+)\])?")
_SCOPES = ("ignore", "ignore-statement", "ignore-file")


class Suppression(NamedTuple):
    """Without `rules`, it holds for all."""

    start: Position
    end: Position
    scope: str
    rules: tuple[str, ...]


def comments_with(run: Run, marker: str) -> Iterator[tuple[Position, Token]]:
    """The comments that hold a marker, with their positions in the run."""
    lines = set()
    at = run.text.find(marker)
    while at >= 0:
        lines.add(run.position(at).line if run.is_body else 0)
        at = run.text.find(marker, at + 1)
    for line in sorted(lines):
        for comment in run.parse_line(line).comments:
            if marker in comment.text:
                yield run.position(comment.start), comment


def _directives(run: Run) -> list[Suppression]:
    found = []
    for start, comment in comments_with(run, MARKER):
        directive = _DIRECTIVE.search(comment.text)
        if directive and comment.text[: directive.start()].rstrip().endswith(("!", "/*")):
            rules = tuple(filter(None, map(str.strip, (directive[2] or "").split(","))))
            end = run.position(comment.start + directive.end())
            found.append(Suppression(start, end, directive[1], rules))
    return found


def _in_section(section: Section) -> list[Run]:
    for run in section.runs:
        if "directives" not in run.memo:
            run.memo["directives"] = _directives(run)
    return [run for run in section.runs if run.memo["directives"]]


def find_all(document: Document) -> list[Suppression]:
    found = []
    for at, section in enumerate(document.sections):
        if "directives" not in section.memo:
            section.memo["directives"] = _in_section(section)
        for run in section.memo["directives"]:
            line = document.section_line(at) + section.lines[run]
            for start, end, scope, rules in run.memo["directives"]:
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
    rules: frozenset[str],
    judged: frozenset[str],
) -> list[Finding]:
    """Drops suppressed findings. An unused suppression of a `judged` rule is a finding itself."""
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
    for suppression in suppressions:
        for message in _complaints(suppression, used, rules, judged):
            start, end = suppression.start, suppression.end
            if not any("unused-suppression" in each.rules for each in whole_file):
                kept.append(Finding(start, end, "unused-suppression", WARNING, message))
    return sorted(kept, key=lambda finding: finding.start)


def _complaints(
    suppression: Suppression,
    used: set[tuple[Suppression, str]],
    rules: frozenset[str],
    judged: frozenset[str],
) -> Iterator[str]:
    if suppression.scope not in _SCOPES:
        yield f"{shorten(suppression.scope)} is unknown; use one of {', '.join(_SCOPES)}"
        return
    for rule in suppression.rules or [""]:
        if rule and rule not in rules:
            yield f"there is no rule {shorten(rule)}{did_you_mean(rule, rules)}"
        elif (suppression, rule) not in used and (rule in judged or (judged and not rule)):
            yield f"there is no {rule or 'finding'} to suppress here"
