"""The entries of a column or a statement are counted here. A range counts by its members."""

from collections import Counter
from collections.abc import Iterator, Sequence

from aimms_lsp.data.batches import Batch
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import Work
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.sections import Block, Section

_COUNTS: KeyedCache[Counter[int]] = KeyedCache()


def _count(batches: Iterator[Batch]) -> Counter[int]:
    counts: Counter[int] = Counter()
    for batch in batches:
        given: dict[int, Sequence[str]] = {
            column.number: texts for column, texts in zip(batch.columns, batch.texts, strict=True)
        }
        given.update(enumerate(batch.elements) if batch.indices else ())
        if not batch.has_ranges:
            counts.update({at: len(texts) - texts.count("") for at, texts in given.items()})
        for row, at in batch.cells() if batch.has_ranges else ():
            counts[batch.columns[at].number] += ranges.size(batch.assignment(row, at).parts)
    return counts


def _by_run(linter: Linter, section: Section, block: Block | None = None) -> Iterator[Counter[int]]:
    for reader in linter.readers([(0, section)]):
        if not block or reader.runs is block.runs:
            yield from (reader.derived(run, _COUNTS, None, _count) for run in reader.runs)


def by_column(linter: Linter, section: Section, block: Block | None = None) -> Counter[int]:
    """Of one block, or of the whole statement. A list is column 0, and index columns count too."""
    total: Counter[int] = Counter()
    for counts in _by_run(linter, section, block):
        total.update(counts)
    return total


def prepare(linter: Linter) -> Work[None]:
    """Counts the large statements ahead of the first hover."""
    for section in [each for each in linter.document.sections if each.head and len(each.runs) > 8]:
        for _ in _by_run(linter, section):
            yield
