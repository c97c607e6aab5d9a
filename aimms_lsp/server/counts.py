"""How many entries a column or a statement has. A range counts by its members."""

from aimms_lsp.engine.work import Work
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Item, Row
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.skim_lists import item_texts
from aimms_lsp.syntax.widening import read_run

_BY_COLUMN: Cache[list[int]] = Cache()
_ITEMS: Cache[int] = Cache()


def _in_rows(block: Block, run: Run) -> list[int]:
    known = _BY_COLUMN.get(run)
    if known is not None:
        return known
    rows = read_run(block, run)
    counts = [0] * len(block.header.columns)
    if bulk := rows.bulk:
        counts = [len(bulk.lines) - bulk.column(at).count("") for at in range(len(counts))]
    for row in (node for parsed in rows.examined.values() for node in parsed.nodes):
        for cell in row.cells if isinstance(row, Row) and not row.broken else ():
            if cell.column >= 0:
                counts[cell.column] += (
                    ranges.size(row.key.parts) if isinstance(row, Row) and row.key else 1
                )
    if rows.reach.entry is None:
        _BY_COLUMN.put(run, counts)
    return counts


def _in_items(run: Run) -> int:
    def count() -> int:
        if run.simple:
            return len(item_texts(run.text)[0])
        nodes = (node for parsed in run.parse() for node in parsed.nodes)
        return sum(ranges.size(node.key.parts) for node in nodes if isinstance(node, Item))

    return _ITEMS.recall(run, count)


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
    return sum(map(_in_items, section.runs))


def prepare(document: Document) -> Work[None]:
    """Counts the large statements ahead of the first hover."""
    for section in [section for section in document.sections if len(section.runs) > 8]:
        for run in section.runs:
            if block := section.block_of(run):
                _in_rows(block, run)
            elif run.state.in_list:
                _in_items(run)
            yield
