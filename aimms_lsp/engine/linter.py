"""The linter takes a document to its findings, for the command line and the server alike."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, compress, count
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.data.batches import Batch
from aimms_lsp.data.knowledge import NO_FACTS, Facts, combine, section_facts
from aimms_lsp.data.reader import PartReader
from aimms_lsp.engine import suppression
from aimms_lsp.engine.composite import composite_outline
from aimms_lsp.engine.hooks import load, revised, rules_on, search
from aimms_lsp.engine.reassignments import Reassignments
from aimms_lsp.engine.schema import Schema, list_outline, table_entries, table_outline
from aimms_lsp.engine.section_checks import SectionReport, check_section
from aimms_lsp.engine.suppression import Suppression
from aimms_lsp.engine.work import Effort, Memo, Work, finish
from aimms_lsp.model.declarations import Model
from aimms_lsp.model.targets import Target, resolve
from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Place, Related
from aimms_lsp.rules.catalog import ALWAYS, NAMES, ON_MODELS, doubt_of
from aimms_lsp.rules.context import Context, Options
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import File, FileFindings, LostValue
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.statements import LIST


class FileReport(NamedTuple):
    """A file report holds the findings of one file.

    `unexamined` estimates the further faulty rows of blocks with faults past the limit.
    """

    findings: list[Finding]
    unexamined: int = 0


_REPORTS: KeyedCache[SectionReport] = KeyedCache()
# These leave the other rows alone, or settle the doubt.
_HARMLESS = (
    Action.CLOSE,
    Action.REOPEN,
    Action.REWRITE,
    Action.DROP_ROW,
    Action.REREAD,
    Action.PLACE,
)
_is_faulty = attrgetter("is_faulty")


class Linter:
    """A linter checks one document, and after an edit only what has changed.

    `evidence` is for the rules that search the whole file. It may be replaced at any time.
    """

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
        self._context = Context(self.options, model, NO_FACTS)
        self._version = -1
        self._known_facts: Memo[Section, Facts] = Memo()
        self._inputs: tuple[Context, Effort] | None = None
        self._reports: Memo[Section, SectionReport] = Memo()
        self._are_faulty: Memo[SectionReport, bool] = Memo()
        self._reassignments: Reassignments | None = None
        load(ALWAYS.union(ON_MODELS) if model else ALWAYS)

    def findings(self) -> list[Finding]:
        return finish(self.work()).findings

    def findings_of(self, rule: str) -> list[Finding]:
        """As they are shown, without the cost of the other rules' searches."""
        found = self._configured(*finish(self._gather(NAMES - {rule})))
        return [finding for finding in found if finding.rule == rule]

    def all_findings(self) -> list[Finding]:
        """Whatever the configuration and the comments switch off; of searches, only the grave."""
        return finish(self._gather(NAMES))[0].findings

    def error_counts(self) -> Counter[str]:
        """By rule, switched off or not. An edit of ours must raise none of them."""
        return Counter(f.rule for f in self.all_findings() if f.severity == ERROR)

    def doubts(self, *more: Doubt) -> list[Finding]:
        """The findings that leave it open what a statement assigns, and those with `more` doubts.

        Switching an error off does not settle it. Switching off a doubt about the user's intent
        does: the user then says that the text is right.
        """
        report, suppressions = finish(self._gather(NAMES))
        found = []
        for finding in report.findings:
            doubt = doubt_of(finding)
            counts = finding.severity == ERROR or doubt not in (Doubt.READING, Doubt.KEY)
            if counts and (doubt is Doubt.READING or doubt in more):
                found.append(finding)
        if any(doubt_of(finding) is Doubt.INTENT for finding in report.findings):
            shown = self._configured(report, suppressions)
            found += (finding for finding in shown if doubt_of(finding) is Doubt.INTENT)
        return sorted(found, key=lambda f: (f.start, doubt_of(f) in more))

    def work(self) -> Work[FileReport]:
        """Yields between pieces of work. After an edit, drop it and start anew: nothing is lost."""
        report, suppressions = yield from self._gather(self.options.disabled)
        return report._replace(
            findings=_undisturbing(self._configured(report, suppressions), self.document)
        )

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
        if self._version == self.document.version:
            return self._context
        self._version = self.document.version
        facts = self._known_facts.known_of(self.document.sections, section_facts)
        if facts != self._facts:
            self._facts = facts
            if (combined := combine(facts)) != self._context.facts:
                self._context = Context(self.options, self.model, combined)
        return self._context

    def schema(self, section: Section, block: Block | None) -> Schema | None:
        """Of a list or a sound block. It costs the same for any size, so it need not wait."""
        context, head = self.context(), section.head
        if not head or (block.header.broken if block else head.kind != LIST):
            return None
        if known := self._known_report(section):
            return known.parts[section.sound_blocks.index(block) if block else 0].schema
        target = resolve(head.target, context.model) if head.target else Target()
        if not block:
            return list_outline(section, target, context).schema
        if block.header.composite:
            return composite_outline(block, context).schema
        return table_outline(table_entries(section, target, context), block, context).schema

    def readers(
        self, sections: Iterable[tuple[int, Section]] | None = None
    ) -> Iterator[PartReader]:
        """They read all sections or those given, with any shapes that a check has found."""
        knowledge = self.context().knowledge
        for first, section in self.document.placed_sections() if sections is None else sections:
            known = self._known_report(section)
            shapes = (part.schema.shape for part in known.parts) if known else iter(())
            blocks: Sequence[Block | None] = section.blocks or [None]
            for block in blocks:
                shape = None if block and block.header.broken else next(shapes, None)
                yield PartReader(section, block, knowledge, first, shape)

    def batches(self, sections: Iterable[tuple[int, Section]] | None = None) -> Iterator[Batch]:
        return chain.from_iterable(map(PartReader.batches, self.readers(sections)))

    def check(
        self, section: Section, context: Context, effort: Effort | None = None
    ) -> Work[SectionReport]:
        inputs = context, self._is_open_end(section), effort or self._effort
        if (report := _REPORTS.get(section, inputs)) is None:
            report = _REPORTS.put(section, inputs, (yield from check_section(section, *inputs)))
        return report

    def _known_report(self, section: Section) -> SectionReport | None:
        effort = self._inputs[1] if self._inputs else self._effort
        return _REPORTS.get(section, (self.context(), self._is_open_end(section), effort))

    def _is_open_end(self, section: Section) -> bool:
        """Only for a statement that lacks its `;` does it matter whether it is the last."""
        return not section.closed and section is self.document.sections[-1]

    def _check_all(self, context: Context, effort: Effort) -> Work[list[SectionReport]]:
        if self._inputs != (context, effort):
            self._inputs, self._reports = (context, effort), Memo()
        if not (sections := self.document.sections):
            return []
        check = partial(self.check, context=context, effort=effort)
        reports = yield from self._reports.each_of(sections[:-1], check)
        return [*reports, (yield from check(sections[-1]))]

    def _gather(self, skipped: frozenset[str]) -> Work[tuple[FileReport, list[Suppression]]]:
        """Of the `skipped` rules, only the grave ones search the file."""
        context, document = self.context(), self.document
        suppressions = suppression.find_all(document)
        # Errors that a comment hides must not use up the limit.
        hides_many = any(each.scope != "ignore" for each in suppressions)
        effort = self._effort._replace(limit=None) if hides_many else self._effort
        reports = yield from self._check_all(context, effort)
        faulty = [*compress(count(), self._are_faulty.known_of(reports, _is_faulty))]
        findings: list[Finding] = []
        for at in faulty:
            section, line = document.sections[at], document.section_line(at)
            findings += _located(reports[at].faults, section, line)
        subjects: list[object] = [File(document, context, reports, self.evidence)]
        if not self.options.in_model and any(r.name not in skipped for r in rules_on(LostValue)):
            if not (self._reassignments and self._reassignments.context is context):
                self._reassignments = Reassignments(context, effort)
            subjects += yield from self._reassignments.find(document, reports)
        for finding in chain.from_iterable(search(subject, skipped) for subject in subjects):
            if finding is None:
                yield
            else:
                findings.append(finding)
        findings.sort(key=attrgetter("start", "end", "rule", "message"))
        findings = revised(findings, FileFindings, document, context)
        return FileReport(findings, sum(reports[at].unexamined for at in faulty)), suppressions


