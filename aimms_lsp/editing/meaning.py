"""What some statements say, as facts that two texts can be compared by."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.editing import entries
from aimms_lsp.editing.entries import Assignment
from aimms_lsp.editing.grid import Grid, all_cells, read_grid
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.schema import Schema
from aimms_lsp.source.lines import split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.lexicon import DOUBLE_QUOTED, QUOTED
from aimms_lsp.syntax.nodes import LABEL, Parsed
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

# Kinds of fact.
ENTRY = "entry"  # given twice, it says no more than once
TERM = "term"  # an entry under `+=` or the like, or a cell whose place is in doubt
NAME = "name"  # of a row or a column
COMMENT = "comment"
REMARK = "remark"  # a word of a comment that stands in a column
FLAW = "flaw"  # something that the parser could not read

_COMMENT_MARK = lazy(r"!|/\*|\*/|[\r\n]")
_TOKEN = lazy(rf"{QUOTED}|{DOUBLE_QUOTED}|![^\r\n]*|[^\s,:()!]+|\S")


class Fact(NamedTuple):
    kind: str
    content: Hashable
    line: int
    column: int = 0


class _Table(NamedTuple):
    first: int
    section: Section
    block: Block
    grid: Grid


class _Text(NamedTuple):
    first: int
    section: Section
    run: Run


class _Piece(NamedTuple):
    """A row of a table, or a line of other text. Those with equal keys say the same."""

    key: Hashable
    source: _Table | _Text
    at: int


class Meaning:
    """Of whole sections, each with the one of `lines` that it starts on."""

    def __init__(
        self,
        linter: Linter,
        sections: list[tuple[int, Section]],
        lines: list[str],
        known: Mapping[Block, Grid],
        index_columns: int | None,
    ) -> None:
        self._linter, self._sections, self._keys = linter, sections, index_columns
        self._tables = [
            _Table(first, section, b, known.get(b) or read_grid(section, b, first, lines))
            for first, section in sections
            for b in section.blocks
            if not b.header.broken
        ]
        self._like: dict[Block, _Table] = {}

    def cells(self, lines: set[int]) -> Iterator[tuple[int, int, str]]:
        """The line, column and text of the cells on these lines."""
        for *_, grid in self._tables:
            for at, line in enumerate(grid.lines):
                if line in grid.doubtful and line in lines:
                    yield from ((line, c.column, c.text) for c in all_cells(grid.doubtful[line]))
                elif line in lines:
                    yield from ((line, *cell) for cell in grid.cells(at))

    def against(self, old: "Meaning", all_of_it: bool) -> tuple[list[_Piece], list[_Piece]]:
        """The pieces of the old text and this one; unless `all_of_it`, those that differ."""
        composites = ([t for t in each._tables if t.grid.composite] for each in (old, self))
        self._like = {new.block: was for was, new in zip(*composites, strict=False)}
        pairs = () if all_of_it else zip(old._tables, self._tables, strict=False)
        same = {table.block for pair in pairs if _same_cells(*pair) for table in pair}
        before, after = list(old._pieces(same)), list(self._pieces(same))
        if all_of_it:
            return before, after
        was, now = (Counter(map(attrgetter("key"), pieces)) for pieces in (before, after))
        return (
            [piece for piece in before if was[piece.key] != now[piece.key]],
            [piece for piece in after if was[piece.key] != now[piece.key]],
        )

    def _pieces(self, skipped: set[Block]) -> Iterator[_Piece]:
        for table in self._tables:
            if table.block not in skipped:
                grid = table.grid
                scope = _left_side(table.section), tuple(column[0] for column in grid.columns)
                for at, row in enumerate(zip(*grid.columns, strict=True)):
                    loose = grid.doubtful.get(grid.lines[at])
                    cells = loose and tuple((cell.text, cell.column) for cell in all_cells(loose))
                    yield _Piece((scope, cells or row), table, at)
        for first, section in self._sections:
            side = _left_side(section)
            unread = (run for b in section.blocks if b.header.broken for run in b.runs)
            for run in (*section.lead, *unread):
                source = _Text(first, section, run)
                for at, text in enumerate(split_lines(run.text) if run.is_body else [run.text]):
                    # Between flawless items, the blanks around punctuation say nothing.
                    gist = (run.simple, *_TOKEN.findall(text)) if run.simple else (run.state, text)
                    yield _Piece((side, gist), source, at)

    def facts(
        self, pieces: list[_Piece], becomes: Callable[[Assignment], Assignment] | None = None
    ) -> Iterator[Fact]:
        """What the pieces say, and all that stands beside the cells of the tables."""
        for source, group in groupby(pieces, attrgetter("source")):
            places = [piece.at for piece in group]
            if isinstance(source, _Table):
                said = self._of_rows(source, places)
            else:
                said = self._of_text(source, places)
            for each in said:
                if isinstance(each, Assignment):
                    each = self._fact(becomes(each) if becomes else each)
                yield each
        for *_, grid in self._tables:
            yield from _comments(grid.comments)
            for line, remark in grid.remarks.items():
                cells = enumerate(remark.texts[grid.shift :])
                yield from (Fact(REMARK, cell, line, cell[0]) for cell in cells if cell[1])
            yield from (Fact(FLAW, None, line) for line in grid.flaws)
        yield from (Fact(FLAW, None, first) for first, each in self._sections if not each.closed)

    def _fact(self, entry: Assignment) -> Fact:
        target, index = entry.target, entries.full_index(entry.target, entry.parts)
        index = index if self._linter.options.case_sensitive else ranges.fold(index)
        content = target.identifier, index, entry.text or "*", target.unit, entry.operator
        return Fact(ENTRY if entry.operator == ":=" else TERM, content, entry.line, entry.column)

    def _schema(self, table: _Table) -> Schema | None:
        """The index columns may be a guess, which must be the same for both texts."""
        schema, old = self._linter.schema(table.section, table.block), self._like.get(table.block)
        was = old and self._linter.schema(old.section, old.block)
        indices = was.indices if was else schema and schema.indices
        if not (schema and indices):
            return schema
        return schema._replace(indices=indices._replace(likely=self._keys or indices.likely))

    def _of_rows(self, table: _Table, places: list[int]) -> Iterator[Fact | Assignment]:
        _, section, block, grid = table
        schema, rows = self._schema(table), []
        keys = schema.indices.likely if schema and schema.indices else 0
        for at in places:
            line = grid.lines[at]
            if loose := grid.doubtful.get(line):
                cells = all_cells(loose)
                for cell in cells:
                    under = block.header.name(cell.column) if cell.column >= 0 else None
                    yield Fact(TERM, (cells[0].text, under, cell.text), line, cell.column)
                continue
            for column, text in grid.cells(at):
                if not at or column == LABEL or column < keys:
                    yield Fact(NAME, ranges.fold(entries.label_parts(text, None)), line, column)
            if at:
                rows.append((line, tuple(column[at] for column in grid.columns)))
        if schema and section.head:
            yield from entries.of_rows(section.head, block.header, schema, rows, self._linter.model)

    def _of_text(self, text: _Text, places: list[int]) -> Iterator[Fact | Assignment]:
        first, section, run = text
        start, schema = first + section.lines[run], self._linter.schema(section, None)
        for parsed in map(run.parse_line, places):
            yield from entries.of_nodes(section.head, schema, run, start, parsed.nodes)
            yield from _beside_nodes(parsed, run, start)


def _left_side(section: Section) -> Hashable:
    head = section.head
    if not (head and head.target):
        return head and head.kind
    arguments = tuple(argument.text for argument in head.target.arguments)
    return head.target.identifier, arguments, head.target.unit, head.operator


def _same_cells(old: _Table, new: _Table) -> bool:
    sound = not (old.grid.doubtful or new.grid.doubtful)
    same_side = _left_side(old.section) == _left_side(new.section)
    return sound and same_side and old.grid.columns == new.grid.columns


def _beside_nodes(parsed: Parsed, run: Run, start: int) -> Iterator[Fact]:
    yield from _comments((run.position(c.start, start).line, c.text) for c in parsed.comments)
    yield from (Fact(FLAW, None, run.position(odd.start, start).line) for odd in parsed.oddities)


def _comments(comments: Iterable[tuple[int, str]]) -> Iterator[Fact]:
    """By their words: comments may be put on one line, and a row in a comment is laid out."""
    for line, text in comments:
        if not RULER.fullmatch(text):
            pieces = (tuple(piece.split()) for piece in _COMMENT_MARK.split(text))
            yield from (Fact(COMMENT, piece, line) for piece in pieces if piece)
