"""This finds the tables whose values are as they were, but under other keys, and words that."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.history.comparison.chance import is_counter
from aimms_lsp.history.comparison.strips import Strip, relabelled, slid
from aimms_lsp.history.comparison.table_pairs import (
    PlacedBlock,
    PlacedSection,
    TableVersion,
    element,
    paired_tables,
)
from aimms_lsp.rules.base import plural
from aimms_lsp.rules.history.values_changed_key import MovedPart, Rekeying
from aimms_lsp.source.lines import Position, split_lines
from aimms_lsp.syntax.nodes import Cell, Row, shorten
from aimms_lsp.syntax.words import in_brackets

# The line on which a value stood, the one on which it stands, and its text.
MovedValue = tuple[int, int, str]


class RekeyedTable(NamedTuple):
    """This is what the user is `told` of one table, and the `values` that it is about."""

    told: Rekeying
    values: Sequence[MovedValue] = ()


def find_rekeyed(
    old: list[PlacedSection], new: list[PlacedSection], knowledge: Knowledge, when: str
) -> Iterator[RekeyedTable]:
    """`when` ends a clause about the old version, as in "… was the row Oslo at HEAD"."""
    headless = dict(_rows_as_headers(old, new, when))
    yield from headless.values()
    for before, after in paired_tables(old, new, knowledge.case_sensitive):
        if before and before.rows and after.rows and after.blocks[0] not in headless:
            pair = _Versions(before, after, knowledge, when)
            if found := pair.columns() or pair.rows() or pair.cells():
                yield found
            else:
                yield from list(pair.fused()) or filter(None, [pair.header()])


def _blocks(sections: list[PlacedSection]) -> Iterator[PlacedBlock]:
    return (PlacedBlock(s, block, first) for first, s in sections for block in s.blocks)


def _header_words(placed: PlacedBlock) -> tuple[str, ...]:
    header = placed.block.header
    return tuple(placed.block.runs[0].text[header.start : header.end].split())


def _rows_as_headers(
    old: list[PlacedSection], new: list[PlacedSection], when: str
) -> Iterator[tuple[PlacedBlock, RekeyedTable]]:
    headers = Counter(map(_header_words, _blocks(new)))
    known = Counter(map(_header_words, _blocks(old)))
    first_rows: dict[tuple[str, ...], str] = {}
    for placed in _blocks(old) if headers.keys() - known.keys() else ():
        words = _header_words(placed)
        if headers[words] < known[words] and not placed.block.header.broken:
            rows = ((run, row) for run in placed.block.runs for row in run.nodes(Row))
            for run, row in islice(rows, 1):
                if cells := all_cells(row):
                    first_rows[tuple(run.text[row.start : row.end].split())] = cells[0].text
    for placed in _blocks(new) if first_rows else ():
        if (words := _header_words(placed)) in first_rows and words not in known:
            message = f"this header was the row {shorten(first_rows[words])}{when}"
            lines = placed.lines
            if placed.block is placed.section.blocks[0]:
                lines = range(placed.first_line + 1, lines.stop)
            told = Rekeying(
                *placed.span(placed.block.header), message, MovedPart.LOST_HEADER, lines
            )
            yield placed, RekeyedTable(told)


def _places(labels: Sequence[Hashable]) -> dict[Hashable, int]:
    """Gives the place of each label that occurs once."""
    counts = Counter(labels)
    return {label: at for at, label in enumerate(labels) if counts[label] == 1}


class _Version:
    """This is a table as strips. Rows without a key, and those in doubt, are left out."""

    def __init__(self, table: TableVersion, key_width: int, case_sensitive: bool | None) -> None:
        """Without `case_sensitive`, keys are compared as they are spelt."""
        self.table, self.key_width = table, key_width
        self.columns = list(zip(*table.rows, strict=True))
        keys: list[Iterable[Hashable]] = list(self.columns[:key_width])
        if case_sensitive is not None:
            spelt = {t: element(t, case_sensitive) for t in set().union(*self.columns[:key_width])}
            keys = [map(spelt.__getitem__, each) for each in self.columns[:key_width]]
        rows = _places(list(zip(*keys, strict=True)))
        self.row_of = {key: row for key, row in rows.items() if self.columns[0][row]}
        slots = _places(table.heading.names).items()
        self.slot_of = {
            name: at for name, at in slots if at >= key_width and not is_counter(self.columns[at])
        }

    def column(self, slot: int, rows: list[int]) -> Strip:
        return tuple(map(self.columns[slot].__getitem__, rows))

    def row_strips(self, names: list[Hashable]) -> dict[Hashable, Strip]:
        strips = list(zip(*(self.columns[self.slot_of[name]] for name in names), strict=True))
        return {key: strips[row] for key, row in self.row_of.items()}

    def head(self, slot: int) -> Cell:
        return self.table.blocks[0].block.header.columns[slot - self.table.shift].cell

    def label(self, row: int) -> str:
        return shorten(in_brackets(self.table.rows[row][: self.key_width]))

    def span(self, row: int, slot: int) -> tuple[Position, Position]:
        return self.span_of(row, sum(map(bool, self.table.rows[row][:slot])))

    def span_of(self, row: int, number: int) -> tuple[Position, Position]:
        run, _, cells = self.table.parsed(row)
        cell = cells[number]
        line, column = self.table.lines[row], run.position(cell.start).column
        return Position(line, column), Position(line, column + len(cell.text))


class _Versions:
    """These are two versions of a table. Each method looks for one way in which keys move."""

    def __init__(
        self, old: TableVersion, new: TableVersion, knowledge: Knowledge, when: str
    ) -> None:
        width = min(old.key_width(knowledge), len(new.heading.names))
        is_spelt_alike = [r[:width] for r in old.rows] == [r[:width] for r in new.rows]
        case_sensitive = None if is_spelt_alike else knowledge.case_sensitive
        self._old, self._new = (_Version(each, width, case_sensitive) for each in (old, new))
        self._when = when
        common = [key for key in self._new.row_of if key in self._old.row_of]
        self._were, self._are = ([v.row_of[key] for key in common] for v in (self._old, self._new))
        self._names = [name for name in self._new.slot_of if name in self._old.slot_of]

    def _found(
        self,
        span: tuple[Position, Position],
        message: str,
        moved_part: MovedPart,
        moves: Iterable[tuple[int, int, int]],
    ) -> RekeyedTable:
        """Each move is an old row, a new row and a new slot."""
        old, new = self._old.table, self._new.table
        values = [(old.lines[was], new.lines[row], new.rows[row][at]) for was, row, at in moves]
        lines = range(new.blocks[0].lines.start, new.blocks[-1].lines.stop)
        return RekeyedTable(
            Rekeying(*span, message, moved_part, lines), [v for v in values if v[2]]
        )

    @cached_property
    def _column_strips(self) -> list[dict[Hashable, Strip]]:
        return [
            {name: version.column(slot, rows) for name, slot in version.slot_of.items()}
            for version, rows in ((self._old, self._were), (self._new, self._are))
        ]

    def columns(self) -> RekeyedTable | None:
        old, new = self._old, self._new
        if old.table.heading.names == new.table.heading.names:
            pairs = zip(self._were, self._are, strict=True)
            # What one row does under the same header is a matter of that row.
            if sum(old.table.rows[was] != new.table.rows[row] for was, row in pairs) < 2:
                return None
        if not (moves := relabelled(*self._column_strips)):
            return None
        name, source = next(iter(moves.items()))
        was, now = old.head(old.slot_of[source]), new.head(new.slot_of[name])
        message = f"the values that were under {shorten(was.text)}{self._when} "
        message += f"are now under {shorten(now.text)}{_likewise(len(moves) - 1, 'column')}"
        rows = zip(self._were, self._are, strict=True)
        cells = ((*pair, new.slot_of[each]) for pair in rows for each in moves)
        return self._found(new.table.blocks[0].span(now), message, MovedPart.COLUMNS, cells)

    def rows(self) -> RekeyedTable | None:
        old, new, names = self._old, self._new, self._names
        # One column under the same labels is told of as a column.
        if len(names) < 1 + (list(old.row_of) == list(new.row_of)):
            return None
        if not (moves := relabelled(old.row_strips(names), new.row_strips(names))):
            return None
        rows = [(old.row_of[source], new.row_of[key]) for key, source in moves.items()]
        was, row = rows[0]
        message = f"the values that were in the row {old.label(was)}{self._when} "
        message += f"are now in the row {new.label(row)}{_likewise(len(rows) - 1, 'row')}"
        cells = ((*pair, new.slot_of[name]) for pair in rows for name in names)
        return self._found(new.span(row, 0), message, MovedPart.ROWS, cells)

    def cells(self) -> RekeyedTable | None:
        old, new, (before, after) = self._old, self._new, self._column_strips
        slides = slid(before, after, old.row_of.keys() == new.row_of.keys())
        cells = [
            (self._were[was], self._are[at], new.slot_of[name])
            for name, moves in slides.items()
            for at, was in moves.items()
            if after[name][at]
        ]
        if not cells:
            return None
        was, row, slot = cells[0]
        message = f"the values under {shorten(new.head(slot).text)} have changed rows"
        message += f"{_likewise(len(slides) - 1, 'column')}: {shorten(new.table.rows[row][slot])} "
        message += f"was in {old.label(was)}{self._when}, and is now in {new.label(row)}"
        return self._found(new.span(row, slot), message, MovedPart.ROWS, cells)

    def fused(self) -> Iterator[RekeyedTable]:
        """A row with a new key has all the characters of a vanished one, but in fewer cells."""
        old, new = self._old, self._new
        gone = (old.table.texts(row) for key, row in old.row_of.items() if key not in new.row_of)
        earlier = {"".join(cells): cells for cells in gone}
        for row, line in enumerate(new.table.lines if earlier else ()):
            now = new.table.texts(row)
            if len(was := earlier.get("".join(now), now)) > len(now):
                at = next(at for at, text in enumerate(now) if text != was[at])
                message = f"{shorten(was[at])} and {shorten(was[at + 1])} were two cells"
                message += f"{self._when}, and have run together"
                lines = range(line, line + 1)
                yield RekeyedTable(Rekeying(*new.span_of(row, at), message, MovedPart.CELLS, lines))

    def header(self) -> RekeyedTable | None:
        """A header that has moved over the same rows may be to blame for their findings."""
        old, new = self._old.table, self._new.table
        was, now = (each.blocks[0].block.header for each in (old, new))
        if old.loose or (was.lefts, was.rights) == (now.lefts, now.rights):
            return None
        kept = set(_row_texts(old.blocks[0]))
        lines = frozenset(n for text, n in _row_texts(new.blocks[0]).items() if text in kept)
        message = f"this header no longer stands over its values as it did{self._when}"
        return RekeyedTable(Rekeying(*new.blocks[0].span(now), message, MovedPart.HEADER, lines))


def _row_texts(placed: PlacedBlock) -> dict[tuple[str, ...], int]:
    """Gives the number of each line of a block, by its words."""
    runs = placed.block.runs
    lines = split_lines("".join(run.text for run in runs))
    numbered = enumerate(lines, placed.first_line + placed.section.lines[runs[0]])
    return {tuple(text.split()): number for number, text in numbered}


def _likewise(count: int, noun: str) -> str:
    return f", as with {plural(count, f'more {noun}')}" if count else ""
