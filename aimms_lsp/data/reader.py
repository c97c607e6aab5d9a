"""This is the one place that turns the statements of a file into batches of entries."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeVar

from aimms_lsp.data.batches import MEMBER, Batch, DataColumn
from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.data.list_batches import list_batches, list_column
from aimms_lsp.data.placed_part import PlacedPart
from aimms_lsp.data.samples import composite_runs, composite_sample, list_sample, table_sample
from aimms_lsp.data.scalar_batches import scalar_batches, scalar_texts
from aimms_lsp.data.shapes import (
    Shape,
    composite_shape,
    key_length,
    list_shape,
    mostly,
    table_shape,
)
from aimms_lsp.data.table_batches import table_batches, table_columns
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.statements import LIST
from aimms_lsp.syntax.widening import Rows, read_block, read_run

T = TypeVar("T")


def shape_of(section: Section, block: Block | None, knowledge: Knowledge) -> Shape | None:
    """Of a list or a sound block. Only a composite table whose key is a guess is read whole."""
    head = section.head
    if not head or (block.header.broken if block else head.kind != LIST):
        return None
    if not block:
        return list_shape(head, knowledge.declared(head.target), list_sample(section))
    if not block.header.composite:
        stars = mostly(MEMBER, table_sample(section.blocks[0]).values)
        return table_shape(head, knowledge.declared(head.target), block, stars)
    sample = composite_sample(composite_runs(block), block.header)
    shape = composite_shape(block.header, sample, knowledge)[0]
    assert shape.indices
    return shape.with_key_of(key_length(block, shape.indices, knowledge.case_sensitive))


def read_batches(
    sections: Iterable[tuple[int, Section]],
    knowledge: Knowledge = Knowledge(),  # noqa: B008
) -> Iterator[Batch]:
    """All that the sections assign, in order. Each comes after the line that it starts on."""
    return chain.from_iterable(map(PartReader.batches, part_readers(sections, knowledge)))


def part_readers(
    sections: Iterable[tuple[int, Section]], knowledge: Knowledge
) -> Iterator[PartReader]:
    for first, section in sections:
        blocks: Sequence[Block | None] = section.blocks or [None]
        yield from (PartReader(section, block, knowledge, first) for block in blocks)


def identifiers(section: Section) -> set[str]:
    """Those that a section may assign to, in lower case."""
    if not section.head:
        texts = chain.from_iterable(map(scalar_texts, section.runs))
        return {(each.name + each.suffix).lower() for each in texts}
    columns = (column for block in section.blocks for column in block.header.columns)
    references = [section.target, *(column.reference for column in columns)]
    return {each.identifier.lower() for each in references if each}


class PartReader:
    """It reads one block of a section, or without a `block` its list or its scalars.

    The section starts on line `first`. A `shape` that is known already need not be found again.
    """

    def __init__(
        self,
        section: Section,
        block: Block | None,
        knowledge: Knowledge,
        first: int = 0,
        shape: Shape | None = None,
    ) -> None:
        self._section, self.block, self._first = section, block, first
        self._knowledge, self._target = knowledge, section.target
        self.shape = shape or shape_of(section, block, knowledge)
        self.runs = block.runs if block else section.runs

    @property
    def may_have_ranges(self) -> bool:
        """It tells by the text alone. Scalars and composite tables have none."""
        has_labels = self.shape and not self.shape.indices
        return bool(has_labels) and any(".." in run.text or "[" in run.text for run in self.runs)

    @property
    def _part(self) -> PlacedPart | None:
        """It follows `shape`, which the proof sets."""
        return self.shape and PlacedPart(self._section, self._first, self.shape, self._knowledge)

    def columns(self, length: int) -> list[DataColumn]:
        """The columns that assign something, for rows with keys of that length."""
        if (part := self._part) and self.block:
            return list(table_columns(part, self.block.header, length))
        if part and self._target:
            return [list_column(part, self._target, length, bool(part.shape.members))]
        return []

    def batches(self) -> Iterator[Batch]:
        if self.block:
            return self._of_rows(read_block(self.block))
        return chain.from_iterable(map(self.batches_in, self.runs))

    def batches_in(self, run: Run) -> Iterator[Batch]:
        """Those of one run, for work that is kept by run."""
        if self.block:
            return self._of_rows([read_run(self.block, run)])
        if not self._section.head:
            return scalar_batches(self._section, run, self._first + self._section.lines[run])
        part = self._part
        return list_batches(part, self._target, run) if part and self._target else iter(())

    def _of_rows(self, runs: Iterable[Rows]) -> Iterator[Batch]:
        part = self._part
        return table_batches(part, self.block, runs) if part and self.block else iter(())

    def derived(
        self, run: Run, cache: KeyedCache[T], inputs: object, derive: Callable[[Iterator[Batch]], T]
    ) -> T:
        """Something about the batches of one run, which is kept for as long as they are the same.

        It must not hold their lines, since the run may move.
        """
        header = self.block and self.block.header
        inputs = inputs, self._knowledge, self._section.head, header, self.shape
        if (known := cache.get(run, inputs)) is not None:
            return known
        if not (self.block and self.shape):
            return cache.put(run, inputs, derive(self.batches_in(run)))
        rows = read_run(self.block, run)
        found = derive(self._of_rows([rows]))
        # The column of a stray entry depends on the rows above.
        return cache.put(run, inputs, found) if rows.reach.entry is None else found
