"""The rows whose entries have changed column are found by their values, not by their positions.

A row counts as moved if a move explains it with fewer edits than changed values do. The more of a
table is rewritten, the likelier such a match is chance, and the rarer the moved values must be.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from aimms_lsp.engine.linter import Linter
from aimms_lsp.history.comparison import row_edits
from aimms_lsp.history.comparison.chance import TOLERANCE, rarity
from aimms_lsp.history.comparison.row_edits import Move, Shift, SlotTexts
from aimms_lsp.history.comparison.table_pairs import (
    TableVersion,
    Texts,
    changed_tables,
    earlier_slots,
    element,
    picked,
)
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import LABEL
from aimms_lsp.syntax.sections import Section

# What speaks against a move, counted in rewritten rows: each thing unusual about it, and each
# other row with a cell filled or cleared.
_UNUSUAL = 0.1
_FILLED_OR_CLEARED = 0.02
# The chance of a value such as the 1 in a table of ones.
_COMMON = 0.3
_NEGLIGIBLE = 1e-10


class MovedRow(NamedTuple):
    """This `row` of today's `table` stood on `old_line`, and has entries in other columns."""

    table: TableVersion
    row: int
    old_line: int
    moves: list[Move]
    overgrown: list[Move]

    @property
    def line(self) -> int:
        return self.table.lines[self.row]


class MovedRows(NamedTuple):
    """These are the moved `rows`, and the lines of all `changed` ones that the old text lacks."""

    rows: list[MovedRow]
    changed: set[int]


def find_moved_rows(old: Linter, new: Document, untrusted: Container[Section] = ()) -> MovedRows:
    found, knowledge = MovedRows([], set()), old.context().knowledge
    for before, after in changed_tables(old, new, untrusted):
        if before:
            pair = _Pair(before, after, before.key_width(knowledge), old.options.case_sensitive)
            found.rows.extend(pair.moved_rows())
            found.changed.update(after.lines[row] for row in pair.changed)
        else:
            found.changed.update(after.lines)
    return found


def _cells(row: Texts) -> SlotTexts:
    return [cell for cell in enumerate(row) if cell[1]]


def _slots(row: SlotTexts) -> set[int]:
    return {slot for slot, _ in row}


