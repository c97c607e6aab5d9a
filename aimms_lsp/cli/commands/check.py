"""Find the mistakes in data files."""

from __future__ import annotations

import io
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import nullcontext, redirect_stderr
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TextIO

from aimms_lsp.cli import human
from aimms_lsp.cli.arguments import add_paths
from aimms_lsp.cli.console import (
    EXIT_FAILURE,
    EXIT_FINDINGS,
    complain,
    harmless,
    write_bytes,
    write_diff,
)
from aimms_lsp.cli.jobs import Job, Plan, Rewrite
from aimms_lsp.cli.runner import note_progress, run_rewrites
from aimms_lsp.engine.work import Effort, finish
from aimms_lsp.rules.base import ERROR, INFO, SEVERITIES, WARNING, Finding, most_severe, plural
from aimms_lsp.rules.history.entry_changed_column import RULE as MOVED
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.siblings import notes_on_siblings

if TYPE_CHECKING:
    from aimms_lsp.cli.since import Since

_HUMAN_FORMATS = ("full", "concise")
_FORMATS = (*_HUMAN_FORMATS, "json", "github", "sarif")
# Where only a thousand will be shown, the errors of one block past this many are estimated.
_ERRORS_COUNTED = 20_000
_ESTIMATED = "estimated"


class CheckResult(NamedTuple):
    """For people, `findings` is capped. `counts` go by rule and severity."""

    findings: list[Finding]
    excerpts: list[human.Excerpt]
    counts: Counter[tuple[str, str]]
    fixable: Counter[bool]
    fixed: int = 0
    diff: str = ""
    output: bytes = b""
    remarks: tuple[str, ...] = ()


def _check(options: Namespace, since: Since | None, job: Job) -> tuple[CheckResult, Rewrite | None]:
    source = job.read(to_rewrite=options.fix)
    for_people = options.output_format in _HUMAN_FORMATS
    is_exact = not for_people or options.statistics or options.fix or options.diff
    effort = Effort(limit=None if is_exact else _ERRORS_COUNTED)
    evidence, cautions = since.evidence(job, source) if since else ([], [])
    analysis = Analysis(source.text, source.settings.setup(), effort, evidence)
    fixed, diff, output, rewrite = 0, "", b"", None
    if options.fix or options.diff:
        repaired = analysis.fixed(options.unsafe_fixes)
        text = repaired.text
        if text != source.text:
            fixed = max(len(analysis.findings()) - len(repaired.findings()), 1)
        if options.diff:
            diff = job.diff(source, text)
        elif job.from_stdin:
            analysis, output = repaired, source.encoding.encode(text)
        else:
            analysis, rewrite = repaired, job.rewrite(source, text)
    del source
    findings, unexamined = finish(analysis.linter.work(), note_progress)
    findings = [analysis.in_host(f) for f in findings if not (options.quiet and f.severity == INFO)]
    counts = Counter((finding.rule, finding.severity) for finding in findings)
    if unexamined and counts:
        counts[_ESTIMATED, max(counts, key=counts.__getitem__)[1]] = unexamined
    fixable = Counter(
        any(r.safe for r in finding.repairs) for finding in findings if finding.repairs
    )
    if for_people:
        findings = most_severe(findings, human.MAX_SHOWN)
    excerpts = [human.excerpt(analysis, f) for f in findings if options.output_format == "full"]
    remarks = [f"warning: {job.path}: {caution}" for caution in cautions]
    if not options.quiet:
        remarks += (f"note: {note}" for note in notes_on_siblings(analysis.setup.options))
    return CheckResult(
        findings, excerpts, counts, fixable, fixed, diff, output, tuple(remarks)
    ), rewrite


