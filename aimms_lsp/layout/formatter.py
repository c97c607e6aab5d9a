"""Lays out every table whose entries are beyond doubt. No line is added or removed."""

from bisect import bisect_left
from typing import NamedTuple

from aimms_lsp.layout.proof import prove
from aimms_lsp.layout.render import indentation, render, tidy
from aimms_lsp.layout.sheet import RULER, Sheet, read_sheet
from aimms_lsp.rules import placement, spelling
from aimms_lsp.rules.base import ERROR, Finding
from aimms_lsp.rules.linter import Linter
from aimms_lsp.rules.suppression import comments_with
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Section

_SWITCH = lazy(r"(?i)!\s*fmt:\s*(off|on)\b")
_DOUBTS = placement.MISPLACED | {rule.name for rule in spelling.RULES}


class Skipped(NamedTuple):
    line: int
    reason: str


class Formatting(NamedTuple):
    edits: list[LineEdit]
    skipped: list[Skipped]


def doubts(linter: Linter) -> list[Finding]:
    """The findings that leave it open what a statement assigns.

    Switching an error off does not settle it. Switching off `pasted-cells` does: the user then
    says that the positions are right.
    """
    every = linter.all_findings()
    found = [f for f in every if f.rule in _DOUBTS and f.severity == ERROR]
    if any(finding.rule == "pasted-cells" for finding in every):
        found += (finding for finding in linter.findings() if finding.rule == "pasted-cells")
    return sorted(found, key=lambda finding: finding.start)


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
    findings = doubts(linter)
    off = _switched_off(document)
    formatted: dict[Section, list[Sheet]] = {}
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
            sheets = [read_sheet(section, block, first, lines) for block in section.blocks]
            if obstacle := _obstacle(section, sheets):
                skipped.append(Skipped(first, obstacle))
            elif _lay_out(section, first, sheets, new_lines):
                formatted[section] = sheets
    if formatted:
        prove(document, formatted, new_lines)
    return Formatting(line_edits(lines, new_lines), list(dict.fromkeys(skipped)))


def _obstacle(section: Section, sheets: list[Sheet]) -> str | None:
    if any(block.header.broken for block in section.blocks) or any(s.doubtful for s in sheets):
        return "the column of an entry is in doubt"
    return next((sheet.obstacle for sheet in sheets if sheet.obstacle), None)


def _lay_out(section: Section, first: int, sheets: list[Sheet], lines: list[str]) -> bool:
    span = section.span(first)
    before = lines[span.start : span.stop]
    margin = margin_of(section, lines[first])
    for sheet in sheets:
        for line, text in render(sheet, margin).items():
            lines[line] = text
    for run in section.lead:
        start = first + section.lines[run]
        if run.is_body or (run.size == 1 and not run.column):
            lines[start : start + run.size] = map(tidy, lines[start : start + run.size])
    # A ruler above a header is drawn like the one below it.
    for sheet in sheets:
        header = sheet.lines[0]
        boxed = RULER.fullmatch(lines[header - 1]) and header + 1 in sheet.others
        if boxed and not sheet.plus and RULER.fullmatch(lines[header + 1]):
            lines[header - 1] = lines[header + 1]
    return lines[span.start : span.stop] != before
