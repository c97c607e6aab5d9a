"""The one proof that every edit of ours must pass.

An edit states which entries it means to change. The statements that it touches are parsed afresh,
and all other entries, and all comments, must read as they did.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from aimms_lsp.editing.entries import Assignment
from aimms_lsp.editing.grid import Grid
from aimms_lsp.editing.meaning import COMMENT, ENTRY, FLAW, NAME, REMARK, Fact, Meaning
from aimms_lsp.engine.linter import Linter
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.oddities import Odd
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.state import Mode


class EditError(Exception):
    """An edit is not made, for a reason that the user should read."""


class ProofError(EditError):
    def __init__(self, line: int, message: str = "") -> None:
        super().__init__(
            message or f"That would change the meaning of the statement at line {line + 1}"
        )
        self.line = line


class Spots:
    """Places of entries. The column is a table's, or that at which an item starts; None is any."""

    def __init__(self) -> None:
        self._single: set[tuple[int, int | None]] = set()
        self._stretches: set[tuple[range, int | None]] = set()

    def add(self, lines: int | range, column: int | None = None) -> None:
        if isinstance(lines, int):
            self._single.add((lines, column))
        else:
            self._stretches.add((lines, column))

    def take(self, other: "Spots", moved: Callable[[int], int] = int) -> None:
        self._single.update((moved(line), column) for line, column in other._single)
        self._stretches.update(
            (range(moved(r.start), moved(r.stop)), c) for r, c in other._stretches
        )

    def hold(self, fact: Fact) -> bool:
        _, _, line, column = fact
        if (line, None) in self._single or (line, column) in self._single:
            return True
        return any(line in lines and at in (None, column) for lines, at in self._stretches)


@dataclass
class Intent:
    """What an edit means to change; by default, nothing."""

    # The entries that may go from the old text, and those that may come in the new one.
    old: Spots = field(default_factory=Spots)
    new: Spots = field(default_factory=Spots)
    # The line, column and text of cells that the new text must have.
    cells: set[tuple[int, int, str]] = field(default_factory=set)
    # The old lines whose comments are rearranged with the table, and whether others may be added.
    comments: set[int] = field(default_factory=set)
    adds_comments: bool = False
    # Whether a row or column without entries must stay, which in a list it cannot.
    keeps_names: bool = True
    # How many columns of a composite table it takes for indices, where that is a guess.
    index_columns: int | None = None
    # What each of the other entries is to be.
    becomes: Callable[[Assignment], Assignment] | None = None


class Region(NamedTuple):
    """Whole lines and whole sections, which parse on their own."""

    lines: range
    sections: range


class Regions:
    def __init__(self, document: Document) -> None:
        self._document, sections = document, document.sections
        ends = (section.runs[-1].step.state.mode for section in sections)
        after = enumerate(zip(sections, [Mode.TOP, *ends], strict=False))
        self._cuts = [at for at, (s, mode) in after if mode is Mode.TOP and not s.runs[0].column]
        self._starts = [*map(document.section_line, self._cuts), document.last_line + 1]
        self._cuts.append(len(sections))

    def _joined(self, low: int, high: int) -> Region:
        lines = range(self._starts[low], self._starts[high + 1])
        return Region(lines, range(self._cuts[low], self._cuts[high + 1]))

    def __iter__(self) -> Iterator[Region]:
        return (self._joined(at, at) for at in range(len(self._cuts) - 1))

    def of(self, line: int) -> int:
        return min(bisect_right(self._starts, line), len(self._starts) - 1) - 1

    def sections(self, region: Region) -> list[tuple[int, Section]]:
        document = self._document
        return [(document.section_line(at), document.sections[at]) for at in region.sections]

    def touched_by(self, edits: list[LineEdit]) -> list[tuple[Region, list[LineEdit]]]:
        found: list[tuple[Region, list[LineEdit]]] = []
        for edit in edits:
            start, own = edit.start, []
            if found and found[-1][0].lines.stop > start:
                start, own = found[-1][0].lines.start, found.pop()[1]
            own.append(edit)
            found.append((self._joined(self.of(start), self.of(max(edit.stop - 1, start))), own))
        return found


def prove(
    linter: Linter,
    edits: list[LineEdit],
    intent: Intent | None = None,
    known: Mapping[Block, Grid] | None = None,
    regions: Regions | None = None,
) -> None:
    """Raises `ProofError` unless the ordered edits do no more than is stated.

    The grids of the old text that are `known` need not be read again, nor its `regions` found.
    """
    document, intent = linter.document, intent or Intent()
    missing, shift = set(intent.cells), 0
    stated_lines = {line for line, _, _ in missing}
    regions = regions or Regions(document)
    for region, own in regions.touched_by(edits):
        lines, offset = _edited(document.lines(), region.lines, own), region.lines.start + shift
        is_last = region.lines.stop > document.last_line
        after = Document("\n".join(lines) + "\n" * (not is_last))
        sections = regions.sections(region)
        old = Meaning(linter, sections, document.lines(), known or {}, intent.index_columns)
        new = Meaning(linter, list(after.placed_sections()), lines, {}, intent.index_columns)
        # Mostly the rows that differ settle it.
        tries = [True] if intent.becomes else [False, True]
        if not (is_last or _ends_cleanly(after)) or not any(
            _agree(old, new, intent, offset, all_of_it) for all_of_it in tries
        ):
            raise ProofError(region.lines.start)
        wanted = {at for at in range(len(lines)) if at + offset in stated_lines} if missing else ()
        missing -= {(at + offset, column, text) for at, column, text in new.cells(set(wanted))}
        shift += len(lines) - len(region.lines)
    if missing:
        raise ProofError(min(missing)[0])


def _edited(lines: list[str], span: range, edits: list[LineEdit]) -> list[str]:
    new, done = [], span.start
    for start, stop, replacement in edits:
        new += lines[done:start] + replacement
        done = stop
    return new + lines[done : span.stop]


def _ends_cleanly(document: Document) -> bool:
    """Whether what follows is read as it was."""
    if not document.runs:
        return True
    last = document.runs[-1]
    is_open = last.parsed and any(odd.kind is Odd.OPEN_COMMENT for odd in last.parsed.oddities)
    return last.step.state.mode is Mode.TOP and not is_open


def _agree(old: Meaning, new: Meaning, intent: Intent, offset: int, all_of_it: bool) -> bool:
    old_pieces, new_pieces = new.against(old, all_of_it)
    before, after = list(old.facts(old_pieces, intent.becomes)), list(new.facts(new_pieces))

    adds_comments = intent.adds_comments or bool(intent.comments)

    def may_go(fact: Fact) -> bool:
        if fact.kind in (COMMENT, REMARK) and fact.line in intent.comments:
            return True
        if fact.kind == FLAW or (fact.kind == NAME and not intent.keeps_names):
            return True
        return fact.kind != COMMENT and intent.old.hold(fact)

    def may_come(fact: Fact) -> bool:
        if fact.kind in (NAME, REMARK) or (fact.kind == COMMENT and adds_comments):
            return True
        return intent.new.hold(fact._replace(line=fact.line + offset))

    return _are_matched(before, after, may_go) and _are_matched(after, before, may_come)


def _are_matched(facts: list[Fact], others: list[Fact], is_free: Callable[[Fact], bool]) -> bool:
    matches = Counter(fact[:2] for fact in others)
    for fact in facts:
        may_repeat = fact.kind in (ENTRY, NAME)
        if not (may_repeat and fact[:2] in matches) and not is_free(fact):
            matches[fact[:2]] -= 1
            if matches[fact[:2]] < 0:
                return False
    return True
