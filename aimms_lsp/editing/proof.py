"""This is the one proof that every edit of ours must pass.

An edit states which entries it means to change. The statements that it touches are parsed afresh.
All other entries must have the same history and the same value in the end, and all comments stay.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, filterfalse, zip_longest
from typing import NamedTuple

from aimms_lsp.data.batches import Batch, DataColumn
from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.data.outcome import Address, EntryHistory, Outcome
from aimms_lsp.data.reader import identifiers, part_readers, read_batches
from aimms_lsp.editing.grid import Grid
from aimms_lsp.editing.meaning import COMMENT, FLAW, REMARK, Fact, Meaning
from aimms_lsp.engine.linter import Linter
from aimms_lsp.source.lines import LineEdit, edited_lines
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.oddities import Odd
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.state import Mode

# Past so many entries in ranges, the ranges are compared as they are written.
_MAX_EXPANDED = 100_000

PlacedSections = list[tuple[int, Section]]


class EditError(Exception):
    """An edit is not made, for a reason that the user should read."""


class ProofError(EditError):
    """An edit would change more than it has stated, in the statement on this line."""

    def __init__(self, line: int, message: str = "") -> None:
        super().__init__(
            message or f"That would change the meaning of the statement at line {line + 1}"
        )
        self.line = line


class Spots:
    """These are places of entries. A column is a table's, or where an item starts; None is any."""

    def __init__(self) -> None:
        self._single: set[tuple[int, int | None]] = set()
        self._lines: set[int] = set()
        self._stretches: set[tuple[range, int | None]] = set()

    def add(self, lines: int | range, column: int | None = None) -> None:
        if isinstance(lines, int):
            self._single.add((lines, column))
            self._lines.add(lines)
        else:
            self._stretches.add((lines, column))

    def take(self, other: "Spots", moved: Callable[[int], int] = int) -> None:
        self._single.update((moved(line), column) for line, column in other._single)
        self._lines.update(map(moved, other._lines))
        self._stretches.update(
            (range(moved(r.start), moved(r.stop)), c) for r, c in other._stretches
        )

    def touch(self, line: int) -> bool:
        """Whether they hold any place on this line."""
        return line in self._lines or any(line in lines for lines, _ in self._stretches)

    def hold(self, line: int, column: int) -> bool:
        if (line, None) in self._single or (line, column) in self._single:
            return True
        return any(line in lines and at in (None, column) for lines, at in self._stretches)


@dataclass
class Intent:
    """This is what an edit means to change; by default, nothing."""

    # What these entries are to be in the end, as `Outcome.spelling` gives it: `("5",)` for a value,
    # `("*",)` for a member, and `()` for none.
    entries: dict[Address, tuple[str, ...]] = field(default_factory=dict)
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
    # Which entries the cells of each column are to become.
    becomes: Callable[[DataColumn], DataColumn] | None = None


class Region(NamedTuple):
    """These whole lines and whole sections parse on their own."""

    lines: range
    sections: range


class Regions:
    """A document is cut into regions wherever a statement starts a line."""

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

    def sections(self, region: Region) -> PlacedSections:
        document = self._document
        return [(document.section_line(at), document.sections[at]) for at in region.sections]

    def touched_by(self, edits: list[LineEdit]) -> list[tuple[Region, list[LineEdit]]]:
        found: list[tuple[Region, list[LineEdit]]] = []
        for edit in edits:
            start, own = edit.start, []
            if found and found[-1][0].lines.stop > self._starts[self.of(start)]:
                start, own = found[-1][0].lines.start, found.pop()[1]
            own.append(edit)
            found.append((self._joined(self.of(start), self.of(max(edit.stop - 1, start))), own))
        return found


class _Rewrite(NamedTuple):
    """This is a region with its sections before and after an edit, each on its line of the file."""

    region: Region
    old: PlacedSections
    new: PlacedSections
    growth: int
    is_same: bool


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
    rewrites: list[_Rewrite] = []
    for region, own in regions.touched_by(edits):
        lines, offset = (
            edited_lines(document.lines(), region.lines, own),
            region.lines.start + shift,
        )
        is_last = region.lines.stop > document.last_line
        after = Document("\n".join(lines) + "\n" * (not is_last))
        old = Meaning(regions.sections(region), document.lines(), known or {})
        new = Meaning(list(after.placed_sections()), lines, {})
        if not (is_last or _ends_cleanly(after)) or not _facts_agree(old, new, intent, offset):
            raise ProofError(region.lines.start)
        placed = [(first + offset, section) for first, section in new.sections]
        is_same = not intent.becomes and old.wording() == new.wording()
        rewrites.append(
            _Rewrite(region, old.sections, placed, len(lines) - len(region.lines), is_same)
        )
        wanted = {at for at in range(len(lines)) if at + offset in stated_lines} if missing else ()
        missing -= {(at + offset, column, text) for at, column, text in new.cells(set(wanted))}
        shift += len(lines) - len(region.lines)
    if missing:
        raise ProofError(min(missing)[0])
    if intent.entries or not all(each.is_same for each in rewrites):
        _prove_entries(document, rewrites, intent, linter.context().knowledge)


def _ends_cleanly(document: Document) -> bool:
    """Whether what follows is read as it was."""
    if not document.runs:
        return True
    last = document.runs[-1]
    is_open = last.parsed and any(odd.kind is Odd.OPEN_COMMENT for odd in last.parsed.oddities)
    return last.step.state.mode is Mode.TOP and not is_open


