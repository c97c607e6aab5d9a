"""One file is checked, and fixed if that is asked for. This may happen in a worker."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

from aimms_lsp.cli import human
from aimms_lsp.cli.jobs import Job, Rewrite
from aimms_lsp.cli.progress import note_progress
from aimms_lsp.engine.work import Effort, finish
from aimms_lsp.rules.base import INFO, Finding, most_severe
from aimms_lsp.rules.history.removed_member import RULE as REMOVED
from aimms_lsp.rules.history.removed_member import without_guesses
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.reading import DecodedFile
from aimms_lsp.workspace.siblings import siblings_in

if TYPE_CHECKING:
    from aimms_lsp.cli.since import Since

HUMAN_FORMATS = ("full", "concise")
# It stands in the place of a rule's name, for the findings that were not counted one by one.
ESTIMATED = "estimated"
# Where only a thousand will be shown, the errors of one block past this many are estimated.
_ERRORS_COUNTED = 20_000

Counts = Counter[tuple[str, str]]


class Fixing(NamedTuple):
    """Fixing a file has `mended` so many findings. `output` is the new text of standard input."""

    mended: int = 0
    diff: str = ""
    output: bytes = b""


class CheckResult(NamedTuple):
    """This is what `check` has to say about one file. For people, `findings` is capped.

    `counts` go by rule and severity, and `fixable` by whether the fix is safe.
    """

    findings: list[Finding]
    excerpts: list[human.SourceView]
    counts: Counts
    fixable: Counter[bool]
    fixing: Fixing
    remarks: list[str]
    fingerprints: list[str]
    has_changed_lists: bool


def check_file(
    options: Namespace, since: Since | None, job: Job
) -> tuple[CheckResult, Rewrite | None]:
    source = job.read(to_rewrite=options.fix)
    evidence, cautions = since.evidence(job, source) if since else ([], [])
    old = since.old_findings(job) if since else None
    effort = Effort(limit=None) if old else _effort(options)
    analysis = Analysis(source.text, source.settings.setup(), effort, evidence)
    fixing, rewrite = Fixing(), None
    if (options.fix or options.diff) and not (job.is_dependent or job.is_deleted):
        repaired = analysis.fixed(options.unsafe_fixes, old.new_in if old else None)
        fixing = _fixing(options, job, source, analysis, repaired)
        if not options.diff:
            analysis, rewrite = repaired, job.rewrite(source, repaired.text)
    del source
    findings, unexamined = finish(analysis.linter.work(), note_progress)
    findings = old.new_in(analysis) if old else findings
    findings = (
        without_guesses(findings, since.lost_members) if since and job.is_dependent else findings
    )
    findings = [each for each in findings if not (options.quiet and each.severity == INFO)]
    findings = [each for each in findings if not job.is_deleted or each.rule == REMOVED.name]
    marks = _fingerprints(analysis, findings) if options.output_format == "sarif" else []
    findings = list(map(analysis.in_host, findings))
    counts = _counts(findings, unexamined)
    offers = ([r.safe for r in each.repairs if not r.on_request] for each in findings)
    fixable = Counter(map(any, filter(None, offers)))
    if options.output_format in HUMAN_FORMATS:
        findings = most_severe(findings, human.MAX_SHOWN)
    excerpts = [human.excerpt(analysis, f) for f in findings if options.output_format == "full"]
    remarks = [f"warning: {job.path}: {caution}" for caution in cautions]
    if not options.quiet:
        around = siblings_in(analysis.setup.options)
        remarks += (f"note: {note}" for siblings in around for note in siblings.notes())
    if options.verbose:
        remarks += (f"note: {job.path}: {note}" for note in analysis.all_unknowns())
    has_changed_lists = bool(since and since.has_changed_lists(evidence, analysis))
    analysis.document.drop_caches()
    return CheckResult(
        findings, excerpts, counts, fixable, fixing, remarks, marks, has_changed_lists
    ), rewrite


def _effort(options: Namespace) -> Effort:
    needs_all = options.statistics or options.fix or options.diff
    may_estimate = options.output_format in HUMAN_FORMATS and not needs_all
    return Effort(limit=_ERRORS_COUNTED if may_estimate else None)


def _fixing(
    options: Namespace, job: Job, source: DecodedFile, before: Analysis, after: Analysis
) -> Fixing:
    text = after.text
    count = max(len(before.findings()) - len(after.findings()), 1) if text != source.text else 0
    if options.diff:
        return Fixing(count, diff=job.diff(source, text))
    return Fixing(count, output=source.encoding.encode(text) if job.from_stdin else b"")


def _fingerprints(analysis: Analysis, findings: list[Finding]) -> list[str]:
    from aimms_lsp.workspace.novelty import fingerprints

    return list(fingerprints(analysis, findings))


def _counts(findings: list[Finding], unexamined: int) -> Counts:
    counts = Counter((finding.rule, finding.severity) for finding in findings)
    if unexamined and counts:
        (_, usual_severity), _ = counts.most_common(1)[0]
        counts[ESTIMATED, usual_severity] = unexamined
    return counts
