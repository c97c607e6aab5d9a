"""The formatter lays out every table and list that is beyond doubt. It adds or removes no line."""

from bisect import bisect_left
from itertools import groupby
from typing import NamedTuple

from aimms_lsp.editing.grid import Grid, read_grid
from aimms_lsp.editing.lists import lay_out_list
from aimms_lsp.editing.proof import ProofError, Region, Regions, prove
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.editing.render import indentation, render, tidy
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Work
from aimms_lsp.rules.encoding.wrong_encoding import shifts_columns
from aimms_lsp.source.lines import TAB_SIZE, LineEdit
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.comments import comments_with
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.statements import LIST

_BUG = (
    "formatting would change the meaning of the statement at line {}, so nothing was written. "
    "This is a bug in aimms-lsp, not in your file; please report it"
)
# So that saving again costs only as much as the statements that were edited.
_IS_LAID_OUT: KeyedCache[bool] = KeyedCache()
_SWITCH = lazy(r"(?i)!\s*fmt:\s*(off|on)\b")


class Skipped(NamedTuple):
    """This is a statement that the formatter has left alone, and why."""

    line: int
    reason: str


class Formatting(NamedTuple):
    """This is what the formatter would change in a document, and what it has left alone."""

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


def formatting(linter: Linter, within: range | None, lists: bool) -> Work[Formatting]:
    """Of the statements that touch the lines `within`. Raises `ProofError` rather than err."""
    formatter = _Formatter(linter, within, lists)
    edits: list[LineEdit] = []
    for region in formatter.regions:
        if within is None or _meet(region.lines, within):
            edits += formatter.edits_in(region)
            yield
    return Formatting(edits, list(dict.fromkeys(formatter.skipped)))


class _Formatter:
    """This formats one document, a region at a time."""

    def __init__(self, linter: Linter, within: range | None, lists: bool) -> None:
        self._linter, self._within, self._lists = linter, within, lists
        self._context, self._doubts = linter.context(), linter.doubts()
        self._off = _switched_off(linter.document)
        self._old = linter.document.lines()
        self._new = list(self._old)
        self.regions = Regions(linter.document)
        self.skipped: list[Skipped] = []

    def edits_in(self, region: Region) -> list[LineEdit]:
        known: dict[Block, Grid] = {}
        sections = self.regions.sections(region)
        is_alone, skipped = len(sections) == 1, len(self.skipped)
        taken = [each for each in sections if self._may_touch(*each)]
        if not taken or (is_alone and _IS_LAID_OUT.get(taken[0][1], self._context.options)):
            return []
        for first, section in taken:
            if section.blocks:
                known |= self._table(first, section)
            elif is_alone:
                lay_out_list(section, first, self._new)
        edits = _changed(self._old, self._new, region.lines)
        if is_alone and not edits and skipped == len(self.skipped):
            _IS_LAID_OUT.put(taken[0][1], self._context.options, True)
        try:
            prove(self._linter, edits, None, known, self.regions)
        except ProofError as error:
            if known:
                raise ProofError(error.line, _BUG.format(error.line + 1)) from error
            # In a list a blank can matter, as in `May,2031`.
            return []
        return edits

    def _may_touch(self, first: int, section: Section) -> bool:
        span, doubts = section.span(first), self._doubts
        is_off = section.head and any(_meet(span, lines) for lines in self._off)
        if not self._lists and section.head and section.head.kind == LIST:
            return False
        if is_off or (self._within is not None and not _meet(span, self._within)):
            return False
        low, high = (bisect_left(doubts, n, key=lambda f: f.start.line) for n in (first, span.stop))
        for finding in doubts[low : min(low + 1, high) if section.head else high]:
            if not any(finding.start.line in lines for lines in self._off):
                self.skipped.append(Skipped(finding.start.line, finding.message))
        return low == high

    def _table(self, first: int, section: Section) -> dict[Block, Grid]:
        grids = [read_grid(section, block, first, self._old) for block in section.blocks]
        if obstacle := _obstacle(section, grids) or shifts_columns(section, self._context):
            self.skipped.append(Skipped(first, obstacle))
            return {}
        _lay_out(section, first, grids, self._new)
        return dict(zip(section.blocks, grids, strict=True))


def _changed(old: list[str], new: list[str], lines: range) -> list[LineEdit]:
    edits, start = [], lines.start
    pairs = map(str.__ne__, old[start : lines.stop], new[start : lines.stop])
    for differs, group in groupby(pairs):
        stop = start + len(list(group))
        edits += [LineEdit(start, stop, new[start:stop])] if differs else []
        start = stop
    return edits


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
