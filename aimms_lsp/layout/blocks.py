"""Splitting a wide DATA TABLE into `+` blocks, and joining its blocks."""

from collections import Counter
from copy import copy

from aimms_lsp.layout.entries import assignments, label_parts
from aimms_lsp.layout.formatter import doubts, margin_of
from aimms_lsp.layout.render import GAP, render
from aimms_lsp.layout.sheet import RULER, Sheet, read_sheet
from aimms_lsp.rules.base import Options
from aimms_lsp.rules.linter import Linter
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
        self._sheets: list[Sheet] = []
        self._closing: list[str] = []
        if section.head and section.head.kind == TABLE and not doubts(self._lint([])):
            sheets = [read_sheet(section, block, first, self._lines) for block in section.blocks]
            if not any(s.doubtful or s.obstacle or s.notes or s.verbatim for s in sheets):
                self._sheets = sheets
                self._take_punctuation()

    def _take_punctuation(self) -> None:
        for sheet in self._sheets:
            sheet.plus = False
            for texts in (sheet.others, sheet.tails):
                for line, text in list(texts.items()):
                    text = text.strip(" \t")
                    if text[:1] == ";":
                        self._closing = [self._margin + texts.pop(line).strip(" \t")]
                    elif text == "+":
                        del texts[line]
                    elif text[:1] == "+":
                        texts[line] = self._margin + text[1:].lstrip()

    def split(self, width: int) -> LineEdit | None:
        pieces = [piece for sheet in self._sheets for piece in self._pieces(sheet, width)]
        return self._edit(pieces) if len(pieces) > len(self._sheets) else None

    def _pieces(self, sheet: Sheet, width: int) -> list[Sheet]:
        fixed = 2 if sheet.has_bare_caption else 1
        widths = [max(map(len, column)) for column in sheet.columns]
        groups: list[list[list[str]]] = []
        room = 0
        for column, needed in zip(sheet.columns[fixed:], widths[fixed:], strict=True):
            if room < needed + len(GAP):
                groups.append([])
                room = width - len(self._margin + GAP) - max(widths[:fixed])
            groups[-1].append(column)
            room -= needed + len(GAP)
        pieces: list[Sheet] = []
        for group in groups:
            piece = copy(sheet)
            piece.columns, piece.has_caption = sheet.columns[:fixed] + group, fixed == 2
            if pieces:
                piece.tails = {}
                piece.others = {
                    n: text for n, text in sheet.others.items() if RULER.fullmatch(text)
                }
            pieces.append(piece)
        return pieces

    def join(self) -> LineEdit | None:
        if len(self._sheets) < 2:
            return None
        rows: dict[Parts, str] = {(): ""}
        names: dict[Parts, str] = {}
        cells: dict[tuple[Parts, Parts], str] = {}
        above: dict[Parts | None, list[str]] = {}
        tails: dict[Parts, list[str]] = {}
        caption: list[str] = []
        for sheet in self._sheets:
            keys = [(), *map(self._key, sheet.columns[0][1:])]
            for key, label in zip(keys, sheet.columns[0], strict=True):
                rows.setdefault(key, label)
            captioned = sheet.has_bare_caption
            caption = caption or sheet.columns[1][:captioned]
            for column in sheet.columns[1 + captioned :]:
                name = self._key(column[0])
                names.setdefault(name, column[0])
                cells |= {
                    (key, name): text
                    for key, text in zip(keys[1:], column[1:], strict=True)
                    if text
                }
            self._carry_comments(sheet, keys, above, tails)
        return self._edit([self._joined(rows, names, cells, caption, above, tails)])

    def _key(self, label: str) -> Parts:
        parts = label_parts(label, None)
        return parts if self._options.case_sensitive else ranges.fold(parts)

    def _carry_comments(
        self,
        sheet: Sheet,
        keys: list[Parts],
        above: dict[Parts | None, list[str]],
        tails: dict[Parts, list[str]],
    ) -> None:
        """Each comment stays with its row; one below the last row goes to the end."""
        key_at = dict(zip(sheet.lines, keys, strict=True))
        pending: list[str] = []
        for line in sorted([*sheet.lines, *sheet.others]):
            if line in key_at:
                above.setdefault(key_at[line], []).extend(pending)
                tails.setdefault(key_at[line], []).extend(filter(None, [sheet.tails.get(line)]))
                pending = []
            elif (text := sheet.others[line]).strip() and (
                sheet is self._sheets[0] or not RULER.fullmatch(text)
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
    ) -> Sheet:
        sheet = copy(self._sheets[0])
        sheet.lines, sheet.others, sheet.tails, sheet.has_caption = [], {}, {}, bool(caption)
        sheet.columns = [
            list(rows.values()),
            *([text] + [""] * (len(rows) - 1) for text in caption),
        ]
        for name, text in names.items():
            sheet.columns.append([cells.get((key, name), "") if key else text for key in rows])
        for key in [*rows, None]:
            for text in above[key]:
                sheet.others[len(sheet.lines) + len(sheet.others)] = text
            if key is not None:
                sheet.lines.append(len(sheet.lines) + len(sheet.others))
                if tails[key]:
                    sheet.tails[sheet.lines[-1]] = GAP.join(tails[key])
        return sheet

    def _edit(self, sheets: list[Sheet]) -> LineEdit | None:
        lines: list[str] = []
        for sheet in sheets:
            lines += [self._margin + "+"] if lines else []
            lines += (text for _, text in sorted(render(sheet, self._margin).items()))
        edit = LineEdit(self._sheets[0].lines[0], self._span.stop, lines + self._closing)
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
