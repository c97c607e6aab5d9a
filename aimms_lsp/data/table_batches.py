"""The rows of a block become batches here, and each of its columns learns what it assigns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import compress

from aimms_lsp.data.batches import MEMBER, Batch, DataColumn
from aimms_lsp.data.block_rows import RowTexts, row_texts
from aimms_lsp.data.knowledge import INDEX_SET
from aimms_lsp.data.placed_part import EvenKeys, PlacedPart
from aimms_lsp.data.shapes import elements_of
from aimms_lsp.syntax.nodes import Header, Row
from aimms_lsp.syntax.sections import Block
from aimms_lsp.syntax.widening import Rows


def table_columns(part: PlacedPart, header: Header, length: int) -> Iterator[DataColumn]:
    """The columns that assign something, for rows with keys of that length."""
    places = tuple(range(length))
    if header.composite:
        yield from _quantities(part, header, places)
    elif target := part.section.target:
        is_element = part.takes_elements(target)
        for at, (_, key, _) in enumerate(header.columns):
            own = part.completed(key.parts_for(part.shape.column_dimension)) if key else ()
            yield DataColumn(target, places + own, at, is_element)


def _quantities(part: PlacedPart, header: Header, places: tuple[int, ...]) -> Iterator[DataColumn]:
    model = part.knowledge.model
    names = [column.cell.text.lower() for column in header.columns[: len(places)]]
    for at, (_, _, target) in enumerate(header.columns):
        if target and at >= len(places):
            # A quantity may name the table's indices in another order.
            own = [index.text.lower() for index in target.indices]
            is_permuted = sorted(own) == sorted(names) and len(set(own)) == len(own)
            order = tuple(map(names.index, own)) if is_permuted else places
            yield DataColumn(target, order, at, part.takes_elements(target))
        elif target and model and model.role(target.name.text) == INDEX_SET:
            # The name of a set over an index column gives that set its members.
            yield DataColumn(target, (at,), at, lists_members=True)


def table_batches(part: PlacedPart, block: Block, runs: Iterable[Rows]) -> Iterator[Batch]:
    header = block.header
    members: set[tuple[int, str]] = set()
    columns_for = cache(lambda length: list(table_columns(part, header, length)))
    for rows in runs:
        lines, texts, examined = _without_doubtful(row_texts(rows))
        if not lines:
            continue
        if header.composite:
            indices = list(map(elements_of, texts[: part.shape.dimension]))
            stretches: Iterable[EvenKeys] = [EvenKeys(slice(None), indices)]
        else:
            stretches = part.keys_of(texts.pop(0), examined)
        for span, keys, has_ranges in stretches:
            batch = _RowBatch(part, rows, lines[span])
            batch.keys, batch.columns = keys, columns_for(len(keys))
            batch.texts = [
                _new_members(each.number, batch.elements[each.number], members)
                if each.lists_members
                else texts[each.number][span]
                for each in batch.columns
            ]
            kinds = {type(each) for column in batch.columns for each in column.parts}
            batch.has_ranges = has_ranges or not kinds <= {str, int}
            if header.composite:
                batch.indices = tuple(column.cell.text for column in header.columns[: len(keys)])
            yield batch


def _new_members(column: int, elements: Sequence[str], seen: set[tuple[int, str]]) -> list[str]:
    marks = []
    for element in elements:
        marks.append(MEMBER if element and (column, element) not in seen else "")
        seen.add((column, element))
    return marks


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

    def __init__(self, part: PlacedPart, rows: Rows, lines: list[int]) -> None:
        super().__init__(part.section, rows.run, part.line_of(rows.run), len(lines))
        self._rows = rows
        self.lines = list(map(self.first_line.__add__, lines))

    def node(self, row: int) -> Row:
        nodes = self._rows.parse_line(self.lines[row] - self.first_line).nodes
        return next(node for node in nodes if isinstance(node, Row))

    def _column_number(self, row: int, at: int) -> int:
        return self.columns[at].number
