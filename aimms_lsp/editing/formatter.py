"""Lays out every table whose entries are beyond doubt. No line is added or removed."""

from bisect import bisect_left
from typing import NamedTuple

from aimms_lsp.editing.grid import RULER, Grid, read_grid
from aimms_lsp.editing.proof import ProofError, prove
from aimms_lsp.editing.render import indentation, render, tidy
from aimms_lsp.engine.linter import Linter
from aimms_lsp.rules.encoding.wrong_encoding import shifts_columns
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.comments import comments_with
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Block, Section

_SWITCH = lazy(r"(?i)!\s*fmt:\s*(off|on)\b")


class Skipped(NamedTuple):
    line: int
    reason: str


class Formatting(NamedTuple):
    edits: list[LineEdit]
    skipped: list[Skipped]


def margin_of(section: Section, head_line: str) -> str:
    return "" if section.runs[0].column else indentation(head_line)


def _switched_off(document: Document) -> list[range]:
    spans, since = [], None
    for first, section in document.placed_sections():
        for run in section.runs:
            for position, comment in comments_with(run, "fmt:"):
                switch = _SWITCH.match(comment.text)
                line = first + section.lines[run] + position.line
                if switch and switch[1].lower() == "off" and since is None:
                    since = line
                elif switch and switch[1].lower() == "on" and since is not None:
                    spans.append(range(since, line))
                    since = None
    return spans + ([range(since, document.last_line + 1)] if since is not None else [])


def _meet(one: range, other: range) -> bool:
    return one.start < other.stop and other.start < one.stop


def format_document(linter: Linter, within: range | None = None) -> Formatting:
    """Formats the tables that touch the lines `within`. Raises `ProofError` rather than err."""
    document = linter.document
    lines = document.lines()
    new_lines = list(lines)
    findings = linter.doubts()
    off = _switched_off(document)
    context = linter.context()
    known: dict[Block, Grid] = {}
    skipped = []
    for first, section in document.placed_sections():
        span = section.span(first)
        if within is not None and not _meet(span, within):
            continue
        low, high = (
            bisect_left(findings, n, key=lambda f: f.start.line) for n in (first, span.stop)
        )
        if section.head and any(_meet(span, lines_off) for lines_off in off):
            continue
        if low < high:
            for finding in findings[low : low + 1 if section.head else high]:
                if not any(finding.start.line in lines_off for lines_off in off):
                    skipped.append(Skipped(finding.start.line, finding.message))
        elif section.blocks:
            grids = [read_grid(section, block, first, lines) for block in section.blocks]
            if obstacle := _obstacle(section, grids) or shifts_columns(section, context):
                skipped.append(Skipped(first, obstacle))
            elif _lay_out(section, first, grids, new_lines):
                known.update(zip(section.blocks, grids, strict=True))
    edits = line_edits(lines, new_lines)
    try:
        prove(linter, edits, known=known)
    except ProofError as error:
        raise ProofError(
            error.line,
            f"formatting would change the meaning of the statement at line {error.line + 1}, so "
            "nothing was written. This is a bug in aimms-lsp, not in your file; please report it",
        ) from error
    return Formatting(edits, list(dict.fromkeys(skipped)))


def _obstacle(section: Section, grids: list[Grid]) -> str | None:
    if any(block.header.broken for block in section.blocks) or any(s.doubtful for s in grids):
        return "the column of an entry is in doubt"
    return next((grid.obstacle for grid in grids if grid.obstacle), None)


def _lay_out(section: Section, first: int, grids: list[Grid], lines: list[str]) -> bool:
    span = section.span(first)
    before = lines[span.start : span.stop]
    margin = margin_of(section, lines[first])
    for grid in grids:
        for line, text in render(grid, margin).items():
            lines[line] = text
    for run in section.lead:
        start = first + section.lines[run]
        if run.is_body or (run.size == 1 and not run.column):
            lines[start : start + run.size] = map(tidy, lines[start : start + run.size])
    # A ruler above a header is drawn like the one below it.
    for grid in grids:
        header = grid.lines[0]
        boxed = RULER.fullmatch(lines[header - 1]) and header + 1 in grid.others
        if boxed and not grid.plus and RULER.fullmatch(lines[header + 1]):
            lines[header - 1] = lines[header + 1]
    return lines[span.start : span.stop] != before
