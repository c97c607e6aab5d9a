"""This offers to settle a finding by the user's word: ignore it, or keep one of two rows."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.editing.proof import Intent, ProofError, prove
from aimms_lsp.editing.render import indentation
from aimms_lsp.engine.suppression import MARKER
from aimms_lsp.history.comparison.table_pairs import element
from aimms_lsp.rules.base import ERROR, Doubt, Finding
from aimms_lsp.rules.catalog import ON_SUPPRESSIONS, RULES, doubt_of
from aimms_lsp.rules.keys.duplicate_row import RULE as DUPLICATE_ROW
from aimms_lsp.server.offers import Offer
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import LineEdit, Position
from aimms_lsp.syntax.nodes import Row
from aimms_lsp.workspace.analysis import Analysis


def offers(file: OpenFile, findings: list[Finding]) -> Iterator[Offer]:
    analysis = file.analysis
    for finding in findings:
        if finding.rule == DUPLICATE_ROW.name and not finding.repairs and finding.related:
            first, second = finding.related[0], finding
            if _label(analysis, first.start, first.end) == _label(analysis, *second[:2]):
                for which, kept, dropped in ("first", first, second), ("second", second, first):
                    title = f"Keep the {which} row, on line {kept.start.line + 1}"
                    yield Offer(title, partial(_drop, analysis, dropped.start), [finding])
    for finding in {(f.rule, f.start.line): f for f in findings if _may_be_meant(f)}.values():
        deed = partial(_ignore, analysis, finding)
        yield Offer(f"Ignore {finding.rule} here", deed, [finding])


def _may_be_meant(finding: Finding) -> bool:
    """What AIMMS cannot read is not, and a move is accepted rather than ignored."""
    is_unreadable = finding.severity == ERROR and doubt_of(finding) is Doubt.READING
    return not is_unreadable and RULES.families[finding.rule] not in ("history", *ON_SUPPRESSIONS)


def _label(analysis: Analysis, start: Position, end: Position) -> object:
    """A row whose range only overlaps another has entries of its own, and must not go."""
    text = analysis.document.line(start.line)[start.column : end.column]
    return element(text, analysis.setup.options.case_sensitive)


def _proven(analysis: Analysis, edit: LineEdit, intent: Intent) -> list[LineEdit]:
    with suppress(ProofError):
        prove(analysis.linter, [edit], intent)
        return analysis.embedding.host_edits([edit])
    return []


def _drop(analysis: Analysis, label: Position) -> list[LineEdit]:
    """A comment or a `;` after the row stays."""
    place = analysis.document.run_at(label)
    assert place
    text, parsed = analysis.document.line(label.line), place.run.parse_line(label.line - place.line)
    row = next(each for each in parsed.nodes if isinstance(each, Row))
    end = place.run.position(all_cells(row)[-1].end).column
    rest = (text[: label.column] + text[end:].lstrip(" \t")).rstrip(" \t")
    intent = Intent()
    intent.old.add(label.line)
    return _proven(analysis, LineEdit(label.line, label.line + 1, [rest] * bool(rest)), intent)


def _ignore(analysis: Analysis, finding: Finding) -> list[LineEdit]:
    """The comment gets a line of its own, where it can push no entry."""
    line = finding.start.line
    text = analysis.document.line(line)
    comment = f"{indentation(text)}! {MARKER} ignore[{finding.rule}]"
    edit = LineEdit(line, line + 1, [comment, text])
    if text.lstrip(" \t")[:1] in ("", "!"):
        return []
    if not analysis.is_plain:
        # In a model, the line above may lie outside the data, or outside any code.
        after = analysis.edited([edit]).linter.findings_of(finding.rule)
        if any(each.start.line == line + 1 for each in after):
            return []
    return _proven(analysis, edit, Intent(adds_comments=True))
