"""This is the one place that turns the statements of a file into batches of entries."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, compress, count, groupby, repeat
from typing import NamedTuple, TypeVar

from aimms_lsp.data.batches import MEMBER, NO_ITEMS, Assignment, Batch, DataColumn, Template
from aimms_lsp.data.block_rows import RowTexts, label_parts, row_texts
from aimms_lsp.data.knowledge import INDEX_SET, Knowledge
from aimms_lsp.data.samples import (
    composite_runs,
    composite_sample,
    list_sample,
    simple_items,
    simple_text,
    table_sample,
)
from aimms_lsp.data.scalar_batches import scalar_at, scalar_texts
from aimms_lsp.data.shapes import (
    Shape,
    composite_shape,
    elements_of,
    key_length,
    list_shape,
    mostly,
    table_shape,
)
from aimms_lsp.source.lines import split_lines
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.caches import KeyedCache, once
from aimms_lsp.syntax.labels import read_keys
from aimms_lsp.syntax.nodes import ELEMENT, SET, Header, Item, Reference, Row, Scalar, Token
from aimms_lsp.syntax.ranges import Part, Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.skim_lists import item_spans
from aimms_lsp.syntax.state import Mode, State
from aimms_lsp.syntax.statements import LIST
from aimms_lsp.syntax.steps import parse_alone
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
        stars = mostly(MEMBER, table_sample(section.blocks[0], True).values)
        return table_shape(head, knowledge.declared(head.target), block, stars)
    sample = composite_sample(composite_runs(block), block.header, True)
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
    references = [section.head.target, *(column.reference for column in columns)]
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
        self._section, self._block, self._first = section, block, first
        self._knowledge, self._target = knowledge, section.head and section.head.target
        self.shape = shape or shape_of(section, block, knowledge)
        self.runs = block.runs if block else section.runs
        self._members: set[tuple[int, str]] = set()

    @property
    def may_have_ranges(self) -> bool:
        """It tells by the text alone. Scalars and composite tables have none."""
        has_labels = self.shape and not self.shape.indices
        return bool(has_labels) and any(".." in run.text or "[" in run.text for run in self.runs)

    def batches(self) -> Iterator[Batch]:
        if self._block:
            return chain.from_iterable(
                map(self._of_rows, read_block(self._block) if self.shape else ())
            )
        return chain.from_iterable(map(self.batches_in, self.runs))

    def batches_in(self, run: Run) -> Iterator[Batch]:
        """Those of one run, for work that is kept by run."""
        if self._block:
            yield from self._of_rows(read_run(self._block, run)) if self.shape else ()
        elif not self._section.head:
            yield from self._of_scalars(run)
        elif self.shape and self._target:
            if run.head:
                yield from self._clearing(run, self._target, self.shape)
            yield from self._of_items(run, self._target, self.shape)

    def derived(
        self, run: Run, cache: KeyedCache[T], inputs: object, derive: Callable[[Iterator[Batch]], T]
    ) -> T:
        """Something about the batches of one run, which is kept for as long as they are the same.

        It must not hold their lines, since the run may move.
        """
        inputs = (
            inputs,
            self._knowledge,
            self._section.head,
            self._block and self._block.header,
            self.shape,
        )
        if (known := cache.get(run, inputs)) is not None:
            return known
        if not (self._block and self.shape):
            return cache.put(run, inputs, derive(self.batches_in(run)))
        rows = read_run(self._block, run)
        found = derive(self._of_rows(rows))
        # The column of a stray entry depends on the rows above.
        return cache.put(run, inputs, found) if rows.reach.entry is None else found

    def _line_of(self, run: Run) -> int:
        return self._first + self._section.lines[run]

    def _completed(self, parts: Parts) -> Parts:
        return ranges.with_upper_bounds(parts) if self._knowledge.includes_upper_bound else parts

    def _takes_elements(self, target: Reference | None) -> bool:
        return self._knowledge.declared(target).takes == ELEMENT

    # Tables

    def columns(self, length: int) -> list[DataColumn]:
        """The columns that assign something, for rows with keys of that length."""
        shape, places = self.shape, tuple(range(length))
        if not shape:
            return []
        if self._block and shape.indices:
            return list(self._of_composite(self._block.header, places))
        target, is_element = self._target, self._takes_elements(self._target)
        if not self._block:
            return (
                [DataColumn(target, places, 0, is_element, bool(shape.members))] if target else []
            )
        keys = (column.key for column in self._block.header.columns)
        parts = (key.parts_for(shape.column_dimension) if key else () for key in keys)
        return [
            DataColumn(target, places + self._completed(own), at, is_element)
            for at, own in enumerate(parts)
            if target
        ]

    def _of_composite(self, header: Header, places: Template) -> Iterator[DataColumn]:
        model = self._knowledge.model
        names = [column.cell.text.lower() for column in header.columns[: len(places)]]
        for at, (_, _, target) in enumerate(header.columns):
            if target and at >= len(places):
                # A quantity may name the table's indices in another order.
                own = [index.text.lower() for index in target.indices]
                is_permuted = sorted(own) == sorted(names) and len(set(own)) == len(own)
                order = tuple(map(names.index, own)) if is_permuted else places
                yield DataColumn(target, order, at, self._takes_elements(target))
            elif target and model and model.role(target.name.text) == INDEX_SET:
                # The name of a set over an index column gives that set its members.
                yield DataColumn(target, (at,), at, lists_members=True)

    @once
    def _usual_columns(self) -> list[DataColumn]:
        return self.columns((self.shape and self.shape.dimension) or 1)

    def _of_rows(self, rows: Rows) -> Iterator[Batch]:
        assert self._block and self.shape
        if not rows.bulk and not any(parsed.nodes for parsed in rows.with_code.values()):
            return
        texts, dimension = _without_doubtful(row_texts(rows)), self.shape.dimension or 1
        if not texts.lines:
            return
        composite = rows.header.composite
        if composite:
            keys = list(map(elements_of, texts.columns[:dimension]))
            stretches: Iterable[_Stretch] = [_Stretch(slice(None), keys, False)]
        else:
            stretches = self._stretches(texts.columns[0], texts.examined)
        for span, own_keys, has_ranges in stretches:
            start = self._line_of(rows.run)
            batch = _RowBatch(self._section, self._block, rows.run, start, texts.lines[span])
            is_usual = len(own_keys) == dimension
            batch.keys = own_keys
            batch.columns = columns = (
                self._usual_columns if is_usual else self.columns(len(own_keys))
            )
            batch.texts = [
                self._new_members(each.number, batch.elements[each.number])
                if each.lists_members
                else texts.columns[each.number + (not composite)][span]
                for each in columns
            ]
            batch.has_ranges = has_ranges or self._has_ranged_columns
            if composite:
                batch.indices = tuple(c.cell.text for c in rows.header.columns[:dimension])
            yield batch

    @once
    def _has_ranged_columns(self) -> bool:
        parts = chain.from_iterable(column.parts for column in self._usual_columns)
        return not {str, int}.issuperset(map(type, parts))

    def _new_members(self, column: int, elements: Sequence[str]) -> list[str]:
        marks = []
        for element in elements:
            marks.append(MEMBER if element and (column, element) not in self._members else "")
            self._members.add((column, element))
        return marks

    def _stretches(self, labels: list[str], examined: Sequence[int] = ()) -> Iterator[_Stretch]:
        """Most keys are cut up in bulk. Ranges, and keys of another length, stand apart."""
        assert self.shape
        dimension, flawless = self.shape.dimension or 1, list(labels) if examined else labels
        for row in examined:
            flawless[row] = "x"
        columns, others = read_keys(flawless, dimension)
        odd: dict[int, Parts] = {}
        for row in {*others, *examined}:
            parts = self._completed(label_parts(labels[row], self.shape.dimension))
            if len(parts) == dimension and ranges.is_plain(parts):
                for column, part in zip(columns, parts, strict=True):
                    column[row] = str(part)
            else:
                odd[row] = parts
        if not odd:
            yield _Stretch(slice(None), columns, False)
            return
        for length, group in groupby(range(len(labels)), lambda row: len(odd.get(row, ()))):
            own = list(group)
            span = slice(own[0], own[-1] + 1)
            if length:
                yield _Stretch(span, list(zip(*map(odd.__getitem__, own), strict=True)), True)
            else:
                yield _Stretch(span, [column[span] for column in columns], False)

    # Lists

    @property
    def _replaces(self) -> bool:
        head = self._section.head
        return bool(head and head.operator == ":=") and not self._knowledge.merges

    def _clearing(self, run: Run, target: Reference, shape: Shape) -> Iterator[Batch]:
        """A list of members replaces the set, and a list without items empties any identifier."""
        is_empty = shape.members is None and not any(
            parsed.oddities for each in self._section.runs for parsed in each.parse()
        )
        if self._replaces and (shape.members or is_empty):
            yield self._clearing_at(run, target.name.start, target, (), is_empty)

    def _clearing_at(
        self, run: Run, start: int, target: Reference, key: Parts, is_empty: bool
    ) -> Batch:
        batch = Batch(self._section, run, self._line_of(run), 0)
        line, column = run.position(start, batch.first_line)
        batch.cleared = [Assignment(target, key, NO_ITEMS * is_empty, line, column=column)]
        return batch

    def _of_items(self, run: Run, target: Reference, shape: Shape) -> Iterator[Batch]:
        simple = simple_items(run)
        if not simple or "{" in (simple_text(run) or ""):
            yield from self._of_parsed_items(run, target, shape)
            return
        labels, values = simple
        for span, keys, has_ranges in self._stretches(labels) if labels else ():
            batch = _SkimmedBatch(self._section, run, self._line_of(run), range(len(labels))[span])
            batch.has_ranges = has_ranges
            yield self._with_items(batch, keys, values[span])

    def _with_items(self, batch: Batch, keys: Sequence[Sequence[Part]], values: list[str]) -> Batch:
        (column,) = self.columns(len(keys))
        batch.keys, batch.columns = keys, [column._replace(lists_members=not values[0])]
        batch.texts = [values if values[0] else [MEMBER] * len(values)]
        return batch

    def _of_parsed_items(self, run: Run, target: Reference, shape: Shape) -> Iterator[Batch]:
        items = (node for parsed in run.parse() for node in parsed.nodes if isinstance(node, Item))
        found: list[tuple[Item, Parts, str]] = []
        for item in items:
            key, value = self._completed(item.key.parts_for(shape.dimension)), item.value
            if not (value and value.kind == SET):
                found.append((item, key, value.text if value else ""))
                continue
            yield from self._grouped(run, found)
            if self._replaces:
                yield self._clearing_at(run, item.start, target, key, not item.members)
            found = [(item, key + self._completed(each.parts), "") for each in item.members]
        yield from self._grouped(run, found)

    def _grouped(self, run: Run, found: list[tuple[Item, Parts, str]]) -> Iterator[Batch]:
        """Takes items, each with a key and a value."""
        for (_, is_plain, _), group in groupby(
            found, lambda each: (len(each[1]), ranges.is_plain(each[1]), not each[2])
        ):
            items, keys, values = zip(*group, strict=True)
            batch = _ParsedBatch(self._section, run, self._line_of(run), items)
            batch.has_ranges = not is_plain
            yield self._with_items(batch, list(zip(*keys, strict=True)), list(values))

    # Scalars

    def _of_scalars(self, run: Run) -> Iterator[Batch]:
        """Neighbours for one identifier make one batch, whose keys are those of the slices."""
        for _, group in groupby(scalar_texts(run), lambda each: (each[:4], len(each.elements))):
            own = list(group)
            name, suffix, unit, operator = own[0][:4]
            *_, keys, values, starts, _ = zip(*own, strict=True)
            batch = _ScalarBatch(self._section, run, self._line_of(run), starts)
            target = Reference(Token("name", name, 0, 0), (), suffix, unit)
            batch.operator, batch.keys = operator, list(zip(*keys, strict=True))
            batch.columns = [DataColumn(target, tuple(range(len(batch.keys))))]
            batch.texts = [list(values)]
            yield batch


class _Stretch(NamedTuple):
    """These neighbouring rows have keys of one length, which are given by place."""

    rows: slice
    keys: Sequence[Sequence[Part]]
    has_ranges: bool


def _without_doubtful(texts: RowTexts) -> RowTexts:
    """A row without its first cell assigns nothing either."""
    first = texts.columns[0] if texts.columns else []
    if all(first):
        return texts
    examined = set(texts.examined)
    kept = compress(range(len(first)), first)
    return RowTexts(
        list(compress(texts.lines, first)),
        [list(compress(column, first)) for column in texts.columns],
        [at for at, row in enumerate(kept) if row in examined],
    )


class _RowBatch(Batch):
    """These rows of a table stand on these `lines` of their run."""

    def __init__(
        self, section: Section, block: Block, run: Run, start: int, lines: list[int]
    ) -> None:
        super().__init__(section, run, start, len(lines))
        self._block, self._lines = block, lines

    def _find_lines(self) -> Sequence[int]:
        return list(map(self.first_line.__add__, self._lines))

    @once
    def _rows(self) -> Rows:
        return read_run(self._block, self.run)

    def node(self, row: int) -> Row:
        nodes = self._rows.parse_line(self._lines[row]).nodes
        return next(node for node in nodes if isinstance(node, Row))

    def _column_number(self, row: int, at: int) -> int:
        return self.columns[at].number


class _ParsedBatch(Batch):
    """These items were read by the plain parser."""

    def __init__(self, section: Section, run: Run, start: int, items: Sequence[Item]) -> None:
        super().__init__(section, run, start, len(items))
        self._items = items

    def node(self, row: int) -> Item:
        return self._items[row]


class _SkimmedBatch(Batch):
    """These flawless items have these `numbers` in their run, and are located only on demand."""

    def __init__(self, section: Section, run: Run, start: int, numbers: range) -> None:
        super().__init__(section, run, start, len(numbers))
        self._numbers = numbers

    @once
    def _spans(self) -> list[tuple[int, int]]:
        origin = self.run.items[1] if self.run.items else 0
        spans = item_spans(simple_text(self.run) or "")[self._numbers.start : self._numbers.stop]
        return [(origin + start, origin + end) for start, end in spans]

    def _starts(self) -> Sequence[int]:
        return [start for start, _ in self._spans]

    def _find_lines(self) -> Sequence[int]:
        """Each item with a value has a colon on its line. Mostly there is no other."""
        text = self.run.text
        if self.run.items or text.count(":") != self.size or self.columns[0].lists_members:
            return super()._find_lines()
        counts = map(str.count, split_lines(text), repeat(":"))
        return list(chain.from_iterable(map(repeat, count(self.first_line), counts)))

    def node(self, row: int) -> Item:
        start, end = self._spans[row]
        item = parse_alone(self.run.text[start:end], State(Mode.ITEM), start).nodes[0]
        assert isinstance(item, Item)
        return item


class _ScalarBatch(Batch):
    """These scalar assignments have these `starts` in their run."""

    def __init__(self, section: Section, run: Run, start: int, starts: Sequence[int]) -> None:
        super().__init__(section, run, start, len(starts))
        self._known_starts = starts

    def _starts(self) -> Sequence[int]:
        return self._known_starts

    def node(self, row: int) -> Scalar:
        return scalar_at(self.run, self._known_starts[row])
