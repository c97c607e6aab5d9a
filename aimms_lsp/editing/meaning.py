"""Besides their entries, statements hold names, comments and flaws that an edit must not lose."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import repeat
from typing import NamedTuple

from aimms_lsp.data.block_rows import all_cells, label_parts
from aimms_lsp.editing.grid import Grid, read_grid
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.lexicon import COMMENT_OR_QUOTED
from aimms_lsp.syntax.nodes import LABEL
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

# Kinds of fact.
DOUBTFUL = "doubtful"  # a cell whose place is in doubt
NAME = "name"  # of a row or a column
COMMENT = "comment"
REMARK = "remark"  # a word of a comment that stands in a column
FLAW = "flaw"  # something that the parser could not read

_COMMENT_MARK = lazy(r"!|/\*|\*/|[\r\n]")
_COMMENT_OR_QUOTED = lazy(COMMENT_OR_QUOTED)
_VERBATIM = lazy(f"({COMMENT_OR_QUOTED})")


class Fact(NamedTuple):
    """This is one thing beside the entries. Facts of one kind and content are the same."""

    kind: str
    content: Hashable
    line: int
    column: int = 0


class Meaning:
    """This is what some whole sections say, each with the one of `lines` that it starts on."""

    def __init__(
        self, sections: list[tuple[int, Section]], lines: list[str], known: Mapping[Block, Grid]
    ) -> None:
        self.sections = sections
        self._grids = {
            block: known.get(block) or read_grid(section, block, first, lines)
            for first, section in sections
            for block in section.blocks
            if not block.header.broken
        }

    def cells(self, lines: set[int]) -> Iterator[tuple[int, int, str]]:
        """The line, column and text of the cells on these lines."""
        for grid in self._grids.values():
            for at, line in enumerate(grid.lines):
                if line in grid.doubtful and line in lines:
                    yield from ((line, c.column, c.text) for c in all_cells(grid.doubtful[line]))
                elif line in lines:
                    yield from ((line, *cell) for cell in grid.cells(at))

    def wording(self) -> list[object]:
        """If this is equal for two texts, they differ only in blanks, and assign the same."""
        found: list[object] = []
        for _, section in self.sections:
            grids = [self._grids[block] for block in section.blocks if block in self._grids]
            if section.blocks:
                found += _left_side(section), [grid.columns for grid in grids]
            elif all(
                run.is_flawless or not any(p.oddities for p in run.parse()) for run in section.runs
            ):
                found.append(_tokens("".join([run.text for run in section.runs])))
            else:
                found.append([run.text for run in section.runs])
        return found

    def lost_names(self, new: "Meaning") -> Iterator[Fact]:
        """The identifiers of rows and columns that the new text has no more."""
        if not (lost := self._names() - (kept := new._names())):
            return
        keys = set(map(_key, kept))
        lost = {text for text in lost if _key(text) not in keys}
        for grid in self._grids.values() if lost else ():
            cells = [(grid.lines[0], *cell) for cell in grid.cells(0)]
            if not grid.composite:
                cells += zip(grid.lines, repeat(LABEL), grid.columns[0], strict=False)
            yield from (Fact(NAME, text, line, at) for line, at, text in cells if text in lost)

    def _names(self) -> set[str]:
        found: set[str] = set()
        for grid in self._grids.values():
            found.update(column[0] for column in grid.columns)
            found.update(() if grid.composite else grid.columns[0])
        return found - {""}

    def facts(self) -> Iterator[Fact]:
        """All but the names."""
        for block, grid in self._grids.items():
            for line, row in grid.doubtful.items():
                cells = all_cells(row)
                for cell in cells:
                    under = block.header.name(cell.column) if cell.column >= 0 else None
                    yield Fact(DOUBTFUL, (cells[0].text, under, cell.text), line, cell.column)
            yield from _comments(grid.comments)
            for line, remark in grid.remarks.items():
                words = enumerate(remark.texts[grid.shift :])
                yield from (Fact(REMARK, word, line, word[0]) for word in words if word[1])
            yield from (Fact(FLAW, None, line) for line in grid.flaws)
        for first, section in self.sections:
            unread = (run for block in section.broken_blocks for run in block.runs)
            for run in (*section.lead, *unread):
                yield from _beside_nodes(run, first + section.lines[run])
            if not section.closed:
                yield Fact(FLAW, None, first)


def _tokens(text: str) -> tuple[list[str], list[str]]:
    """Its words and marks, with a quote for each comment or quoted text; and those texts."""
    pieces = _VERBATIM.split(text) if any(map(text.__contains__, "'\"!/")) else [text]
    code = " ' ".join(pieces[::2])
    for mark in ",:()":
        code = code.replace(mark, f" {mark} ")
    return code.split(), pieces[1::2]


def _key(label: str) -> Hashable:
    return ranges.fold(label_parts(label, None))


def _left_side(section: Section) -> Hashable:
    head = section.head
    if not (head and head.target):
        return head and head.kind
    arguments = tuple(argument.text for argument in head.target.arguments)
    return head.target.identifier, arguments, head.target.unit, head.operator


def _beside_nodes(run: Run, start: int) -> Iterator[Fact]:
    if run.is_flawless and "/*" not in run.text:
        found = _COMMENT_OR_QUOTED.finditer(run.text) if "!" in run.text else ()
        comments = (each for each in found if each[0][0] == "!")
        yield from _comments((run.position(c.start(), start).line, c[0]) for c in comments)
        return
    for parsed in run.parse():
        yield from _comments((run.position(c.start, start).line, c.text) for c in parsed.comments)
        yield from (
            Fact(FLAW, None, run.position(odd.start, start).line) for odd in parsed.oddities
        )


def _comments(comments: Iterable[tuple[int, str]]) -> Iterator[Fact]:
    return (Fact(COMMENT, each, line) for line, text in comments for each in phrases_of(text))


def phrases_of(comment: str) -> list[str]:
    """A comment counts by its words: several may be put on one line, and a row in one laid out."""
    pieces = () if RULER.fullmatch(comment) else _COMMENT_MARK.split(comment)
    return [" ".join(words) for words in map(str.split, pieces) if words]