def _undisturbing(findings: list[Finding], document: Document) -> list[Finding]:
    """Where it is in doubt what a block means, no other repair may lay it out unasked."""

    def disturbs(finding: Finding) -> bool:
        lays_out = any(repair.action not in _HARMLESS for repair in finding.repairs)
        is_other = lays_out and doubt_of(finding) is not Doubt.INTENT
        return is_other and document.block_at(finding.start) in unsettled

    in_doubt = (finding.start for finding in findings if doubt_of(finding) is Doubt.INTENT)
    unsettled = set(map(document.block_at, in_doubt)) - {None}
    return [_on_request(f) if unsettled and disturbs(f) else f for f in findings]


def _on_request(finding: Finding) -> Finding:
    repairs = (repair._replace(safe=False, on_request=True) for repair in finding.repairs)
    return finding._replace(repairs=tuple(repairs))


def _located(faults: list[Fault], section: Section, first_line: int) -> Iterator[Finding]:

    @lru_cache(maxsize=256)
    def related(places: tuple[Place, ...]) -> tuple[Related, ...]:
        return tuple(
            Related(*section.placed(run, first_line).span(start, end), message)
            for run, start, end, message in places
        )

    for rule, start, end, message, repairs, uncertain, places, tag, run in faults:
        assert run
        level, placed = rule.level(uncertain), section.placed(run, first_line)
        if repairs and repairs[0].placements:
            repairs = tuple(_from_line(repair, placed.line) for repair in repairs)
        yield Finding(
            *placed.span(start, end), rule.name, level, message, related(places), repairs, tag
        )


def _from_line(repair: Repair, line: int) -> Repair:
    """The placements of a fault count their lines from the start of its run."""
    placements = (each._replace(line=each.line + line) for each in repair.placements)
    return repair._replace(placements=tuple(placements))
