"""A sample has the first items or rows of a statement, the same however that is cut in runs."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, takewhile
from typing import NamedTuple

from aimms_lsp.syntax.bulk import bulk_of
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.labels import sizes_of
from aimms_lsp.syntax.nodes import Header, Item, Row, Sizes
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.skim_lists import item_texts

_ITEMS = 20
_ROWS = 7
_CELLS = 50
_COMPOSITE_ROWS = 400


class Sample(NamedTuple):
    """It has the sizes of each item's or row's key, and its values. A member has the value ""."""

    sizes: list[Sizes]
    values: list[str]


_OF_ITEMS: Cache[Sample] = Cache()
_OF_ROWS: Cache[list[tuple[str, list[str]]]] = Cache()


def simple_text(run: Run) -> str | None:
    """The items of a run, if they are all flawless and of one kind."""
    if run.items:
        return run.text[run.items[1] : run.items[2]]
    return run.text if run.simple else None


@lru_cache(maxsize=2)
def simple_items(run: Run) -> tuple[list[str], list[str]] | None:
    text = simple_text(run)
    return None if text is None else item_texts(text)


def list_sample(section: Section) -> Sample:
    sample = Sample([], [])
    for run in section.runs:
        more = _OF_ITEMS.get(run) or _OF_ITEMS.put(run, _items_of(run))
        sample.sizes.extend(more.sizes[: _ITEMS - len(sample.sizes)])
        sample.values.extend(more.values[: _ITEMS - len(sample.values)])
        if len(sample.sizes) == _ITEMS:
            break
    return sample


def _items_of(run: Run) -> Sample:
    if simple := simple_items(run):
        return Sample(sizes_of(simple[0][:_ITEMS]), simple[1][:_ITEMS])
    items = list(islice(run.nodes(Item), _ITEMS))
    values = (item.value.text if item.value else "" for item in items)
    return Sample([item.key.sizes for item in items], list(values))


@lru_cache(maxsize=1)
def table_sample(block: Block) -> Sample:
    rows: list[tuple[str, list[str]]] = []
    for run in block.runs:
        if (first := _OF_ROWS.get(run)) is None:
            first = _OF_ROWS.put(run, list(islice(_rows_of(run, block.header), _ROWS)))
        rows += first
        if len(rows) >= _ROWS:
            break
    del rows[_ROWS:]
    return Sample(
        sizes_of([label for label, _ in rows]), [text for _, cells in rows for text in cells]
    )


def _rows_of(run: Run, header: Header) -> Iterator[tuple[str, list[str]]]:
    bulk, row = bulk_of(run, header), 0
    for line in range(run.segment_count):
        if bulk and row < len(bulk.numbers) and bulk.numbers[row] == line:
            label, *cells = bulk.cells(row, _CELLS + 1)
            yield label, cells
            row += 1
            continue
        for node in () if bulk and bulk.is_idle(line) else run.parse_line(line).nodes:
            if isinstance(node, Row) and node.label:
                yield node.label.text, [cell.text for cell in node.cells[:_CELLS]]


def composite_runs(block: Block) -> list[Run]:
    """Those that hold the sample."""
    lines = 0
    for count, run in enumerate(block.runs, 1):
        lines += run.size
        if lines > _COMPOSITE_ROWS:
            return block.runs[:count]
    return block.runs


def composite_sample(runs: list[Run], header: Header) -> list[list[str]]:
    """By column: the rows on the first lines, without those that have an entry in no column."""
    columns: list[list[str]] = [[] for _ in header.columns]
    lines = _COMPOSITE_ROWS + 1
    for run in runs:
        for column, more in zip(columns, _columns_of(run, header, lines), strict=False):
            column += more
        lines -= run.size
    return columns


def _columns_of(run: Run, header: Header, lines: int) -> list[list[str]]:
    bulk = bulk_of(run, header)
    others = bulk.suspects if bulk else range(run.segment_count)
    rows = [
        (line, {cell.column: cell.text for cell in row.cells})
        for line in takewhile(lines.__gt__, others)
        if not (bulk and bulk.is_idle(line))
        for row in run.parse_line(line).rows
        if all(c.column >= 0 for c in row.cells)
    ]
    if not (bulk or rows):
        return []
    numbers = bulk.numbers if bulk else ()
    count = len(header.columns)
    columns = (
        bulk.first_columns(count, bisect_left(numbers, lines))
        if bulk
        else [[] for _ in range(count)]
    )
    for earlier, (line, texts) in enumerate(rows):
        for at, column in enumerate(columns):
            column.insert(bisect_left(numbers, line) + earlier, texts.get(at, ""))
    return columns
