"""A file is merged in chunks: whole lines that hold a statement, or a comment, or nothing."""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from itertools import filterfalse, pairwise

from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.data.reader import part_readers
from aimms_lsp.data.scalar_batches import scalar_texts
from aimms_lsp.history.merging.three_way import Three, Wording, unique_keys
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import unquote

# An identifier, its indices and the elements of its slice, its unit, and the operator.
Signature = tuple[str, tuple[str, ...], str, str]


@dataclass(eq=False)
class Chunk:
    """These `lines` start on line `first`. Statements that share a line are in one chunk."""

    first: int
    lines: list[str]
    signatures: list[Signature] = field(default_factory=list)

    @property
    def names(self) -> set[str]:
        return {signature[0] for signature in self.signatures}


def _signatures(first: int, section: Section, knowledge: Knowledge) -> Iterator[Signature]:
    """A list, a table and a composite table's column for one left side have the same."""
    assert section.head
    targets, indices = [section.head.target], list[str]()
    if not section.head.target:
        for reader in part_readers([(first, section)], knowledge):
            count = (reader.shape and reader.shape.dimension) or 1
            columns = reader.block.header.columns if reader.block else ()
            indices = [column.cell.text for column in columns[:count]]
            targets += (column.target for column in reader.columns(count))
    for target in filter(None, targets):
        arguments = [unquote(each.text) for each in target.arguments] or indices
        folded = tuple(map(fold_case, arguments))
        yield target.identifier.lower(), folded, target.unit, section.head.operator


def chunks_of(document: Document, knowledge: Knowledge) -> list[Chunk]:
    """The empty line after a final line end is left out."""
    lines = document.lines()
    count = len(lines) - (not lines[-1])
    continued: set[int] = set()
    signatures: dict[int, list[Signature]] = defaultdict(list)
    for first, section in document.placed_sections():
        if section.head:
            span = section.span(first)
            last = next(line for line in reversed(span) if lines[line].strip())
            continued.update(range(first + 1, last + 1))
            signatures[first] += _signatures(first, section, knowledge)
            continue
        for run in section.runs:
            start = first + section.lines[run]
            continued.update(
                range(start + 1, start + run.line_count) if run.segment_count == 1 else ()
            )
            for each in scalar_texts(run):
                name, elements = (each.name + each.suffix).lower(), map(fold_case, each.elements)
                signature = name, tuple(elements), each.unit, each.operator
                signatures[run.position(each.start, start).line].append(signature)
    starts = list(filterfalse(continued.__contains__, range(count)))
    chunks = [Chunk(start, lines[start:stop]) for start, stop in pairwise([*starts, count])]
    for number, own in sorted(signatures.items()):
        chunks[bisect_right(starts, number) - 1].signatures += own
    return chunks


def keyed(versions: Three[list[Chunk]]) -> Three[dict[Hashable, Chunk]]:
    """The chunks of each version in order. Those that are one and the same have one key."""
    base = versions.base
    numbers = {chunk: at for at, chunk in enumerate(base)}

    def keys(chunks: list[Chunk]) -> list[Hashable]:
        was = _origins(base, chunks)
        return [numbers[was[chunk]] if chunk in was else _own_key(chunk) for chunk in chunks]

    pairs = zip(unique_keys(Three(*map(keys, versions))), versions, strict=True)
    return Three(*(dict(zip(own, chunks, strict=True)) for own, chunks in pairs))


def _origins(base: list[Chunk], side: list[Chunk]) -> dict[Chunk, Chunk]:
    """What a side's chunks were in the base, going by their text, or else their left sides."""
    origins: dict[Chunk, Chunk] = {}
    taken: set[Chunk] = set()
    for by_text in (True, False):
        waiting: dict[Hashable, deque[Chunk]] = defaultdict(deque)
        for chunk in base:
            for mark in _marks(chunk, by_text):
                waiting[mark].append(chunk)
        for chunk in side:
            for queue in (waiting[mark] for mark in _marks(chunk, by_text)):
                while queue and chunk not in origins:
                    if (candidate := queue.popleft()) not in taken:
                        origins[chunk] = candidate
                        taken.add(candidate)
    return origins


def _marks(chunk: Chunk, by_text: bool) -> list[Hashable]:
    """A comment of several lines is known by any of them. One of a single line needs no origin."""
    if len(chunk.lines) == 1 and not chunk.signatures:
        return []
    if by_text:
        return [tuple(chunk.lines)]
    return [*chunk.signatures] or [line for line in chunk.lines if any(map(str.isalnum, line))]


def _own_key(chunk: Chunk) -> Hashable:
    return min(chunk.signatures) if chunk.signatures else Wording.of("\n".join(chunk.lines))
