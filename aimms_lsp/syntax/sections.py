"""Runs grouped by statement and block."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, compress, count, pairwise
from operator import attrgetter

from aimms_lsp.syntax.caches import Cache, CacheHolder
from aimms_lsp.syntax.nodes import Header
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.state import Mode

_BETWEEN_STATEMENTS = (Mode.TOP, Mode.JUNK)
size_of = attrgetter("size")
_header_of = attrgetter("header")
_LINES: Cache[dict[Run, int]] = Cache()
_BLOCKS: Cache[dict[Run, Block]] = Cache()


class Block:
    """A header and its rows. The header is in the first run."""

    __slots__ = ("header", "runs")

    def __init__(self, header: Header, runs: list[Run]) -> None:
        self.header = header
        self.runs = runs


class Section(CacheHolder):
    """One list or table, or, without a `head`, the scalars and comments between two of those."""

    __slots__ = ("_starts", "blocks", "broken_blocks", "head", "lead", "runs", "size")

    def __init__(self, runs: list[Run]) -> None:
        self.cached = {}
        self.runs = self.lead = runs
        self.head = runs[0].head
        self.size: int = sum(map(size_of, runs))
        self.blocks: list[Block] = []
        self.broken_blocks: list[Block] = []
        # Of each block, and of the end: the index in `runs`.
        self._starts: list[int] = []
        if self.head and len(runs) > 1:
            self._starts = starts = [*compress(count(), map(_header_of, runs)), len(runs)]
            self.lead = runs[: starts[0]]
            for start, stop in pairwise(starts):
                self.blocks += (
                    [Block(header, runs[start:stop])] if (header := runs[start].header) else ()
                )
            self.broken_blocks = [block for block in self.blocks if block.header.broken]

    def spliced(self, first: int, last: int, runs: list[Run]) -> Section | None:
        """With other rows in one block; the other blocks stay the same objects. Else None."""
        at = bisect_right(self._starts, first - 1) - 1
        if at < 0 or at >= len(self.blocks) or last > self._starts[at + 1] or self.broken_blocks:
            return None
        if any(run.head or run.header or not run.state.in_table for run in runs):
            return None
        new = Section(self.lead)
        new.lead, new.size = self.lead, self.size
        new.runs = [*self.runs[:first], *runs, *self.runs[last:]]
        new.size += sum(map(size_of, runs)) - sum(map(size_of, self.runs[first:last]))
        growth = len(runs) - (last - first)
        new._starts = [*self._starts[: at + 1], *map(growth.__add__, self._starts[at + 1 :])]
        new.blocks = list(self.blocks)
        block = Block(self.blocks[at].header, new.runs[new._starts[at] : new._starts[at + 1]])
        new.blocks[at] = block
        if (owners := _BLOCKS.get(self)) is not None:
            owners = _BLOCKS.put(new, owners.copy())
            for run in self.runs[first:last]:
                del owners[run]
            owners.update(dict.fromkeys(block.runs, block))
        return new

    @property
    def closed(self) -> bool:
        return self.head is None or self.runs[-1].step.closes

    @property
    def lines(self) -> dict[Run, int]:
        """The line on which each run starts, counted from this section's first."""
        starts = accumulate(map(size_of, self.runs), initial=0)
        return _LINES.recall(self, lambda: dict(zip(self.runs, starts, strict=False)))

    def span(self, first: int) -> range:
        """The lines that this section touches, if it starts on line `first`."""
        last = self.runs[-1]
        return range(first, first + self.size - last.size + last.line_count)

    def header_line(self, block: Block, first: int) -> int:
        run = block.runs[0]
        return run.position(block.header.start, first + self.lines[run]).line

    def block_of(self, run: Run) -> Block | None:
        owners = _BLOCKS.recall(self, lambda: {r: b for b in self.blocks for r in b.runs})
        return owners.get(run)


def group(runs: Iterable[Run]) -> list[Section]:
    groups: list[list[Run]] = []
    current: list[Run] = []
    in_statement = False
    for run in runs:
        if run.head or not current or (in_statement and run.state.mode in _BETWEEN_STATEMENTS):
            current = []
            groups.append(current)
            in_statement = run.head is not None
        current.append(run)
    return [Section(members) for members in groups]
