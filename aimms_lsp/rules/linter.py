"""From a document to its findings: the one call behind the command line and the server."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.model.declarations import Model
from aimms_lsp.rules import catalog, suppression
from aimms_lsp.rules.base import ERROR, WARNING, Finding, Hit, Options, Place, Related
from aimms_lsp.rules.causes import one_for_each_cause
from aimms_lsp.rules.context import Context, Facts, combine, section_facts
from aimms_lsp.rules.examine_items import examine_loose
from aimms_lsp.rules.schema import Schema, composite_schema, head_target, list_schema, table_schema
from aimms_lsp.rules.statement import StatementCheck
from aimms_lsp.rules.suppression import Suppression
from aimms_lsp.rules.work import Effort, Work, finish
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.statements import LIST


class Verdict(NamedTuple):
    """`unexamined` estimates the further faulty rows of blocks with faults past the limit."""

    findings: list[Finding]
    unexamined: int = 0


class Checked(NamedTuple):
    """The outcome for one section, with a schema for the list or each sound block."""

    hits: list[Hit]
    schemas: list[Schema]
    unexamined: int


class Linter:
    def __init__(
        self,
        document: Document,
        options: Options | None = None,
        model: Model | None = None,
        effort: Effort | None = None,
    ) -> None:
        self.document = document
        self.options = options or Options()
        self.model = model
        self._effort = effort or Effort()
        self._facts: list[Facts] = []
        self._context = Context(self.options, model, combine([]))

    def findings(self) -> list[Finding]:
        return finish(self.work()).findings

    def all_findings(self) -> list[Finding]:
        """Whatever the configuration and the comments switch off."""
        return finish(self._gather())[0].findings

    def error_counts(self) -> Counter[str]:
        """By rule, switched off or not. An edit of ours must raise none of them."""
        return Counter(f.rule for f in self.all_findings() if f.severity == ERROR)

    def work(self) -> Work[Verdict]:
        """Yields between pieces of work. After an edit, drop it and start anew: nothing is lost."""
        (findings, unexamined), suppressions = yield from self._gather()
        disabled = self.options.disabled
        if suppressions:
            judged = catalog.NAMES - disabled - (frozenset() if self.model else catalog.MODEL_RULES)
            judged = frozenset() if unexamined else judged - {"unused-suppression"}
            findings = suppression.apply(
                self.document, suppressions, findings, catalog.NAMES, judged
            )
        if disabled:
            findings = [finding for finding in findings if finding.rule not in disabled]
        if severities := dict(self.options.severities):
            findings = [_with_severity(finding, severities) for finding in findings]
        return Verdict(findings, unexamined)

    def context(self) -> Context:
        model = self.model
        facts = []
        for section in self.document.sections:
            known = section.memo.get("facts")
            if known is None or known[0] is not model:
                known = section.memo["facts"] = model, section_facts(section, model)
            facts.append(known[1])
        if facts != self._facts:
            self._facts = facts
            if (combined := combine(facts)) != self._context.facts:
                self._context = Context(self.options, model, combined)
        return self._context

    def schema(self, section: Section, block: Block | None) -> Schema | None:
        """Of a list or a sound block. It costs the same for any size, so it need not wait."""
        context = self.context()
        if not section.head or (block.header.broken if block else section.head.kind != LIST):
            return None
        known = section.memo.get("checked")
        if known and known[0][0] == context:
            header_run = block and block.runs[0]
            return next((s for s in known[1].schemas if s.header_run is header_run), None)
        target = head_target(section.runs[0], context, [])
        if not block:
            return list_schema(section, target, context, [])
        if block.header.composite:
            return composite_schema(block, context, [])
        return table_schema(section, block, target, context, [])

    def check(
        self, section: Section, context: Context, effort: Effort | None = None
    ) -> Work[Checked]:
        inputs = context, section is self.document.sections[-1], effort or self._effort
        known = section.memo.get("checked")
        if known is None or known[0] != inputs:
            known = section.memo["checked"] = inputs, (yield from self._check(section, *inputs))
        checked: Checked = known[1]
        return checked

    def _check(
        self, section: Section, context: Context, is_last: bool, effort: Effort
    ) -> Work[Checked]:
        if section.head:
            statement = StatementCheck(section, context, effort)
            yield from statement.work(is_last)
            return Checked(statement.hits, statement.schemas, statement.unexamined)
        hits = []
        inputs = context if context.model else None
        for run in section.runs:
            if run.memo.get("loose", [False])[0] != inputs:
                run.memo["loose"] = inputs, examine_loose(run, context)
                yield
            hits += run.memo["loose"][1]
        return Checked(hits, [], 0)

    def _gather(self) -> Work[tuple[Verdict, list[Suppression]]]:
        context = self.context()
        findings: list[Finding] = []
        suppressions = suppression.find_all(self.document)
        # Errors that a comment hides must not use up the limit.
        hides_many = any(each.scope != "ignore" for each in suppressions)
        effort = self._effort._replace(limit=None) if hides_many else self._effort
        unexamined = 0
        for at, section in enumerate(self.document.sections):
            checked = yield from self.check(section, context, effort)
            unexamined += checked.unexamined
            if checked.hits:
                findings += _located(checked.hits, section, self.document.section_line(at))
        findings.sort(key=attrgetter("start", "end", "rule", "message"))
        return Verdict(
            one_for_each_cause(findings, self.document, self.model), unexamined
        ), suppressions


def _located(hits: list[Hit], section: Section, first_line: int) -> Iterator[Finding]:
    lines = section.lines

    def span(run: Run, start: int, end: int) -> tuple[Position, Position]:
        line = first_line + lines[run]
        return run.position(start, line), run.position(end, line)

    @lru_cache(maxsize=256)
    def related(places: tuple[Place, ...]) -> tuple[Related, ...]:
        return tuple(Related(*span(*place[:3]), place.message) for place in places)

    for run, (rule, start, end, message, repairs, uncertain), places in hits:
        severity = catalog.RULES[rule].severity
        severity = WARNING if uncertain and severity == ERROR else severity
        yield Finding(*span(run, start, end), rule, severity, message, related(places), repairs)


def _with_severity(finding: Finding, severities: dict[str, str]) -> Finding:
    return finding._replace(severity=severities.get(finding.rule, finding.severity))