def add_arguments(parser: ArgumentParser) -> None:
    add_paths(parser)
    add = parser.add_argument
    add(
        "--output-format",
        choices=_FORMATS,
        default="full",
        metavar="FORMAT",
        help=", ".join(_FORMATS),
    )
    add("--since", metavar="REV", help="also find entries that were in another column at REV")
    add("--fix", action="store_true", help="make the repairs that keep the meaning")
    add("--unsafe-fixes", action="store_true", help="with --fix or --diff: also those that choose")
    add("--select", metavar="RULES", action="append", help="only these rules, parted by commas")
    add("--ignore", metavar="RULES", action="append", help="not these rules")
    add("--strict", action="store_true", help="fail on warnings too")
    add("--quiet", action="store_true", help="only errors and warnings; if none, print nothing")
    add("--exit-zero", action="store_true", help="end with status 0 whatever is found")
    add("--statistics", action="store_true", help="count the findings of each rule")


def run(options: Namespace) -> int:
    for_people = options.output_format in _HUMAN_FORMATS
    if options.diff and not for_people:
        raise ConfigError(f"--diff cannot be combined with --output-format {options.output_format}")
    plan = Plan(options, options.paths)
    prints_text = plan.from_stdin and options.fix and not options.diff
    if prints_text and not plan.jobs:
        write_bytes(sys.stdin.buffer.read())
    with redirect_stderr(io.StringIO()) if options.quiet else nullcontext():
        plan.read_models()
    since = None
    if options.since is not None:
        from aimms_lsp.cli.since import Since

        since = Since(options.since, plan, options.quiet)
    results = run_rewrites(plan, partial(_check, options, since))
    stream = sys.stderr if prints_text or options.diff else sys.stdout
    for remark in dict.fromkeys(remark for _, result in results for remark in result.remarks):
        complain(remark)
    for job, result in results:
        if options.diff:
            write_diff(result.diff)
        elif prints_text:
            write_bytes(result.output)
        if for_people and not (options.diff or options.statistics):
            human.write_findings(
                stream, job.path, result.findings, result.excerpts, result.counts.total()
            )
    if not for_people:
        from aimms_lsp.cli.machine import WRITERS

        found = [(job.path, result.findings) for job, result in results]
        WRITERS[options.output_format](stream, found, plan.problems)
        stream = sys.stderr
    counts: Counter[tuple[str, str]] = Counter()
    for _, result in results:
        counts.update(result.counts)
    if options.statistics:
        human.write_statistics(stream, counts)
    if counts or not options.quiet or any(result.fixed for _, result in results):
        _summarise(stream, options, plan, [result for _, result in results], counts)
    failing = (ERROR, WARNING) if options.strict else (ERROR,)
    if since and (moved := [severity for rule, severity in counts if rule == MOVED.name]):
        for line in since.advice(moved[0] in failing and not options.exit_zero):
            print(harmless(line), file=stream)
    if plan.failed:
        return EXIT_FAILURE
    has_failed = any(severity in failing for _, severity in counts) or any(
        r.diff for _, r in results
    )
    return EXIT_FINDINGS if has_failed and not options.exit_zero else 0


def _summarise(
    stream: TextIO,
    options: Namespace,
    plan: Plan,
    results: list[CheckResult],
    counts: Counter[tuple[str, str]],
) -> None:
    totals = {s: sum(n for (_, severity), n in counts.items() if severity == s) for s in SEVERITIES}
    found = ", ".join(plural(n, "note" if s == "info" else s) for s, n in totals.items() if n)
    found = f"about {found}" if any(rule == _ESTIMATED for rule, _ in counts) else found
    passed_over = f", passed over {plan.passed_over:,}" if plan.passed_over else ""
    print(
        f"Checked {plural(len(results), 'file')}{passed_over}: {found or 'no findings'}.",
        file=stream,
    )
    if fixed := sum(result.fixed for result in results):
        print(
            f"{'Would fix' if options.diff else 'Fixed'} {plural(fixed, 'finding')}.", file=stream
        )
    safe, unsafe = (sum(result.fixable[kind] for result in results) for kind in (True, False))
    tried = options.fix or options.diff
    offers = [f"{safe:,} with --fix"] * bool(safe and not tried)
    offers += [f"{unsafe:,} with --fix --unsafe-fixes"] * bool(
        unsafe and not (tried and options.unsafe_fixes)
    )
    if offers:
        print(f"Fixable: {', '.join(offers)}.", file=stream)
    plan.explain_if_empty()
