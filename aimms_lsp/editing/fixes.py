"""This turns the repairs that rules propose into proven edits."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, islice
from typing import NamedTuple

from aimms_lsp.editing import repair_scope
from aimms_lsp.editing.block_repair import BlockRepair
from aimms_lsp.editing.formatter import margin_of
from aimms_lsp.editing.proof import Intent, ProofError, Regions, prove
from aimms_lsp.engine.linter import Linter
from aimms_lsp.rules.base import Finding
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import code_of
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

_MAX_TRIALS = 40

# A finding, and the repairs that may be made for it, the best first.
Choice = tuple[Finding, Sequence[Repair]]


class Fix(NamedTuple):
    """A fix is the edits for one block or one other line. `intent` counts the old text's lines."""

    edits: list[LineEdit]
    intent: Intent


def choose(findings: Iterable[Finding], unsafe: bool) -> list[Choice]:
    """With `unsafe`, a repair need not prove to be safe."""
    if unsafe:
        choices = (
            (f, [r._replace(safe=False) for r in f.repairs if not r.on_request]) for f in findings
        )
    else:
        choices = ((f, [repair for repair in f.repairs if repair.safe]) for f in findings)
    return [(finding, repairs) for finding, repairs in choices if repairs]


def quick_fix(linter: Linter, finding: Finding, repair: Repair) -> list[LineEdit]:
    """The edits for one repair that the user has chosen; none if it cannot be made."""
    return proven(linter, prepare(linter.document, [(finding, [repair])]))


def prepare(document: Document, choices: Sequence[Choice]) -> list[Fix]:
    by_line: dict[int, list[tuple[Finding, Repair]]] = defaultdict(list)
    by_block: dict[Block, list[tuple[Run, Choice]]] = defaultdict(list)
    repairers: dict[Block, BlockRepair] = {}
    fixes = []
    for finding, repairs in choices:
        place = document.run_at(finding.start)
        assert place
        section, first, run, _ = place
        block, repair, line = place.block, repairs[0], finding.start.line
        same_width = len(repair.text) == finding.end.column - finding.start.column
        if repair.action is Action.CLOSE and block:
            fixes.append(Fix([_close_table(document, section, first, finding)], Intent()))
        elif repair.action is Action.REOPEN:
            fixes.append(Fix(_reopen(document, section, first, finding), Intent()))
        elif repair.action is Action.REWRITE:
            fixes.append(
                Fix(
                    [LineEdit(line, line + 1, repair.text.split("\n") if repair.text else [])],
                    Intent(),
                )
            )
            repair_scope.state(fixes[-1].intent, document, finding, repair)
        elif not block or (repair.action is Action.REPLACE and same_width):
            by_line[line].append((finding, repair))
        elif not block.header.broken or (block.header.separator and repair.action is Action.REREAD):
            for each in section.blocks if repair.action is Action.GATHER else [block]:
                repairers[each] = repairers.get(each) or BlockRepair(document, place, each)
                by_block[each].append((run, (finding, repairs)))
    for line, replaced in by_line.items():
        fixes.append(Fix([_edit_line(document, line, replaced)], Intent()))
        for finding, repair in replaced:
            repair_scope.state(fixes[-1].intent, document, finding, repair)
    fixes += (_fix_block(document, repairers[block], found) for block, found in by_block.items())
    return [fix for fix in fixes if fix.edits]


def _fix_block(document: Document, block: BlockRepair, found: list[tuple[Run, Choice]]) -> Fix:
    intent = Intent()
    for run, (finding, repairs) in found:
        # Moving one misplaced entry is less of a change than realigning the table.
        if len(found) == 1:
            repairs = sorted(repairs, key=lambda repair: repair.action is Action.REALIGN)
        if taken := next((repair for repair in repairs if block.add(run, finding, repair)), None):
            repair_scope.state(intent, document, finding, taken)
    edits = block.edits()
    intent.cells = block.cells
    return Fix(edits, intent)


def halves(fixes: list[Fix]) -> Iterator[list[Fix]]:
    """All of them, and then ever smaller parts, to find those that do no harm."""
    batches = [fixes]
    for batch in islice(batches, _MAX_TRIALS):
        yield batch
        if len(batch) > 1:
            batches += batch[: len(batch) // 2], batch[len(batch) // 2 :]


def proven(linter: Linter, fixes: list[Fix]) -> list[LineEdit]:
    """The ordered edits of as many fixes as go together and pass the proof. Others wait a round."""
    regions = Regions(linter.document)
    by_region: dict[int, list[Fix]] = defaultdict(list)
    for fix in fixes:
        by_region[regions.of(fix.edits[0].start)].append(fix)
    edits: list[LineEdit] = []
    for own in by_region.values():
        for together in map(_combined, halves(own)):
            with suppress(ProofError):
                prove(linter, *together, regions=regions)
                edits += together.edits
                break
    return sorted(edits)


def _combined(fixes: list[Fix]) -> Fix:
    """Those that touch no line twice, with an intent that counts the new text's lines."""
    touched: set[int] = set()
    taken = []
    for fix in fixes:
        lines = [line for edit in fix.edits for line in range(edit.start, edit.stop)]
        if touched.isdisjoint(lines):
            touched.update(lines)
            taken.append(fix)
    edits = sorted(edit for fix in taken for edit in fix.edits)
    stops = [edit.stop for edit in edits]
    growth = list(accumulate((len(e.lines) - (e.stop - e.start) for e in edits), initial=0))

    def moved(line: int) -> int:
        return line + growth[bisect_right(stops, line)]

    intent = Intent()
    for _, own in taken:
        intent.comments |= own.comments
        intent.old.take(own.old)
        intent.new.take(own.new, moved)
        intent.cells.update((moved(line), column, text) for line, column, text in own.cells)
    return Fix(edits, intent)


def _close_table(document: Document, section: Section, first: int, finding: Finding) -> LineEdit:
    line = finding.end.line
    text = document.line(line)
    if "/*" in text[finding.end.column :]:
        return _edit_line(document, line, [(finding, finding.repairs[0])])
    return LineEdit(line, line + 1, [text, margin_of(section, document.line(first)) + ";"])


def _reopen(document: Document, section: Section, first: int, finding: Finding) -> list[LineEdit]:
    """An early `;` goes. If the table has no other, it comes after the last row."""
    line, column = finding.start
    text = document.line(line)
    rest = (text[:column] + " " + text[column + 1 :]).rstrip()
    edits = [LineEdit(line, line + 1, [rest] * bool(rest))]
    if not section.closed:
        below = (n for n in reversed(section.span(first)) if code_of(document.line(n)).strip())
        last, margin = next(below), margin_of(section, document.line(first))
        edits += [LineEdit(last, last + 1, [document.line(last), margin + ";"])] * (last > line)
    return edits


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
