"""Print what a file assigns, as JSON Lines or CSV."""

from __future__ import annotations

import io
import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import nullcontext

from aimms_lsp.cli import human
from aimms_lsp.cli.arguments import add_common
from aimms_lsp.cli.console import (
    EXIT_FAILURE,
    EXIT_FINDINGS,
    complain,
    harmless,
    safe_in_log,
    shown_path,
)
from aimms_lsp.cli.jobs import Job, Plan
from aimms_lsp.cli.machine import safe_json
from aimms_lsp.cli.progress import Progress
from aimms_lsp.cli.runner import run_jobs
from aimms_lsp.rules.base import Finding, most_severe, plural
from aimms_lsp.rules.encoding import wrong_encoding
from aimms_lsp.source.encoding import FALLBACK
from aimms_lsp.source.formulas import inert
from aimms_lsp.workspace import certain_entries
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.export_formats import CsvFormat, JsonLinesFormat

_MAX_CAUTIONS = 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a data file, or - for standard input")
    parser.add_argument("--to", choices=("jsonl", "csv"), default="jsonl", help="default: jsonl")
    add_common(parser)


def _analyse(job: Job) -> tuple[Analysis, list[Finding]]:
    """With the findings that stand in the way."""
    source = job.read()
    settings = source.settings
    if not (settings.encoding or source.text.isascii() or settings.usual_encoding == FALLBACK):
        from aimms_lsp.importing.delimited import code_page_guess

        if guess := code_page_guess(source.text, source.encoding):
            complain(f"note: {shown_path(job.path)}:{guess[0]}: {guess[1]}")
    analysis = Analysis(source.text, settings.setup()).data_only()
    return analysis, certain_entries.obstacles(analysis)


def run(options: Namespace) -> int:
    if os.path.isdir(options.file):
        raise ConfigError(f"{options.file} is a folder; export takes one file")
    plan = Plan(options, [options.file])
    plan.read_models()
    for job, (analysis, obstacles) in run_jobs(plan, _analyse):
        path = shown_path(job.path)
        if obstacles:
            human.write_findings(
                sys.stderr, job.path, most_severe(obstacles, human.MAX_SHOWN), [], len(obstacles)
            )
            complain(
                f"error: {path}: nothing was exported, for {plural(len(obstacles), 'finding')}"
            )
            return EXIT_FINDINGS
        cautions = list(certain_entries.cautions(analysis))
        for line, caution in cautions[:_MAX_CAUTIONS]:
            complain(f"warning: {path}:{line + 1}: {caution}")
        if more := len(cautions[_MAX_CAUTIONS:]):
            complain(f"warning: {path}: {plural(more, 'more warning')} not shown")
        for finding in analysis.linter.findings_of(wrong_encoding.RULE.name):
            complain(f"warning: {path}:{finding.start.line + 1}: {finding.message}")
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        # On a terminal, the records show the progress themselves.
        with nullcontext() if sys.stdout.isatty() else Progress():
            _write(analysis, options.to)
    return EXIT_FAILURE if plan.failed else 0


def _inert(text: str) -> str:
    text = safe_in_log(inert(text))
    return harmless(text) if sys.stdout.isatty() and not text.isprintable() else text


def _write(analysis: Analysis, to: str) -> None:
    if to == "csv":
        # The header depends on the longest key of all.
        batches = list(analysis.linter.batches())
        table = CsvFormat(batches, _inert)
        sys.stdout.write(table.header)
        sys.stdout.writelines(table.records(batches))
    else:
        sys.stdout.writelines(map(safe_json, JsonLinesFormat().records(analysis.linter.batches())))