def _facts_agree(old: Meaning, new: Meaning, intent: Intent, offset: int) -> bool:
    def may_go(fact: Fact) -> bool:
        if fact.kind == FLAW or (fact.kind in (COMMENT, REMARK) and fact.line in intent.comments):
            return True
        return fact.kind != COMMENT and intent.old.hold(fact.line, fact.column)

    def may_come(fact: Fact) -> bool:
        if fact.kind == REMARK or (
            fact.kind == COMMENT and (intent.adds_comments or intent.comments)
        ):
            return True
        return intent.new.hold(fact.line + offset, fact.column)

    if intent.keeps_names and not all(map(may_go, old.lost_names(new))):
        return False
    before, after = list(old.facts()), list(new.facts())
    return _are_matched(before, after, may_go) and _are_matched(after, before, may_come)


def _are_matched(facts: list[Fact], others: list[Fact], is_free: Callable[[Fact], bool]) -> bool:
    bound = Counter(fact[:2] for fact in facts if not is_free(fact))
    return not bound - Counter(fact[:2] for fact in others)


def _prove_entries(
    document: Document, rewrites: list[_Rewrite], intent: Intent, knowledge: Knowledge
) -> None:
    before: list[list[Batch]] = []
    after: list[list[Batch]] = []
    for each in rewrites:
        old, new = _read_alike(each, intent, knowledge)
        before += old
        after += new
    outcomes = (
        _outcomes(before, after, knowledge) if len(rewrites) == 1 and not intent.entries else None
    )
    # Only if one region clears the sets that it cleared before can it be judged alone.
    if not outcomes or outcomes[0].cleared.keys() != outcomes[1].cleared.keys():
        for first, shift, section in _related(document, rewrites, intent):
            before.append(list(read_batches([(first, section)], knowledge)))
            after.append(list(read_batches([(first + shift, section)], knowledge)))
        outcomes = _outcomes(before, after, knowledge)
    if (line := next(_unstated(*outcomes, intent), None)) is not None:
        starts = [each.region.lines.start for each in rewrites] or [0]
        raise ProofError(starts[max(bisect_right(starts, line) - 1, 0)])


def _read_alike(
    rewrite: _Rewrite, intent: Intent, knowledge: Knowledge
) -> tuple[list[list[Batch]], list[list[Batch]]]:
    """The batches of each part, before and after. A guess at index columns must hold for both."""
    old, new = (list(part_readers(each, knowledge)) for each in (rewrite.old, rewrite.new))
    composites = ([r for r in each if r.shape and r.shape.indices] for each in (old, new))
    for pair in zip_longest(*composites):
        readers = list(filter(None, pair))
        was = readers[0].shape
        assert was and was.dimension
        for reader in readers:
            reader.shape = was.with_key_of(intent.index_columns or was.dimension)
    before, after = ([list(reader.batches()) for reader in each] for each in (old, new))
    if intent.becomes:
        for batch in chain.from_iterable(before):
            batch.columns = list(map(intent.becomes, batch.columns))
    return before, after


def _related(
    document: Document, rewrites: list[_Rewrite], intent: Intent
) -> Iterator[tuple[int, int, Section]]:
    """The other sections for the same identifiers, with their old lines and how far they move."""
    names = {address[0] for address in intent.entries}
    names.update(*(identifiers(s) for each in rewrites for _, s in (*each.old, *each.new)))
    touched = {at for each in rewrites for at in each.region.sections}
    growths = {each.region.sections.stop: each.growth for each in rewrites}
    shift = 0
    for at, (first, section) in enumerate(document.placed_sections()):
        shift += growths.get(at, 0)
        if at not in touched and not names.isdisjoint(identifiers(section)):
            yield first, shift, section


def _outcomes(
    before: list[list[Batch]], after: list[list[Batch]], knowledge: Knowledge
) -> tuple[Outcome, Outcome]:
    def outcome(parts: list[list[Batch]], limit: int) -> Outcome:
        in_order = sorted(filter(None, parts), key=lambda part: part[0].first_line)
        return Outcome(chain.from_iterable(in_order), knowledge, limit)

    old, new = outcome(before, _MAX_EXPANDED), outcome(after, _MAX_EXPANDED)
    return (old, new) if old.is_exact and new.is_exact else (outcome(before, 0), outcome(after, 0))


def _unstated(old: Outcome, new: Outcome, intent: Intent) -> Iterator[int]:
    """The lines of the entries that differ, although the intent does not say so."""
    addresses = list(dict.fromkeys([*new.differing(old), *intent.entries]))
    for address in addresses:
        was, now = old.history(address), new.history(address)
        if address in intent.entries:
            is_right = new.spelling(address) == intent.entries[address]
        else:
            is_right = _is_kept(was, intent.old, now) and _is_kept(now, intent.new, was)
        if not is_right:
            yield next((each.line for _, each in (*was, *now)), 0)
    changed = [address for address in addresses if (address in old) != (address in new)]
    for one, other, spots in (old, new, intent.old), (new, old, intent.new):
        lines = [each.line for each in one.emptied(other, changed)]
        if intent.keeps_names:
            lines += (entry.line - 1 for entry in one.bare_rows(other))
        yield from filterfalse(spots.touch, lines)


def _is_kept(history: EntryHistory, stated: Spots, other: EntryHistory) -> bool:
    """Whether all its steps but those that are stated occur in the other, in the same order."""
    steps = [step for step in history if not stated.hold(step[1].line, step[1].column)]
    rest = iter(_told(other))
    return all(step in rest for step in _told(steps))


def _told(history: EntryHistory) -> list[str | None]:
    """What happens to an entry, with None for being cleared. A `:=` given again says no more."""
    told: list[str | None] = []
    for is_clearing, each in history:
        step = None if is_clearing else each.spelling
        if each.operator != ":=" or step != (told[-1] if told else None):
            told.append(step)
    return told
