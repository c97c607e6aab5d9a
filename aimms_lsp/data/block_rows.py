"""The rows of a block are the same here whether they were read fast or plainly, widened or not."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from aimms_lsp.syntax.nodes import LABEL, Cell, Header, Row
from aimms_lsp.syntax.phrases import ParseError, read_key
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.scanner import Scanner
from aimms_lsp.syntax.widening import Rows
from aimms_lsp.syntax.words import unquote


class RowTexts(NamedTuple):
    """These are the rows of one run, by column. In a DATA TABLE, the first column has the labels.

    `lines` count from the run's first. A blank cell is "", and so is each cell of a doubtful row.
    `examined` are the indices of the rows that the plain parser has read.
    """

    lines: list[int]
    columns: list[list[str]]
    examined: Sequence[int] = ()


def all_cells(row: Row) -> list[Cell]:
    return [row.label, *row.cells] if row.label else row.cells


def header_cells(header: Header) -> list[Cell]:
    return [column.cell.placed(at) for at, column in enumerate(header.columns)]


def is_doubtful(row: Row) -> bool:
    """Whether it is not certain in which columns its entries stand."""
    return row.broken or any(cell.column < 0 for cell in row.cells)


def examined_rows(rows: Rows) -> Iterator[Row]:
    """The rows of a run that were not read in bulk."""
    nodes = (node for parsed in rows.with_code.values() for node in parsed.nodes)
    return (node for node in nodes if isinstance(node, Row))


def row_texts(rows: Rows) -> RowTexts:
    header, bulk = rows.header, rows.bulk
    shift = not header.composite
    lines: list[int] = []
    columns: list[list[str]] = [[] for _ in range(len(header.columns) + shift)]
    if bulk and bulk.numbers:
        lines = list(bulk.numbers)
        columns = list(
            map(list, bulk.entries if header.composite else [bulk.labels, *bulk.entries])
        )
    in_bulk = len(lines)
    for row in examined_rows(rows):
        lines.append(rows.run.position(row.start).line)
        for column in columns:
            column.append("")
        for cell in () if is_doubtful(row) else all_cells(row):
            columns[0 if cell.column == LABEL else cell.column + shift][-1] = cell.text
    if not 0 < in_bulk < len(lines):
        return RowTexts(lines, columns, range(in_bulk, len(lines)))
    order = sorted(range(len(lines)), key=lines.__getitem__)
    in_order = itemgetter(*order)
    examined = [at for at, source in enumerate(order) if source >= in_bulk]
    return RowTexts(list(in_order(lines)), [list(in_order(each)) for each in columns], examined)


@lru_cache(maxsize=1024)
def label_parts(label: str, dimension: int | None) -> Parts:
    """The key that a row or column identifier stands for, where so many elements are wanted."""
    if label[0] in "([" or (".." in label and not (label[0] == "'" and label.count("'") == 2)):
        with suppress(ParseError):
            return read_key(Scanner(label)).parts_for(dimension)
    return (unquote(label),)
