"""The entries of a column or a statement are counted here. A range counts by its members."""

from collections.abc import Iterator
from itertools import compress

from aimms_lsp.data.batches import Batch
from aimms_lsp.data.block_rows import label_parts, row_texts
from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.data.reader import PartReader
from aimms_lsp.engine.work import Work
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.caches import Cache, KeyedCache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.widening import read_run

_BY_COLUMN: Cache[list[int]] = Cache()
_ITEMS: KeyedCache[int] = KeyedCache()


def _in_rows(block: Block, run: Run) -> list[int]:
    known = _BY_COLUMN.get(run)
    if known is not None:
        return known
    rows = read_run(block, run)
    columns = row_texts(rows).columns
    labels = [] if block.header.composite else columns.pop(0)
    counts = [len(column) - column.count("") for column in columns]
    if ".." in run.text or "[" in run.text:
        more = [ranges.size(label_parts(label, None)) - 1 if label else 0 for label in labels]
        counts = [n + sum(compress(more, own)) for n, own in zip(counts, columns, strict=True)]
    if rows.reach.entry is None:
        _BY_COLUMN.put(run, counts)
    return counts


def _in_batches(batches: Iterator[Batch]) -> int:
    return sum(
        sum(map(ranges.size, zip(*each.keys, strict=True))) if each.has_ranges else each.size
        for each in batches
    )


def _in_items(section: Section) -> Iterator[int]:
    reader = PartReader(section, None, Knowledge())
    return (reader.derived(run, _ITEMS, None, _in_batches) for run in section.runs)


def by_column(block: Block) -> list[int]:
    totals = map(sum, zip(*(_in_rows(block, run) for run in block.runs), strict=True))
    keys = (column.key for column in block.header.columns)
    return [
        total * (ranges.size(key.parts) if key else 1)
        for total, key in zip(totals, keys, strict=True)
    ]


def in_statement(section: Section) -> int:
    if section.blocks:
        return sum(sum(by_column(block)) for block in section.blocks)
    return sum(_in_items(section))


def prepare(document: Document) -> Work[None]:
    """Counts the large statements ahead of the first hover."""
    for section in [section for section in document.sections if len(section.runs) > 8]:
        in_rows = (_in_rows(block, run) for block in section.blocks for run in block.runs)
        for _ in in_rows if section.blocks else _in_items(section) if section.head else ():
            yield