class _Pair:
    """These are two versions of a table, the old in the columns of the new. Rows go by number."""

    def __init__(
        self, old: TableVersion, new: TableVersion, keys: int, case_sensitive: bool
    ) -> None:
        self._old, self._new, self._case_sensitive = old, new, case_sensitive
        self._slots = slots = earlier_slots(old, new)
        self._added = {at for at, was in enumerate(slots) if was is None}
        self._key_slots = [at for at, was in enumerate(slots) if was is not None and was < keys]
        self._before = picked(old.rows, slots)
        self._partners: dict[int, int] = {}
        self._left = {at for at, row in enumerate(self._before) if any(row)}
        self.changed = list(range(len(new.rows)))
        kept = [None if was is None else at for at, was in enumerate(slots)]
        self._pair_up(dict(enumerate(self._before)), dict(enumerate(picked(new.rows, kept))), True)
        self.changed = [row for row in self.changed if row not in self._partners]
        self._pair_up(
            {at: self._key(self._before[at]) for at in self._left},
            {row: self._key(self._texts(row)) for row in self.changed},
            False,
        )
        self._unrest, self._has_new_values = 0.0, False

    def _key(self, row: Texts) -> Hashable:
        return tuple(element(row[at], self._case_sensitive) for at in self._key_slots)

    def _pair_up(
        self, before: dict[int, Hashable], after: dict[int, Hashable], are_whole: bool
    ) -> None:
        """Rows that are alike, in their order. If only keys are alike, there must be as many."""
        alike: dict[Hashable, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for at in sorted(self._left):
            alike[before[at]][0].append(at)
        for row in self.changed:
            alike[after[row]][1].append(row)
        for old, new in alike.values():
            if old and (len(old) == len(new) or are_whole):
                self._partners.update(zip(new, old, strict=False))
        self._left.difference_update(self._partners.values())

    def _cells(self, row: int) -> SlotTexts:
        if loose := self._new.loose.get(self._new.lines[row]):
            shift = self._new.shift
            slots = (
                0 if c.column == LABEL else c.column + shift if c.column >= 0 else -1 for c in loose
            )
            return [(slot, cell.text) for slot, cell in zip(slots, loose, strict=True)]
        return _cells(self._new.rows[row])

    def _texts(self, row: int) -> Texts:
        texts = self._new.rows[row]
        if self._new.lines[row] in self._new.loose:
            placed = dict(self._cells(row))
            return tuple(placed.get(slot, "") for slot in range(len(texts)))
        return texts

    def _in_the_place_of(self) -> dict[int, list[int]]:
        """For rows with a new key, the vanished rows in their place, counted from either side."""
        places: dict[int, list[int]] = defaultdict(list)
        unpaired = [row for row in self.changed if row not in self._partners]
        for step, edge in ((1, (-1, -1)), (-1, (len(self._new.rows), len(self._before)))):
            known = dict([edge])
            for row in unpaired[::step]:
                beside = self._partners.get(row - step, known.get(row - step))
                if beside is not None and beside + step in self._left:
                    known[row] = beside + step
                    places[row] += [known[row]] * (known[row] not in places[row])
        return places

    def moved_rows(self) -> Iterator[MovedRow]:
        places = self._in_the_place_of()
        suspects = []
        for row in self.changed:
            new, is_renamed = self._cells(row), row not in self._partners
            earlier = places.get(row, []) if is_renamed else [self._partners[row]]
            if not new or any(self._before[at][1:] == self._new.rows[row][1:] for at in earlier):
                continue
            for at in earlier:
                old = _cells(self._before[at])
                if shift := self._shift(old, new, is_renamed):
                    doubt = _UNUSUAL * max(shift.edits - 1, 0)
                    doubt += self._renaming_doubt(at, new, shift.moves[0]) if is_renamed else 0
                    moved = MovedRow(
                        self._new, row, self._old.lines[at], shift.moves, shift.overgrown
                    )
                    suspects.append((moved, doubt))
                    break
                self._note_other_change(old, new, is_renamed)
        return self._beyond_chance(suspects)

    def _shift(self, old: SlotTexts, new: SlotTexts, is_renamed: bool) -> Shift | None:
        """The moves, if they are the simpler explanation. A move changes which cells are blank."""
        before, after = _slots(old), _slots(new)
        if before == after:
            return None
        shift = moves, edits, _ = row_edits.shift(old, new)
        leaves_a_gap = -1 in after or not before <= after
        is_simple = edits <= 1 or (leaves_a_gap and not is_renamed and edits * 2 <= len(new) + 1)
        has_label = self._new.shift and any(0 in (move.was, move.now) for move in moves)
        has_moved = (
            moves and is_simple and not has_label and edits < row_edits.differences(old, new)
        )
        return shift if has_moved else None

    def _note_other_change(self, old: SlotTexts, new: SlotTexts, is_renamed: bool) -> None:
        new = [cell for cell in new if cell[0] not in self._added]
        is_rewritten = row_edits.differences(old, new) > 1 + is_renamed
        self._has_new_values = self._has_new_values or is_rewritten
        if _slots(old) != _slots(new):
            self._unrest += 1 if is_rewritten else _FILLED_OR_CLEARED

    def _renaming_doubt(self, at: int, new: SlotTexts, move: Move) -> float:
        """A row with another key may be another row, unless retyping the key pushed so far."""
        old = _cells(self._before[at])
        retyped = [(a, b) for (_, a), (_, b) in zip(old, new, strict=False) if a != b]
        if len(old) != len(new) or not retyped:
            return 0
        (before, after), shift = retyped[0], self._old.shift
        growth = len(after) - len(before)
        _, header, cells = self._old.parsed(at)
        was, now = self._slots[move.was], self._slots[move.now] if move.now >= 0 else None
        for cell in cells:
            if cell.column + shift == was:
                above = [c + shift for c in header.above(cell.left + growth, cell.right + growth)]
                if above == [now] or (now is None and above != [was]):
                    return 0
        is_that_way = growth * (move.now - move.was) > 0
        return _UNUSUAL if is_that_way else 1

    def _beyond_chance(self, suspects: list[tuple[MovedRow, float]]) -> Iterator[MovedRow]:
        # Where a table only marks cells, marks that go both ways have been set anew.
        marks = [moved.moves[0] for moved, _ in suspects if self._chance(moved, False) >= _COMMON]
        if len({move.now - move.was for move in marks if move.now >= 0}) > 1:
            self._unrest += len(marks)
        share = len(self.changed) / max(len(self._new.rows), 1)
        noise = (self._unrest + _UNUSUAL * self._has_new_values) * share
        for moved, doubt in suspects:
            odds = noise + doubt
            if not odds or odds * self._chance(moved, share > 0.5 and noise >= 1) <= TOLERANCE:
                yield moved

    @cached_property
    def _counts(self) -> Counter[str]:
        counts = Counter(chain.from_iterable(row[self._old.shift :] for row in self._old.rows))
        del counts[""]
        return counts

    @cached_property
    def _total(self) -> int:
        return self._counts.total()

    def _chance(self, moved: MovedRow, may_be_reused: bool) -> float:
        """That new values, unrelated to the old or drawn from them, are just the moved ones."""
        in_row = [text for slot, text in self._cells(moved.row) if slot not in self._key_slots]
        chance = 1.0
        for text in dict.fromkeys(move.text for move in moved.moves):
            frequency = (self._counts[text] - (not may_be_reused)) / self._total
            chance *= max(rarity(text), frequency, _COMMON * (in_row.count(text) > 1))
            if chance < _NEGLIGIBLE:
                break
        return chance
