"""This module reads a block's rows in order, since an entry widens its column for those below.

The widths are no part of the parser's state: one longer entry would then reparse all rows below.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from operator import attrgetter

from aimms_lsp.syntax.bulk import bulk_of
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.nodes import STRAY, Cell, Header, Parsed, Row
from aimms_lsp.syntax.positions import Overhang
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block

# How far columns have grown: column -> its right edge, and ~column -> minus its left edge.
Extents = dict[int, int]


def _grow(extents: Extents, more: Iterable[tuple[int, int]]) -> None:
    for edge, extent in more:
        extents[edge] = max(extent, extents.get(edge, extent))


class Reach:
    """A reach is how a run widens the columns. `entry` is what it assumed of the rows above."""

    def __init__(
        self, find: Callable[[], Iterable[tuple[int, int]]], entry: Extents | None
    ) -> None:
        self._find = find
        self.entry = entry

    @cached_property
    def extents(self) -> frozenset[tuple[int, int]]:
        return frozenset(self._find())


_REACH: Cache[Reach] = Cache()


def deferred_reach(run: Run, header: Header) -> Reach:
    """For a run without strays. It is read only if a stray below it asks."""
    return _REACH.put(run, Reach(lambda: Rows(run, header, dict).reach.extents, None))


class Rows:
    """These are the rows of one run.

    Those in order are in `bulk`, and all other lines in `examined`.

    `with_code` leaves out those that are known to be blank or comments.

    A stray entry under exactly one widened column is given that column, and listed in `adopted`.
    """

    def __init__(self, run: Run, header: Header, above: Callable[[], Extents]) -> None:
        self.run, self.header = run, header
        self.bulk = bulk = bulk_of(run, header)
        lines = bulk.suspects if bulk else range(run.segment_count)
        self._lines = lines
        self.with_code = {n: run.parse_line(n) for n in lines if not (bulk and bulk.is_idle(n))}
        self.adopted: list[Cell] = []
        self._own: Extents = {}
        self._entry: Extents | None = None
        for line, parsed in self.with_code.items():
            if parsed.nodes and type(parsed.nodes[-1]) is Row:
                nodes = [
                    self._place(n, line, above) if isinstance(n, Row) else n for n in parsed.nodes
                ]
                self.with_code[line] = Parsed(nodes, parsed.oddities, parsed.comments)
        bits, own = bulk.overhang if bulk else Overhang(0, 0), self._own
        self.reach = Reach(lambda: (*own.items(), *bits.extents(header)), self._entry)

    def _place(self, row: Row, line: int, above: Callable[[], Extents]) -> Row:
        if row.broken:
            return row
        header, own = self.header, self._own
        if any(cell.column == STRAY for cell in row.cells):
            self._entry = above() if self._entry is None else self._entry
            if self.bulk and self.bulk.numbers:
                earlier = self.bulk.overhang_of(bisect_left(self.bulk.numbers, line))
                _grow(own, earlier.extents(header))
            if self._entry or own:
                row = row._replace(cells=self._adopt(row.cells, (self._entry, own)))
        for cell in row.cells:
            column = cell.column
            if column >= 0 and cell.right > own.get(column, header.rights[column]):
                own[column] = cell.right
            if column >= 0 and -cell.left > own.get(~column, -header.lefts[column]):
                own[~column] = -cell.left
        return row

    def _adopt(self, cells: list[Cell], widths: tuple[Extents, Extents]) -> list[Cell]:
        taken = {cell.column for cell in cells}
        result = []
        for cell in cells:
            if cell.column == STRAY:
                after = self.header.above(cell.left, cell.right).start
                from_left = after and any(w.get(after - 1, 0) > cell.left for w in widths)
                from_right = any(-w.get(~after, -cell.right) < cell.right for w in widths)
                column = after - 1 if from_left else after
                if bool(from_left) != from_right and column not in taken:
                    taken.add(column)
                    cell = cell.placed(column)
                    self.adopted.append(cell)
            result.append(cell)
        return result

    def parse_line(self, line: int) -> Parsed:
        return self.with_code.get(self.run.segment_of(line)) or self.run.parse_line(line)

    @cached_property
    def examined(self) -> dict[int, Parsed]:
        return {line: self.parse_line(line) for line in self._lines}


class Widening:
    """A widening takes the runs of one block from the top, each to `read` or to `skip`."""

    def __init__(self, header: Header) -> None:
        self.header = header
        self._extents: Extents = {}
        self._pending: list[Reach] = []

    def _above(self) -> Extents:
        if self._pending:
            self._extents = dict(self._extents)
            _grow(self._extents, frozenset().union(*map(attrgetter("extents"), self._pending)))
            self._pending.clear()
        return self._extents

    def read(self, run: Run) -> Rows:
        rows = Rows(run, self.header, self._above)
        _REACH.put(run, rows.reach)
        self._pending.append(rows.reach)
        return rows

    def skip(self, reach: Reach | None) -> bool:
        """Passes over a run, if what was known of it still holds."""
        if reach is None or (reach.entry is not None and reach.entry != self._above()):
            return False
        self._pending.append(reach)
        return True


def read_block(block: Block) -> Iterator[Rows]:
    return map(Widening(block.header).read, block.runs)


def read_run(block: Block, wanted: Run) -> Rows:
    """The rows of one run. Those above are looked at only if it has a stray entry."""

    def above() -> Extents:
        widening = Widening(block.header)
        for run in block.runs[: block.runs.index(wanted)]:
            if not widening.skip(_REACH.get(run)):
                widening.read(run)
        return widening._above()

    return Rows(wanted, block.header, above)
