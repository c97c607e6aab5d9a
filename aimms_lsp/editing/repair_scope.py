"""This states which entries a repair means to change: those that its finding is a part of."""

from aimms_lsp.data.block_rows import is_doubtful
from aimms_lsp.editing.proof import Intent
from aimms_lsp.rules.base import Doubt, Finding
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Head, Header, Row

_KEEP_EVERY_ENTRY = (Action.CLOSE, Action.DROP_ROW, Action.REFIT, Action.GATHER)


def state(intent: Intent, document: Document, finding: Finding, repair: Repair) -> None:
    """A safe repair may change nothing, but for a word that cannot be read as it stands."""
    if repair.action in _KEEP_EVERY_ENTRY:
        return
    if repair.safe and RULES[finding.rule].doubt is not Doubt.READING:
        return

    def free(lines: int | range, column: int | None = None) -> None:
        intent.old.add(lines, column)
        intent.new.add(lines, column)

    place = document.run_at(finding.start)
    assert place
    section, first, run, start = place
    line, block, span = finding.start.line, section.block_of(run), section.span(first)
    low = run.offset(line - start, finding.start.column)
    high = low + max(finding.end.column - finding.start.column, 1)
    nodes = run.parse_line(line - start).nodes
    node = next((each for each in nodes if each.start < high and low < each.end), None)
    if repair.action is Action.REWRITE:
        # The line may become a comment, or a header, or cease to be one.
        intent.comments.add(line)
        free(line if repair.safe else range(span.start, span.stop + 1))
        return
    span = section.block_span(block, first) if block else span
    if repair.action is Action.PLACE:
        for each in repair.placements:
            free(each.line)
    elif repair.action in (Action.REALIGN, Action.REREAD) or isinstance(node, Head):
        free(span)
    elif isinstance(node, Header):
        hit = [at for at, c in enumerate(node.columns) if c.cell.start < high and low < c.cell.end]
        free(span, hit[0] if len(hit) == 1 else None)
    elif isinstance(node, Row):
        hit = [cell.column for cell in node.cells if cell.start <= low and high <= cell.end]
        is_entry = hit and not is_doubtful(node) and node.label
        free(line, hit[0] if is_entry else None)
    elif node:
        where = run.position(node.start, start)
        intent.old.add(*where)
        intent.new.add(where.line)
    else:
        intent.new.add(span)
