"""This reads the cells of single lines, with offsets that count from the start of the line."""

import re
from typing import NamedTuple

from aimms_lsp.data.block_rows import all_cells, header_cells
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import LABEL, Cell, Header
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block
from aimms_lsp.syntax.steps import parse_alone
from aimms_lsp.syntax.widening import Rows, read_run

_UNDER_OTHER_HEADER: KeyedCache[Run] = KeyedCache()
_WORD = re.compile(r"[^\s!;]+")


class Site(NamedTuple):
    """A site is a run that starts on line `first`, in a block with its header on `header_line`."""

    block: Block
    header_line: int
    run: Run
    first: int


def layout(header: Header) -> tuple[object, ...]:
    """All of a header that decides under which column an entry stands."""
    return header.lefts, header.rights, header.captions, header.composite


def words(text: str) -> list[Cell]:
    """For a line that is no row at the moment."""
    return [Cell("", word[0], *word.span(), *word.span(), LABEL) for word in _WORD.finditer(text)]


class LineReader:
    """This reads the lines of one state of a document."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self._last: tuple[tuple[Run, int], Rows] | None = None

    def site(self, line: int) -> Site | None:
        for section, start, run, first in self.document.runs_in(line, line):
            if block := section.block_of(run):
                return Site(block, section.header_line(block, start), run, first)
        return None

    def header_lines(self, span: range) -> list[int]:
        runs = self.document.runs_in(span.start, span.stop - 1)
        lines = (
            run.position(run.header.start, first).line for *_, run, first in runs if run.header
        )
        return [line for line in lines if line in span]

    def header_on(self, line: int) -> Header | None:
        """If a sound one stands there."""
        site = self.site(line)
        is_sound = site and site.header_line == line and not site.block.header.broken
        return site.block.header if site and is_sound else None

    def header(self, line: int) -> tuple[Header, list[Cell]] | None:
        if not (header := self.header_on(line)) or not (site := self.site(line)):
            return None
        return header, _on_line(header_cells(header), site.block.runs[0], header.start)

    def row(self, site: Site, line: int, header: Header) -> list[Cell] | None:
        """As it reads under a header, which need not be today's."""
        run, number = _under(site.run, header), line - site.first
        if (parsed := run.parse_line(number)).has_stray:
            parsed = self.rows(site, header).parse_line(number)
        on_line = (row for row in parsed.rows if run.position(row.start).line == number)
        row = next(on_line, None)
        return _on_line(all_cells(row), run, row.start) if row else None

    def rows(self, site: Site, header: Header) -> Rows:
        if not self._last or self._last[0] != (site.run, id(header)):
            run, block = _under(site.run, header), site.block
            if run is not site.run:
                block = Block(header, [_under(each, header) for each in block.runs[1:]])
            self._last = (site.run, id(header)), read_run(block, run)
        return self._last[1]


def _under(run: Run, header: Header) -> Run:
    if run.header or not run.state.header or layout(header) == layout(run.state.header):
        return run

    def reread() -> Run:
        state = run.state._replace(header=header, composite=header.composite)
        parsed = None if run.is_body else parse_alone(run.text, state)
        return Run(run.text, state, run.column, parsed=parsed, size=run.size)

    return _UNDER_OTHER_HEADER.recall(run, header, reread)


def _on_line(cells: list[Cell], run: Run, start: int) -> list[Cell]:
    origin = start - run.position(start).column
    return [Cell(c[0], c[1], c.start - origin, c.end - origin, *c[4:]) for c in cells]
