"""Align tables, without changing what they mean."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from typing import NamedTuple

from aimms_lsp.cli.arguments import add_paths
from aimms_lsp.cli.console import (
    EXIT_FAILURE,
    EXIT_FINDINGS,
    complain,
    shown_path,
    write_bytes,
    write_diff,
)
from aimms_lsp.cli.human import MAX_SHOWN
from aimms_lsp.cli.jobs import Job, Plan, Rewrite
from aimms_lsp.cli.runner import run_rewrites
from aimms_lsp.editing.formatter import Formatting, Skipped
from aimms_lsp.editing.proof import ProofError
from aimms_lsp.rules.base import plural
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.lines import apply_line_edits
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.reading import DecodedFile


class FormatResult(NamedTuple):
    """This is what `format` has to say about one file. `output` is for standard input."""

    changed: bool
    skipped: list[Skipped]
    diff: str
    output: bytes


def _formatting(source: DecodedFile) -> Formatting:
    if source.settings.is_model:
        from aimms_lsp.model.extraction import has_tables

        # Few models have one, and only tables are laid out there.
        if not has_tables(source.text):
            return Formatting([], [])
    try:
        return Analysis(source.text, source.settings.setup(with_model=False)).format()
    except ProofError as error:
        raise SourceError(str(error)) from error


def _format(options: Namespace, job: Job) -> tuple[FormatResult, Rewrite | None]:
    writes = not (options.check or options.diff)
    source = job.read(to_rewrite=writes)
    edits, skipped = _formatting(source)
    needs_text = edits and (writes or options.diff)
    text = apply_line_edits(source.text, edits) if needs_text else source.text
    diff = job.diff(source, text) if options.diff and edits else ""
    output = source.encoding.encode(text) if writes and job.from_stdin else b""
    rewrite = job.rewrite(source, text) if writes else None
    return FormatResult(bool(edits), skipped, diff, output), rewrite


def add_arguments(parser: ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument(
        "--check", action="store_true", help="write nothing; fail if a file would change"
    )


def run(options: Namespace) -> int:
    plan = Plan(options, options.paths)
    writes = not (options.check or options.diff)
    if plan.from_stdin and writes and not plan.jobs:
        write_bytes(sys.stdin.buffer.read())
    results = run_rewrites(plan, partial(_format, options), plan.jobs)
    stream = sys.stderr if plan.from_stdin or options.diff else sys.stdout
    for job, result in results:
        path = shown_path(job.path)
        write_diff(result.diff)
        write_bytes(result.output)
        for line, reason in result.skipped[:MAX_SHOWN]:
            complain(f"{path}:{line + 1}: statement left unformatted: {reason}")
        if len(result.skipped) > MAX_SHOWN:
            complain(f"{path}: {len(result.skipped) - MAX_SHOWN:,} more are not shown")
        if result.changed and not options.diff and not (plan.from_stdin and writes):
            print(f"{'Reformatted' if writes else 'Would reformat'} {path}", file=stream)
    changed = sum(result.changed for _, result in results)
    skipped = sum(len(result.skipped) for _, result in results)
    if not plan.from_stdin:
        counts = [
            f"{plural(changed, 'file')} {'reformatted' if writes else 'would be reformatted'}"
        ]
        counts.append(f"{len(results) - changed:,} unchanged")
        counts += [f"{plan.passed_over:,} passed over"] * bool(plan.passed_over)
        counts += [f"{plural(skipped, 'statement')} left unformatted"] * bool(skipped)
        print(", ".join(counts) + ".", file=stream)
        plan.explain_if_empty()
    if plan.failed:
        return EXIT_FAILURE
    return EXIT_FINDINGS if skipped or (changed and not writes) else 0
