"""Each table that differs between two versions is paired here with its earlier self."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from aimms_lsp.data.block_rows import all_cells, examined_rows, is_doubtful, label_parts, row_texts
from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.data.reader import shape_of
from aimms_lsp.engine.linter import Linter
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import Cell, Header, Row
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.widening import read_block

Texts = tuple[str, ...]
# A section after its first line.
PlacedSection = tuple[int, Section]
_MAX_NAMESAKES = 50


class Heading(NamedTuple):
    """This is a left side with the `names` of its columns. A composite table has no `target`."""

    target: Hashable
    names: tuple[Hashable, ...]


class PlacedBlock(NamedTuple):
    """This is a block, with the line on which its section starts."""

    section: Section
    block: Block
    first_line: int

    @property
    def lines(self) -> range:
        return self.section.block_span(self.block, self.first_line)

    def span(self, part: Header | Cell) -> tuple[Position, Position]:
        """The part is of the header."""
        return self.section.placed(self.block.runs[0], self.first_line).span(part.start, part.end)


class TableVersion:
    """These are the rows of all blocks with one heading. A `loose` row has a stray entry."""

    def __init__(self, heading: Heading, blocks: list[PlacedBlock]) -> None:
        self.heading, self.blocks = heading, blocks
        self.shift = 0 if heading.target is None else 1
        self.rows: list[Texts] = []
        self.lines: list[int] = []
        self.loose: dict[int, list[Cell]] = {}
        self._runs: list[tuple[int, int, Run, Header]] = []
        for section, block, first in blocks:
            for rows in read_block(block):
                start = first + section.lines[rows.run]
                self._runs.append((len(self.rows), start, rows.run, block.header))
                lines, columns, _ = row_texts(rows)
                self.lines += map(start.__add__, lines)
                self.rows += zip(*columns, strict=True)
                for row in examined_rows(rows):
                    if is_doubtful(row) and not row.broken:
                        self.loose[rows.run.position(row.start, start).line] = all_cells(row)

    def key_width(self, knowledge: Knowledge) -> int:
        """Says how many slots name a row."""
        section, block, _ = self.blocks[0]
        shape = shape_of(section, block, knowledge) if block.header.composite else None
        return shape.indices.likely if shape and shape.indices else 1

    def texts(self, row: int) -> Texts:
        """Of the cells that are not blank, whether they have a column or not."""
        loose = self.loose.get(self.lines[row])
        return tuple(cell.text for cell in loose) if loose else tuple(filter(None, self.rows[row]))

    def parsed(self, row: int) -> tuple[Run, Header, list[Cell]]:
        _, start, run, header = self._runs[bisect_right(self._runs, row, key=itemgetter(0)) - 1]
        nodes = run.parse_line(self.lines[row] - start).nodes
        return run, header, [c for node in nodes if isinstance(node, Row) for c in all_cells(node)]


def element(text: str, case_sensitive: bool) -> Hashable:
    parts = label_parts(text, None) if text else ()
    return parts if case_sensitive else ranges.fold(parts)


def _heading(section: Section, block: Block, case_sensitive: bool) -> Heading:
    texts = [column.cell.text for column in block.header.columns]
    if block.header.composite:
        return Heading(None, tuple(text.lower().replace(" ", "") for text in texts))
    name: Hashable = ()
    if target := section.target:
        fixed = (element(a.text, case_sensitive) for a in target.arguments if a.kind != "index")
        name = (target.identifier.lower(), *fixed)
    return Heading(name, ((), *(element(text, case_sensitive) for text in texts)))


def _blocks(sections: Iterable[PlacedSection]) -> Iterator[tuple[str, PlacedBlock]]:
    for first, section in sections:
        for block in section.sound_blocks:
            text = "".join(run.text for run in (section.runs[0], *block.runs))
            yield text, PlacedBlock(section, block, first)


def changed_tables(
    old: Linter, new: Document, untrusted: Container[Section] = ()
) -> Iterator[tuple[TableVersion | None, TableVersion]]:
    """Each table of `new` that is not in `old` word for word, after the one that it was."""
    sections = old.document.placed_sections(), new.placed_sections()
    return paired_tables(*sections, old.options.case_sensitive, untrusted)


def paired_tables(
    old: Iterable[PlacedSection],
    new: Iterable[PlacedSection],
    case_sensitive: bool,
    untrusted: Container[Section] = (),
) -> Iterator[tuple[TableVersion | None, TableVersion]]:
    """This is `changed_tables` for some of the sections."""
    versions = list(_blocks(old)), list(_blocks(new))
    kept = {text for text, _ in versions[0]} & {text for text, _ in versions[1]}
    before, after = by_heading = [defaultdict[Heading, list[PlacedBlock]](list) for _ in versions]
    for blocks, headed in zip(versions, by_heading, strict=True):
        for text, each in blocks:
            if text not in kept and each.section not in untrusted:
                headed[_heading(each.section, each.block, case_sensitive)].append(each)
    predecessor = _predecessors(list(before), after)
    earlier: TableVersion | None = None
    for heading, placed in after.items():
        was = heading if heading in before else predecessor(heading)
        if was and not (earlier and earlier.heading == was):
            earlier = TableVersion(was, before[was])
        yield earlier if was else None, TableVersion(heading, placed)


def _predecessors(
    headings: list[Heading], present: Container[Heading]
) -> Callable[[Heading], Heading | None]:
    """For a new heading, the old one that shares most columns, or else all but its names."""

    def marks(heading: Heading) -> Iterator[Hashable]:
        target, names = heading
        yield from ((target, name) for name in names if name)
        if target is not None:
            yield from (("width", target, len(names)), ("names", names))

    owners: dict[Hashable, list[Heading]] = defaultdict(list)
    for heading in headings:
        for mark in marks(heading):
            owners[mark].append(heading)

    def predecessor(heading: Heading) -> Heading | None:
        votes = Counter(chain.from_iterable(owners[m][:_MAX_NAMESAKES] for m in marks(heading)))
        # A heading that is still in use is another table's, unless most of it is shared.
        likely = (h for h in votes if h not in present or votes[h] * 3 > len(heading.names) * 2)
        return max(likely, key=lambda h: (votes[h], h not in present), default=None)

    return predecessor


def earlier_slots(old: TableVersion, new: TableVersion) -> list[int | None]:
    """For each slot of `new`, the one that it was. A name in the place of another is a renaming."""
    before, after = old.heading.names, new.heading.names
    in_place: list[int | None] = list(range(len(after)))
    if before == after:
        return in_place
    slot_of = {name: at for at, name in enumerate(before)}
    slots = [slot_of.get(name) for name in after]
    taken = set(slots)
    known = [(-1, -1), *((at, was) for at, was in enumerate(slots) if was is not None)]
    for (left, was_left), (right, was_right) in zip(
        known, [*known[1:], (len(after), len(before))], strict=True
    ):
        between = range(was_left + 1, was_right)
        if len(between) == right - left - 1 and taken.isdisjoint(between):
            slots[left + 1 : right] = between
    if len(before) == len(after):
        # New names may be old names of other columns, as when each year is raised by one.
        named = [at for at, was in enumerate(slots) if was is not None]
        by_name = set(picked(new.rows, [*named])) & set(picked(old.rows, [slots[n] for n in named]))
        if len(set(new.rows) & set(old.rows)) > len(by_name):
            return in_place
    return slots


def picked(rows: list[Texts], slots: list[int | None]) -> list[Texts]:
    """Of each row these slots, and a blank for None."""
    if not rows or slots == list(range(len(rows[0]))):
        return rows
    columns, blanks = list(zip(*rows, strict=True)), [""] * len(rows)
    return list(zip(*(blanks if at is None else columns[at] for at in slots), strict=True))
