"""Find the mistakes in data files."""

from __future__ import annotations

import io
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import nullcontext, redirect_stderr
from functools import partial
from typing import TYPE_CHECKING, TextIO

from aimms_lsp.cli import human
from aimms_lsp.cli.arguments import add_paths
from aimms_lsp.cli.checking import ESTIMATED, HUMAN_FORMATS, CheckResult, Counts, check_file
from aimms_lsp.cli.console import (
    EXIT_FAILURE,
    EXIT_FINDINGS,
    complain,
    harmless,
    write_bytes,
    write_diff,
)
from aimms_lsp.cli.jobs import Job, Plan
from aimms_lsp.cli.runner import run_rewrites
from aimms_lsp.rules.base import ERROR, INFO, SEVERITIES, WARNING, Finding, plural
from aimms_lsp.workspace.config import ConfigError

if TYPE_CHECKING:
    from aimms_lsp.cli.since import Since

_FORMATS = (*HUMAN_FORMATS, "json", "github", "sarif")
_AFTER_A_STOPPED_REBASE = (
    "Mend it, run git add, and go on with --continue."
    " If git then offers the same commit again, use --skip."
)
_Results = list[tuple[Job, CheckResult]]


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
    add("--only-new", action="store_true", help="leave out the findings that REV had already")
    add(
        "--git-hook",
        choices=("pre-commit", "pre-merge-commit", "prepare-commit-msg"),
        metavar="NAME",
        help="as this hook of git, check what is being committed",
    )
    add("--fix", action="store_true", help="make the repairs that keep the meaning")
    add("--unsafe-fixes", action="store_true", help="with --fix or --diff: also those that choose")
    add("--select", metavar="RULES", action="append", help="only these rules, parted by commas")
    add("--ignore", metavar="RULES", action="append", help="not these rules")
    add("--strict", action="store_true", help="fail on warnings too")
    add("--quiet", action="store_true", help="only errors and warnings; if none, print nothing")
    add("--verbose", action="store_true", help="also say what is not checked, and why")
    add("--exit-zero", action="store_true", help="end with status 0 whatever is found")
    add("--statistics", action="store_true", help="count the findings of each rule")


def run(options: Namespace) -> int:
    if options.diff and options.output_format not in HUMAN_FORMATS:
        raise ConfigError(f"--diff cannot be combined with --output-format {options.output_format}")
    if options.only_new and options.since is None and not options.git_hook:
        raise ConfigError("--only-new needs --since REV")
    if not (plan := _plan(options)):
        return 0
    if plan.from_stdin and options.fix and not options.diff and not plan.jobs:
        write_bytes(sys.stdin.buffer.read())
    with redirect_stderr(io.StringIO()) if options.quiet else nullcontext():
        plan.read_models()
    if options.verbose:
        plan.name_results()
    since = _since(options, plan)
    work = partial(check_file, options, since)
    results = run_rewrites(plan, work, plan.jobs)
    if since and not plan.from_stdin:
        changed_lists = [job.path for job, result in results if result.has_changed_lists]
        dependents = since.dependents(plan, changed_lists, _findings(results))
        results += run_rewrites(plan, work, dependents)
    results = [(job, result) for job, result in results if result.counts or not job.is_deleted]
    stream = _write_results(options, plan, results)
    counts: Counts = Counter()
    for _, result in results:
        counts.update(result.counts)
    _summarise(stream, options, plan, results, counts)
    for line in since.advice(_findings(results), _failing_severities(options)) if since else ():
        print(harmless(line), file=stream)
    status = _status(options, plan, results, counts)
    if status and options.git_hook == "prepare-commit-msg":
        print(_AFTER_A_STOPPED_REBASE, file=stream)
    return status


def _plan(options: Namespace) -> Plan | None:
    """A hook that has nothing to look at has no plan."""
    if not options.git_hook:
        return Plan(options, options.paths)
    from aimms_lsp.cli.git_hooks import staged_files

    staged, gone = staged_files(options)
    if not (staged or gone):
        return None
    plan = Plan(options, list(staged), gone)
    plan.jobs = [job._replace(staged=staged.get(job.path)) for job in plan.jobs]
    return plan


