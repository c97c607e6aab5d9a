"""This module groups runs by statement and block."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, compress, count, pairwise
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.source.lines import Position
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
    """A block is a header and its rows. The header is in the first run."""

    __slots__ = ("header", "runs")

    def __init__(self, header: Header, runs: list[Run]) -> None:
        self.header, self.runs = header, runs


class Section(CacheHolder):
    """A section is a list or table or, without a `head`, the scalars and comments between two."""

    __slots__ = ("blocks", "broken_blocks", "head", "lead", "runs", "size", "target")

    def __init__(self, runs: list[Run]) -> None:
        self.cached = {}
        self.runs = self.lead = runs
        self.head = runs[0].head
        # The left side of a list or a DATA TABLE.
        self.target = self.head.target if self.head else None
        self.size: int = sum(map(size_of, runs))
        self.blocks: list[Block] = []
        self.broken_blocks: list[Block] = []
        if self.head and len(runs) > 1:
            starts = [*compress(count(), map(_header_of, runs)), len(runs)]
            self.lead = runs[: starts[0]]
            self.blocks = [Block(_header_of(runs[a]), runs[a:b]) for a, b in pairwise(starts)]
            self.broken_blocks = [block for block in self.blocks if block.header.broken]

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)

    @property
    def sound_blocks(self) -> list[Block]:
        blocks = self.blocks
        return [each for each in blocks if not each.header.broken] if self.broken_blocks else blocks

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

    def block_span(self, block: Block, first: int) -> range:
        """The lines of a block, from that of its header."""
        last = block.runs[-1]
        return range(self.header_line(block, first), first + self.lines[last] + last.line_count)

    def placed(self, run: Run, first: int) -> PlacedRun:
        return PlacedRun(self, first, run, first + self.lines[run])

    def block_of(self, run: Run) -> Block | None:
        owners = _BLOCKS.recall(self, lambda: {r: b for b in self.blocks for r in b.runs})
        return owners.get(run)


class PlacedRun(NamedTuple):
    """This is a run that starts on `line`, in a section that starts on line `first`."""

    section: Section
    first: int
    run: Run
    line: int

    @property
    def block(self) -> Block | None:
        return self.section.block_of(self.run)

    def span(self, start: int, end: int) -> tuple[Position, Position]:
        return self.run.position(start, self.line), self.run.position(end, self.line)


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
