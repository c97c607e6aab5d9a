"""Splitting a wide DATA TABLE into `+` blocks, and joining its blocks."""

from collections import Counter
from copy import copy

from aimms_lsp.editing.entries import assignments, label_parts
from aimms_lsp.editing.formatter import margin_of
from aimms_lsp.editing.grid import RULER, Grid, read_grid
from aimms_lsp.editing.render import GAP, render
from aimms_lsp.engine.linter import Linter
from aimms_lsp.rules.context import Options
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import TABLE


class Rearrangement:
    """Its methods give no edit unless the table's meaning and comments are shown to be kept."""

    def __init__(self, document: Document, section: Section, first: int, options: Options) -> None:
        self._options = options
        self._lines, self._span = document.lines(), section.span(first)
        self._margin = margin_of(section, self._lines[first])
        self._grids: list[Grid] = []
        self._closing: list[str] = []
        if section.head and section.head.kind == TABLE and not self._lint([]).doubts():
            grids = [read_grid(section, block, first, self._lines) for block in section.blocks]
            if not any(s.doubtful or s.obstacle or s.notes or s.verbatim for s in grids):
                self._grids = grids
                self._take_punctuation()

    def _take_punctuation(self) -> None:
        for grid in self._grids:
            grid.plus = False
            for texts in (grid.others, grid.tails):
                for line, text in list(texts.items()):
                    text = text.strip(" \t")
                    if text[:1] == ";":
                        self._closing = [self._margin + texts.pop(line).strip(" \t")]
                    elif text == "+":
                        del texts[line]
                    elif text[:1] == "+":
                        texts[line] = self._margin + text[1:].lstrip()

    def split(self, width: int) -> LineEdit | None:
        pieces = [piece for grid in self._grids for piece in self._pieces(grid, width)]
        return self._edit(pieces) if len(pieces) > len(self._grids) else None

    def _pieces(self, grid: Grid, width: int) -> list[Grid]:
        fixed = 2 if grid.has_bare_caption else 1
        widths = [max(map(len, column)) for column in grid.columns]
        groups: list[list[list[str]]] = []
        room = 0
        for column, needed in zip(grid.columns[fixed:], widths[fixed:], strict=True):
            if room < needed + len(GAP):
                groups.append([])
                room = width - len(self._margin + GAP) - max(widths[:fixed])
            groups[-1].append(column)
            room -= needed + len(GAP)
        pieces: list[Grid] = []
        for group in groups:
            piece = copy(grid)
            piece.columns, piece.has_caption = grid.columns[:fixed] + group, fixed == 2
            if pieces:
                piece.tails = {}
                piece.others = {n: text for n, text in grid.others.items() if RULER.fullmatch(text)}
            pieces.append(piece)
        return pieces

    def join(self) -> LineEdit | None:
        if len(self._grids) < 2:
            return None
        rows: dict[Parts, str] = {(): ""}
        names: dict[Parts, str] = {}
        cells: dict[tuple[Parts, Parts], str] = {}
        above: dict[Parts | None, list[str]] = {}
        tails: dict[Parts, list[str]] = {}
        caption: list[str] = []
        for grid in self._grids:
            keys = [(), *map(self._key, grid.columns[0][1:])]
            for key, label in zip(keys, grid.columns[0], strict=True):
                rows.setdefault(key, label)
            captioned = grid.has_bare_caption
            caption = caption or grid.columns[1][:captioned]
            for column in grid.columns[1 + captioned :]:
                name = self._key(column[0])
                names.setdefault(name, column[0])
                cells |= {
                    (key, name): text
                    for key, text in zip(keys[1:], column[1:], strict=True)
                    if text
                }
            self._carry_comments(grid, keys, above, tails)
        return self._edit([self._joined(rows, names, cells, caption, above, tails)])

    def _key(self, label: str) -> Parts:
        parts = label_parts(label, None)
        return parts if self._options.case_sensitive else ranges.fold(parts)

    def _carry_comments(
        self,
        grid: Grid,
        keys: list[Parts],
        above: dict[Parts | None, list[str]],
        tails: dict[Parts, list[str]],
    ) -> None:
        """Each comment stays with its row; one below the last row goes to the end."""
        key_at = dict(zip(grid.lines, keys, strict=True))
        pending: list[str] = []
        for line in sorted([*grid.lines, *grid.others]):
            if line in key_at:
                above.setdefault(key_at[line], []).extend(pending)
                tails.setdefault(key_at[line], []).extend(filter(None, [grid.tails.get(line)]))
                pending = []
            elif (text := grid.others[line]).strip() and (
                grid is self._grids[0] or not RULER.fullmatch(text)
            ):
                pending.append(text)
        above.setdefault(None, []).extend(pending)

    def _joined(
        self,
        rows: dict[Parts, str],
        names: dict[Parts, str],
        cells: dict[tuple[Parts, Parts], str],
        caption: list[str],
        above: dict[Parts | None, list[str]],
        tails: dict[Parts, list[str]],
    ) -> Grid:
        grid = copy(self._grids[0])
        grid.lines, grid.others, grid.tails, grid.has_caption = [], {}, {}, bool(caption)
        grid.columns = [
            list(rows.values()),
            *([text] + [""] * (len(rows) - 1) for text in caption),
        ]
        for name, text in names.items():
            grid.columns.append([cells.get((key, name), "") if key else text for key in rows])
        for key in [*rows, None]:
            for text in above[key]:
                grid.others[len(grid.lines) + len(grid.others)] = text
            if key is not None:
                grid.lines.append(len(grid.lines) + len(grid.others))
                if tails[key]:
                    grid.tails[grid.lines[-1]] = GAP.join(tails[key])
        return grid

    def _edit(self, grids: list[Grid]) -> LineEdit | None:
        lines: list[str] = []
        for grid in grids:
            lines += [self._margin + "+"] if lines else []
            lines += (text for _, text in sorted(render(grid, self._margin).items()))
        edit = LineEdit(self._grids[0].lines[0], self._span.stop, lines + self._closing)
        before, after = self._lint([]), self._lint([edit])
        if self._meaning(before) != self._meaning(after):
            return None
        return None if after.error_counts() - before.error_counts() else edit

    def _lint(self, edits: list[LineEdit]) -> Linter:
        lines = self._lines[self._span.start : self._span.stop]
        for edit in edits:
            lines[edit.start - self._span.start :] = edit.lines
        return Linter(Document("\n".join(lines)), self._options)

    def _meaning(self, linter: Linter) -> tuple[set[tuple[Parts, str]], Counter[str]]:
        fold = (lambda parts: parts) if self._options.case_sensitive else ranges.fold
        given = {(fold(each.parts), each.text) for each in assignments(linter)}
        remarks = (line for line in linter.document.lines() if not RULER.fullmatch(line))
        return given, Counter(piece.strip() for line in remarks for piece in line.split("!")[1:])