def _since(options: Namespace, plan: Plan) -> Since | None:
    if plan.revision is None:
        return None
    from aimms_lsp.cli.since import Since

    return Since(plan.revision, plan, options)


def _findings(results: _Results) -> Iterator[Finding]:
    return (finding for _, result in results for finding in result.findings)


def _failing_severities(options: Namespace) -> tuple[str, ...]:
    return () if options.exit_zero else (ERROR, WARNING) if options.strict else (ERROR,)


def _status(options: Namespace, plan: Plan, results: _Results, counts: Counts) -> int:
    if plan.failed:
        return EXIT_FAILURE
    has_failed = any(severity in _failing_severities(options) for _, severity in counts)
    would_change = any(result.fixing.diff for _, result in results) and not options.exit_zero
    return EXIT_FINDINGS if has_failed or would_change else 0


def _write_results(options: Namespace, plan: Plan, results: _Results) -> TextIO:
    """Gives the stream for the summary: standard output, unless a program is to read that."""
    prints_data = options.diff or (options.fix and plan.from_stdin)
    stream = sys.stderr if prints_data else sys.stdout
    for_people = options.output_format in HUMAN_FORMATS
    for remark in dict.fromkeys(remark for _, result in results for remark in result.remarks):
        complain(remark)
    files_by_rule: Counter[str] = Counter()
    for job, result in results:
        if options.diff:
            write_diff(result.fixing.diff)
        elif prints_data:
            write_bytes(result.fixing.output)
        if for_people and not (options.diff or options.statistics):
            total = result.counts.total()
            human.write_findings(
                stream, job.path, result.findings, result.excerpts, total, files_by_rule
            )
    if for_people:
        return stream
    from aimms_lsp.cli.machine import WRITERS

    found = [(job.path, result.findings, result.fingerprints) for job, result in results]
    WRITERS[options.output_format](stream, found, plan.problems)
    return sys.stderr


def _summarise(
    stream: TextIO, options: Namespace, plan: Plan, results: _Results, counts: Counts
) -> None:
    if options.statistics:
        human.write_statistics(stream, counts)
    fixed = sum(result.fixing.mended for _, result in results)
    if options.quiet and not (counts or fixed):
        return
    passed_over = f", passed over {plan.passed_over:,}" if plan.passed_over else ""
    lines = [f"Checked {plural(len(results), 'file')}{passed_over}: {_tally(counts)}."]
    if fixed:
        lines.append(f"{'Would fix' if options.diff else 'Fixed'} {plural(fixed, 'finding')}.")
    if broken := [job.path for job, result in results if job.is_dependent and result.counts]:
        more = f" and {plural(len(broken) - 1, 'more file')}" * (len(broken) > 1)
        lines.append(
            harmless(f"The findings in {broken[0]}{more} come from changes to other files.")
        )
    if offers := _offers(options, results):
        lines.append(f"Fixable: {', '.join(offers)}.")
    print(*lines, sep="\n", file=stream)
    plan.explain_if_empty()


def _tally(counts: Counts) -> str:
    totals = {s: sum(n for (_, severity), n in counts.items() if severity == s) for s in SEVERITIES}
    found = ", ".join(plural(n, "note" if s == INFO else s) for s, n in totals.items() if n)
    is_estimate = any(rule == ESTIMATED for rule, _ in counts)
    return f"about {found}" if is_estimate else found or "no findings"


def _offers(options: Namespace, results: _Results) -> list[str]:
    """Names the fixes that this run has not tried."""
    safe, unsafe = (
        sum(r.fixable[kind] for job, r in results if not job.is_dependent) for kind in (True, False)
    )
    has_tried = options.fix or options.diff
    offers = []
    if safe and not has_tried:
        offers.append(f"{safe:,} with --fix")
    if unsafe and not (has_tried and options.unsafe_fixes):
        offers.append(f"{unsafe:,} with --fix --unsafe-fixes")
    return offers
