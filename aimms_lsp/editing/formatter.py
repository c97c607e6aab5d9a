"""Lays out every table and list that is beyond doubt. No line is added or removed."""

from bisect import bisect_left
from typing import NamedTuple

from aimms_lsp.editing.grid import RULER, Grid, read_grid
from aimms_lsp.editing.lists import lay_out_list
from aimms_lsp.editing.proof import ProofError, Regions, prove
from aimms_lsp.editing.render import indentation, render, tidy
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Work, finish
from aimms_lsp.rules.encoding.wrong_encoding import shifts_columns
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import TAB_SIZE, LineEdit
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.comments import comments_with
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Block, Section

_BUG = (
    "formatting would change the meaning of the statement at line {}, so nothing was written. "
    "This is a bug in aimms-lsp, not in your file; please report it"
)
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


def format_document(linter: Linter, within: range | None = None, lists: bool = True) -> Formatting:
    return finish(formatting(linter, within, lists))


def formatting(linter: Linter, within: range | None, lists: bool) -> Work[Formatting]:
    """Of the statements that touch the lines `within`. Raises `ProofError` rather than err."""
    document, context = linter.document, linter.context()
    lines = document.lines()
    new_lines = list(lines)
    findings, off, regions = linter.doubts(), _switched_off(document), Regions(document)
    skipped = []
    for region in regions:
        if within is not None and not _meet(region.lines, within):
            continue
        known: dict[Block, Grid] = {}
        for first, section in regions.sections(region):
            span = section.span(first)
            low, high = (
                bisect_left(findings, n, key=lambda f: f.start.line) for n in (first, span.stop)
            )
            is_off = section.head and any(_meet(span, lines_off) for lines_off in off)
            if is_off or (within is not None and not _meet(span, within)):
                continue
            if low < high:
                for finding in findings[low : low + 1 if section.head else high]:
                    if not any(finding.start.line in lines_off for lines_off in off):
                        skipped.append(Skipped(finding.start.line, finding.message))
            elif section.blocks:
                grids = [read_grid(section, block, first, lines) for block in section.blocks]
                if obstacle := _obstacle(section, grids) or shifts_columns(section, context):
                    skipped.append(Skipped(first, obstacle))
                else:
                    _lay_out(section, first, grids, new_lines)
                    known.update(zip(section.blocks, grids, strict=True))
            elif lists and len(region.sections) == 1:
                lay_out_list(section, first, new_lines)
        own = slice(region.lines.start, region.lines.stop)
        if new_lines[own] != lines[own]:
            try:
                prove(linter, [LineEdit(own.start, own.stop, new_lines[own])], None, known, regions)
            except ProofError as error:
                if known:
                    raise ProofError(error.line, _BUG.format(error.line + 1)) from error
                # In a list a blank can matter, as in `May,2031`.
                new_lines[own] = lines[own]
            yield
    return Formatting(line_edits(lines, new_lines), list(dict.fromkeys(skipped)))


def _obstacle(section: Section, grids: list[Grid]) -> str | None:
    if any(block.header.broken for block in section.blocks) or any(s.doubtful for s in grids):
        return "the column of an entry is in doubt"
    return next((grid.obstacle for grid in grids if grid.obstacle), None)


def _in_place(grid: Grid, lines: list[str]) -> dict[int, str]:
    own = [*grid.lines, *grid.others]
    return {line: lines[line].expandtabs(TAB_SIZE).rstrip(" ") for line in own}


def _lay_out(section: Section, first: int, grids: list[Grid], lines: list[str]) -> None:
    margin = margin_of(section, lines[first])
    for grid in grids:
        laid_out = render(grid, margin) if grid.pinned_by is None else _in_place(grid, lines)
        for line, text in laid_out.items():
            lines[line] = text
    for run in section.lead:
        start = first + section.lines[run]
        if run.is_body or (run.size == 1 and not run.column):
            lines[start : start + run.size] = map(tidy, lines[start : start + run.size])
    # A ruler above a header is drawn like the one below it.
    for grid in grids:
        header = grid.lines[0]
        boxed = RULER.fullmatch(lines[header - 1]) and header + 1 in grid.others
        if (
            boxed
            and grid.pinned_by is None
            and not grid.plus
            and RULER.fullmatch(lines[header + 1])
        ):
            lines[header - 1] = lines[header + 1]
