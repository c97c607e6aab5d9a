"""This finds the rows that nobody has edited, and that an edit of their header has disturbed."""

from collections.abc import Container, Iterator
from itertools import compress
from operator import ne

from aimms_lsp.data.block_rows import row_texts
from aimms_lsp.history.tracking.columns import TrackedColumns
from aimms_lsp.history.tracking.line_reader import LineReader, Site
from aimms_lsp.history.tracking.tracked_rows import TrackedRow
from aimms_lsp.syntax.caches import KeyedCache

_FEW_LINES = 50
# By line, counted from the start of the run.
_DISTURBED: KeyedCache[dict[int, TrackedRow]] = KeyedCache()


def disturbed(
    reader: LineReader, columns: TrackedColumns, tracked: Container[int]
) -> Iterator[tuple[int, TrackedRow] | None]:
    """None is for where the work may be paused."""
    top = reader.site(columns.line)
    assert top
    first = top.first
    for run in top.block.runs:
        site, inputs = top._replace(run=run, first=first), (columns.then, columns.now)
        if (found := _DISTURBED.get(run, inputs)) is None:
            found = {}
            for number in _suspects(reader, site, columns, tracked):
                if row := _disturbed_row(reader, site, columns, first + number):
                    found[number] = row
                yield None
            _DISTURBED.put(run, inputs, found)
            yield None
        yield from ((first + at, row) for at, row in found.items() if first + at not in tracked)
        first += run.size


def _disturbed_row(
    reader: LineReader, site: Site, columns: TrackedColumns, line: int
) -> TrackedRow | None:
    if not (cells := reader.row(site, line, columns.baseline)):
        return None
    row = TrackedRow(columns, site.run.line_text(line - site.first), cells)
    row.read(reader.row(site, line, site.block.header), under_new_header=True)
    return row if row.is_disturbed else None


def _suspects(
    reader: LineReader, site: Site, columns: TrackedColumns, tracked: Container[int]
) -> list[int]:
    """Of a long run, only the lines that do not read the same in bulk under both headers."""
    numbers = [at for at in range(site.run.line_count) if site.first + at not in tracked]
    if len(numbers) < _FEW_LINES or site.block.header.composite != columns.baseline.composite:
        return numbers
    header = site.block.header
    (lines, before, _), (same_lines, after, _) = (
        row_texts(reader.rows(site, each)) for each in (columns.baseline, header)
    )
    if lines != same_lines:
        return numbers
    suspects = set(reader.rows(site, header).examined)
    shift = len(before) - len(columns.then)
    for column, texts in zip(columns.then, before[shift:], strict=True):
        if column not in columns.numbers:
            suspects.update(compress(lines, texts))
        elif texts != (now := after[columns.numbers[column] + shift]):
            suspects.update(compress(lines, map(ne, texts, now)))
    return sorted(suspects.intersection(numbers))
