"""From a document to its findings: the one call behind the command line and the server."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.engine import suppression
from aimms_lsp.engine.composite import composite_outline
from aimms_lsp.engine.hooks import revised, search
from aimms_lsp.engine.scalars import check_scalars
from aimms_lsp.engine.schema import Schema, list_outline, table_outline
from aimms_lsp.engine.statement import StatementChecker
from aimms_lsp.engine.suppression import Suppression
from aimms_lsp.engine.work import Effort, Work, finish
from aimms_lsp.model.declarations import Model
from aimms_lsp.model.targets import Target, resolve
from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Place, Related
from aimms_lsp.rules.catalog import NAMES, RULES
from aimms_lsp.rules.context import Context, Facts, Options, combine, section_facts
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import File, FileFindings, Statement
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.statements import LIST


class FileReport(NamedTuple):
    """`unexamined` estimates the further faulty rows of blocks with faults past the limit."""

    findings: list[Finding]
    unexamined: int = 0


class SectionReport(NamedTuple):
    """There is a schema for the list, or for each sound block."""

    faults: list[Fault]
    schemas: list[Schema]
    unexamined: int = 0
    statement: Statement | None = None


_FACTS: KeyedCache[Facts] = KeyedCache()
_REPORTS: KeyedCache[SectionReport] = KeyedCache()
_SCHEMAS: KeyedCache[list[Schema]] = KeyedCache()
_SCALAR_FAULTS: KeyedCache[list[Fault]] = KeyedCache()


class Linter:
    """`evidence` is for the rules that search the whole file. It may be replaced at any time."""

    def __init__(
        self,
        document: Document,
        options: Options | None = None,
        model: Model | None = None,
        effort: Effort | None = None,
        evidence: Sequence[object] = (),
    ) -> None:
        self.document = document
        self.options = options or Options()
        self.model = model
        self.evidence = evidence
        self._effort = effort or Effort()
        self._facts: list[Facts] = []
        self._context = Context(self.options, model, combine([]))

    def findings(self) -> list[Finding]:
        return finish(self.work()).findings

    def all_findings(self) -> list[Finding]:
        """Whatever the configuration and the comments switch off; of searches, only the grave."""
        return finish(self._gather(grave_only=True))[0].findings

    def error_counts(self) -> Counter[str]:
        """By rule, switched off or not. An edit of ours must raise none of them."""
        return Counter(f.rule for f in self.all_findings() if f.severity == ERROR)

    def doubts(self, *more: Doubt) -> list[Finding]:
        """The findings that leave it open what a statement assigns, and those with `more` doubts.

        Switching an error off does not settle it. Switching off a doubt about the user's intent
        does: the user then says that the text is right.
        """
        report, suppressions = finish(self._gather(grave_only=True))
        found = []
        for finding in report.findings:
            doubt = RULES[finding.rule].doubt
            counts = finding.severity == ERROR or doubt not in (Doubt.READING, Doubt.KEY)
            if counts and (doubt is Doubt.READING or doubt in more):
                found.append(finding)
        if any(RULES[finding.rule].doubt is Doubt.INTENT for finding in report.findings):
            shown = self._configured(report, suppressions)
            found += (finding for finding in shown if RULES[finding.rule].doubt is Doubt.INTENT)
        return sorted(found, key=lambda f: (f.start, RULES[f.rule].doubt in more))

    def work(self) -> Work[FileReport]:
        """Yields between pieces of work. After an edit, drop it and start anew: nothing is lost."""
        report, suppressions = yield from self._gather()
        return report._replace(findings=self._configured(report, suppressions))

    def _configured(self, report: FileReport, suppressions: list[Suppression]) -> list[Finding]:
        findings, are_all = report.findings, not report.unexamined
        if suppressions:
            findings = suppression.apply(
                self.document, suppressions, findings, self._context, are_all
            )
        if disabled := self.options.disabled:
            findings = [finding for finding in findings if finding.rule not in disabled]
        if severities := dict(self.options.severities):
            findings = [f._replace(severity=severities.get(f.rule, f.severity)) for f in findings]
        return findings

    def context(self) -> Context:
        model = self.model
        facts = [
            _FACTS.get(section, model) or _FACTS.put(section, model, section_facts(section, model))
            for section in self.document.sections
        ]
        if facts != self._facts:
            self._facts = facts
            if (combined := combine(facts)) != self._context.facts:
                self._context = Context(self.options, model, combined)
        return self._context

    def schema(self, section: Section, block: Block | None) -> Schema | None:
        """Of a list or a sound block. It costs the same for any size, so it need not wait."""
        context, head = self.context(), section.head
        if not head or (block.header.broken if block else head.kind != LIST):
            return None
        if (known := _SCHEMAS.get(section, context)) is not None:
            header_run = block and block.runs[0]
            return next((schema for schema in known if schema.header_run is header_run), None)
        target = resolve(head.target, context.model) if head.target else Target()
        if not block:
            return list_outline(section, target, context).schema
        if block.header.composite:
            return composite_outline(block, context).schema
        return table_outline(section, block, target, context).schema

    def check(
        self, section: Section, context: Context, effort: Effort | None = None
    ) -> Work[SectionReport]:
        inputs = context, section is self.document.sections[-1], effort or self._effort
        if (report := _REPORTS.get(section, inputs)) is None:
            report = _REPORTS.put(section, inputs, (yield from _check(section, *inputs)))
            _SCHEMAS.put(section, context, report.schemas)
        return report

    def _gather(self, grave_only: bool = False) -> Work[tuple[FileReport, list[Suppression]]]:
        context, document = self.context(), self.document
        findings: list[Finding] = []
        statements = []
        suppressions = suppression.find_all(document)
        # Errors that a comment hides must not use up the limit.
        hides_many = any(each.scope != "ignore" for each in suppressions)
        effort = self._effort._replace(limit=None) if hides_many else self._effort
        unexamined = 0
        for line, section in document.placed_sections():
            report = yield from self.check(section, context, effort)
            unexamined += report.unexamined
            if report.faults:
                findings += _located(report.faults, section, line)
            if report.statement:
                statements.append((line, report.statement))
        file = File(document, context, statements, self.evidence)
        for finding in search(file, NAMES if grave_only else self.options.disabled):
            if finding is None:
                yield
            else:
                findings.append(finding)
        findings.sort(key=attrgetter("start", "end", "rule", "message"))
        findings = revised(findings, FileFindings, document, context)
        return FileReport(findings, unexamined), suppressions


def _check(
    section: Section, context: Context, is_last: bool, effort: Effort
) -> Work[SectionReport]:
    if section.head:
        checker = StatementChecker(section, context, effort)
        yield from checker.work(is_last)
        statement = Statement(section, checker.elements)
        return SectionReport(checker.faults, checker.schemas, checker.unexamined, statement)
    faults = []
    inputs = context if context.model else None
    for run in section.runs:
        if (own := _SCALAR_FAULTS.get(run, inputs)) is None:
            own = _SCALAR_FAULTS.put(run, inputs, check_scalars(run, context))
            yield
        faults += own
    return SectionReport(faults, [])


def _located(faults: list[Fault], section: Section, first_line: int) -> Iterator[Finding]:
    lines = section.lines

    def span(run: Run, start: int, end: int) -> tuple[Position, Position]:
        line = first_line + lines[run]
        return run.position(start, line), run.position(end, line)

    @lru_cache(maxsize=256)
    def related(places: tuple[Place, ...]) -> tuple[Related, ...]:
        return tuple(Related(*span(*place[:3]), place.message) for place in places)

    for rule, start, end, message, repairs, uncertain, places, tag, run in faults:
        assert run
        level = rule.level(uncertain)
        if repairs and repairs[0].placements:
            repairs = tuple(_from_line(repair, first_line + lines[run]) for repair in repairs)
        yield Finding(
            *span(run, start, end), rule.name, level, message, related(places), repairs, tag
        )


def _from_line(repair: Repair, line: int) -> Repair:
    """The placements of a fault count their lines from the start of its run."""
    placements = (each._replace(line=each.line + line) for each in repair.placements)
    return repair._replace(placements=tuple(placements))
