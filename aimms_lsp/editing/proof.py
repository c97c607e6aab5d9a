"""Proves that a formatted text means what the original did, by parsing it afresh."""

from collections.abc import Iterator
from itertools import zip_longest

from aimms_lsp.editing.grid import RULER, Grid, read_grid
from aimms_lsp.source.lines import split_lines
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.sections import Section


class ProofError(Exception):
    def __init__(self, line: int) -> None:
        super().__init__(
            f"formatting would change the meaning of the statement at line {line + 1}, so nothing "
            "was written. This is a bug in aimms-lsp, not in your file; please report it"
        )


def _essence(text: str) -> str:
    return "!-" if RULER.fullmatch(text) else text.strip(" \t")


def _text(section: Section, lead_only: bool) -> list[str]:
    runs = section.lead if lead_only else section.runs
    return list(map(_essence, split_lines("".join(run.text for run in runs))))


def _meaning(grid: Grid) -> Iterator[object]:
    """Equal headers, identifiers and cells make equal (identifier, indices, value) triples."""
    yield grid.lines, grid.columns, grid.doubtful
    yield grid.notes, grid.tails, grid.verbatim, grid.plus
    yield {line: _essence(text) for line, text in grid.others.items() if _essence(text)}


def prove(document: Document, grids: dict[Section, list[Grid]], lines: list[str]) -> None:
    """`grids` are those of the reformatted sections, and `lines` the new text."""
    after = Document("\n".join(lines))
    for old, new in zip_longest(document.placed_sections(), after.placed_sections()):
        if not (old and new):
            raise ProofError((old or new)[0])
        (line, section), (new_line, new_section) = old, new
        expected = grids.get(section)
        same = line == new_line and _text(section, bool(expected)) == _text(
            new_section, bool(expected)
        )
        if not same or len(section.blocks) != len(new_section.blocks):
            raise ProofError(line)
        for grid, block in zip(expected or (), new_section.blocks, strict=False):
            if list(_meaning(grid)) != list(_meaning(read_grid(new_section, block, line, lines))):
                raise ProofError(line)


def reads_back(grid: Grid, lines: list[str]) -> bool:
    """Whether the lines of one block, parsed afresh, have each cell where the grid has it."""

    def cells(each: Grid) -> list[list[str]]:
        return [each.columns[0][1:], *(column for column in each.columns[1:] if any(column[1:]))]

    lines = ["COMPOSITE TABLE" if grid.composite else "Name := DATA TABLE", *lines]
    section = Document("\n".join(lines)).sections[0]
    read = read_grid(section, section.blocks[0], 0, lines)
    return not read.doubtful and cells(read) == cells(grid)
