from collections.abc import Iterator
from functools import partial

from aimms_lsp.rules.base import ERROR, Doubt, Finding, Related, Rule
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import File, FileFindings
from aimms_lsp.rules.syntax._lost_headers import (
    LINES_ABOVE,
    header_in_comment,
    may_be_row,
    may_lack_header,
    why_it_is_a_row,
)
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd
from aimms_lsp.syntax.sections import Block

RULE = Rule(
    "missing-header",
    ERROR,
    "A table has no line of column identifiers",
    "The first line after the keywords, or after `+`, is taken as the header. It is a warning if "
    "AIMMS can read it as one, but it seems to be a row: because the model, another statement or "
    "another file has its first word among the row identifiers, or because of its numbers.",
    bad="""\
COMPOSITE TABLE
  Oslo   2.5
;""",
    good="""\
COMPOSITE TABLE
  d     Rate
  Oslo   2.5
;""",
    fix="Unsafe: takes the `!` away from a header that stands in a comment.",
    doubt=Doubt.READING,
)

_LASTING = (Odd.NO_SEMICOLON, Odd.NO_FINAL_SEMICOLON, Odd.OPEN_COMMENT, Odd.CONFLICT_MARKER)

RULE.says(Odd.VALUE_IN_HEADER, "this table has no header: its first line holds the value {text}")
RULE.says(Odd.SEMICOLON_AFTER_KEYWORDS, "this table has no header")
RULE.says(Odd.SEMICOLON_BEFORE_HEADER, "the table ends before its header")


@RULE.searches(File)
def _rows_as_headers(file: File) -> Iterator[Finding | None]:
    document = file.document
    for first, section in document.sections_where(may_lack_header):
        for block in filter(may_be_row, section.blocks):
            header = block.header
            start, end = section.placed(block.runs[0], first).span(header.start, header.end)
            is_commented = partial(header_in_comment, document, start.line, header.composite)
            if reason := (yield from why_it_is_a_row(file, block, is_commented)):
                message = f"this table seems to have no header: {shorten(reason, 99)}"
                message += ", so this line is rather a row"
                yield RULE.finding(start, end, message, uncertain=True, tag=Doubt.INTENT)


@RULE.revises(FileFindings)
def _only_the_cause(file: FileFindings) -> list[Finding]:
    """Under a row for a header, the rest of the block says nothing. An earlier version may."""
    findings = file.findings
    for lost in [each for each in findings if each.tag in (Odd.VALUE_IN_HEADER, Doubt.INTENT)]:
        place = file.document.run_at(lost.start)
        if lost.rule != RULE.name or not place or not (block := place.block):
            continue
        lines = place.section.block_span(block, place.first)
        effects = [f for f in findings if f.start.line in lines and f.tag not in _LASTING]
        effects = [f for f in effects if RULES.families[f.rule] != "history"]
        is_grave = any(each.severity == ERROR for each in effects)
        cause = lost._replace(severity=ERROR, tag=None) if is_grave else lost
        # A header behind the mark of another language has been reported with that mark.
        above = range(max(lost.start.line - LINES_ABOVE, place.first), lost.start.line)
        has_cause = any(f.tag is Odd.FOREIGN_COMMENT and f.start.line in above for f in findings)
        gone = set(map(id, effects))
        findings = [f for f in findings if id(f) not in gone]
        findings += [] if has_cause else [_in_comment(cause, file.document, block)]
    return sorted(findings, key=lambda finding: finding.start)


def _in_comment(lost: Finding, document: Document, block: Block) -> Finding:
    if not (found := header_in_comment(document, lost.start.line, block.header.composite)):
        return lost
    number, header = found
    text = document.line(number)
    return lost._replace(
        start=Position(number, text.index("!")),
        end=Position(number, len(text.rstrip())),
        message="the header of this table is in a comment, so its first row is taken for one",
        related=(Related(lost.start, lost.end, "taken for the header"),),
        repairs=(Repair("Take the ! away", False, Action.REWRITE, header),),
    )
