"""From repairs to edits."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from aimms_lsp.editing.block_repair import BlockRepair
from aimms_lsp.editing.formatter import margin_of
from aimms_lsp.engine.linter import Linter
from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

# A finding, and the repairs that may be made for it, the best first.
Choice = tuple[Finding, Sequence[Repair]]


def choose(findings: Iterable[Finding], unsafe: bool) -> list[Choice]:
    choices = ((f, [repair for repair in f.repairs if repair.safe or unsafe]) for f in findings)
    return [(finding, repairs) for finding, repairs in choices if repairs]


def edits_by_group(document: Document, choices: Sequence[Choice]) -> list[list[LineEdit]]:
    """The edits for each line of free text and each block. Those of one group belong together."""
    by_line: dict[int, list[tuple[Finding, Repair]]] = defaultdict(list)
    by_block: dict[Block, list[tuple[Run, Choice]]] = defaultdict(list)
    repairers: dict[Block, BlockRepair] = {}
    groups = []
    for finding, repairs in choices:
        place = document.run_at(finding.start)
        assert place
        section, first, run, _ = place
        block, repair, line = section.block_of(run), repairs[0], finding.start.line
        same_width = len(repair.text) == finding.end.column - finding.start.column
        if repair.action is Action.CLOSE and block:
            groups.append([_close_table(document, section, first, finding)])
        elif not block or (repair.action is Action.REPLACE and same_width):
            by_line[line].append((finding, repair))
        elif not block.header.broken:
            for each in section.blocks if repair.action is Action.GATHER else [block]:
                repairers[each] = repairers.get(each) or BlockRepair(document, section, each, first)
                by_block[each].append((run, (finding, repairs)))
    groups += ([_edit_line(document, line, found)] for line, found in by_line.items())
    for block, found in by_block.items():
        for run, (finding, repairs) in found:
            # For one slip, moving that entry is less of a change than realigning the table.
            ordered = (
                sorted(repairs, key=lambda r: r.action is Action.REALIGN)
                if len(found) == 1
                else repairs
            )
            any(repairers[block].add(run, finding, repair) for repair in ordered)
        groups.append(repairers[block].edits())
    return [group for group in groups if group]


def quick_fix(linter: Linter, finding: Finding, repair: Repair) -> list[LineEdit]:
    """The edits for one repair that the user has chosen; none if it cannot be made."""
    return compatible(edits_by_group(linter.document, [(finding, [repair])]))


def compatible(groups: Iterable[list[LineEdit]]) -> list[LineEdit]:
    """The edits of as many groups as touch no line twice, in order. The rest wait a round."""
    touched: set[int] = set()
    edits = []
    for group in groups:
        lines = [line for edit in group for line in range(edit.start, edit.stop)]
        if touched.isdisjoint(lines):
            touched.update(lines)
            edits += group
    return sorted(edits)


def _close_table(document: Document, section: Section, first: int, finding: Finding) -> LineEdit:
    line = finding.end.line
    text = document.line(line)
    if "/*" in text[finding.end.column :]:
        return _edit_line(document, line, [(finding, finding.repairs[0])])
    return LineEdit(line, line + 1, [text, margin_of(section, document.line(first)) + ";"])


def _edit_line(document: Document, line: int, found: list[tuple[Finding, Repair]]) -> LineEdit:
    text = document.line(line)
    pieces: list[str] = []
    done = 0
    for finding, repair in found:
        start, end, new = finding.start.column, finding.end.column, repair.text
        if repair.action is Action.CLOSE:
            start, new = end, " ;"
        if start >= done and finding.end.line == line:
            pieces += text[done:start], new
            done = end
    return LineEdit(line, line + 1, ["".join(pieces) + text[done:]])
