"""This module keeps the data of an .ams file as a data file with the same line numbers.

An edit is read again from the start of its node to the start of the next. In the thick of a
table, a list or code, one that changes no structure is not read again at all.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Generic, NamedTuple, TypeVar

from aimms_lsp.model.ams import ModelNode, ModelOutline, ValueSpan, outline_of
from aimms_lsp.model.code_lists import EXPRESSION
from aimms_lsp.model.data_finder import DataFinder, signs_of_data, table_margin
from aimms_lsp.model.declarations import DATA_KINDS, SET_KINDS
from aimms_lsp.model.embedded import NAME_LIST, Embedding
from aimms_lsp.model.excerpts import NOTHING, ExcerptRole, LineExcerpt
from aimms_lsp.source.lines import LINE_END, LineEdit, Locator, Position, split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document

T = TypeVar("T")

_TELLING = lazy(r"(?i)data|table|composite|from|file|aimms-lsp:|fmt:|[{}]")
_NAME_LISTS = ("interface", "public", "protected")
_TABLE = lazy(r"\w+\s+table")
_BINDING = lazy(r"(?i)[\"{}]|/\*|\*/|\b(?:end)?for\b")
_MARKS = lazy(r"(?i)\\.?|[\"'{}!]|/\*|\*/|\b(?:end)?for\b")


class _Frame(NamedTuple):
    """A frame is a node that is open at some line. `prefix` is what it adds to names."""

    kind: str
    name: str
    indentation: int
    prefix: str


_Frames = tuple[_Frame, ...]


class _Piece:
    """A piece is whole lines, read on their own.

    `starts` has the open nodes wherever a node opens a line.
    """

    def __init__(self, lines: list[str], inside: _Frames, data_only: bool) -> None:
        self._data_only = data_only
        self._text = text = "\n".join(lines)
        self._locator = Locator(text)
        self._prefixes = {-1 - at: frame.prefix for at, frame in enumerate(inside)}
        self._values: list[tuple[ValueSpan, str | None, bool]] = []
        self.starts: list[_Frames | None] = [None] * len(lines)
        stubs = [
            ModelNode(f.kind, f.name, -1 - at, {}, [], f.indentation) for at, f in enumerate(inside)
        ]
        outline = ModelOutline(text, stubs) if stubs else outline_of(text)
        self._foreseen = outline.foreseen
        self._visit(outline.nodes, (), lines)
        self.excerpts = self._find_data()

    def _visit(self, nodes: list[ModelNode], frames: _Frames, lines: list[str]) -> None:
        for node in nodes:
            if node.start >= 0 and node.start not in self._foreseen:
                line, column = self._locator.position(node.start)
                if lines[line][:column].strip().lower() == node.kind:
                    self.starts[line] = frames
            for key, value in node.attributes.items():
                if key == "body":
                    self._values.append((value, None, False))
                elif key in ("initialdata", "definition") and node.kind in DATA_KINDS:
                    name = "".join(f.prefix for f in frames) + node.name
                    self._values.append((value, name, node.kind in SET_KINDS))
                elif key in _NAME_LISTS and not self._data_only:
                    self._values.append((value, NAME_LIST, True))
            if node.children:
                frame = _Frame(node.kind, node.name, node.indentation, self._prefix(node, frames))
                self._visit(node.children, (*frames, frame), lines)

    def _prefix(self, node: ModelNode, frames: _Frames) -> str:
        """Names count from the file's own namespace."""
        value = node.attributes.get("prefix")
        if node.start < 0 or not (frames and value and value.start < node.children[0].start):
            return self._prefixes.get(node.start, "")
        prefix = self._text[value.start : value.end].strip()
        return prefix + "::" if prefix.isidentifier() else ""

    def _find_data(self) -> list[LineExcerpt]:
        finder, done = DataFinder(self._text, self._data_only), 0
        for value, name, is_set in sorted(self._values):
            finder.between(done, value.start)
            finder.value(value, name, is_set)
            done = value.end
        finder.between(done, len(self._text))
        for line in finder.borrowed:
            self.starts[line] = None
        return finder.excerpts()


class _ByLine(Mapping[int, T], Generic[T]):
    """This maps each line with data to what `of` gives for it, which may raise `KeyError`."""

    def __init__(self, excerpts: list[LineExcerpt], of: Callable[[int], T]) -> None:
        self._excerpts, self._of = excerpts, of

    def __getitem__(self, line: int) -> T:
        if not 0 <= line < len(self._excerpts) or self._excerpts[line].role is ExcerptRole.CODE:
            raise KeyError(line)
        return self._of(line)

    def __iter__(self) -> Iterator[int]:
        return (line for line in range(len(self._excerpts)) if line in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Extraction(Embedding):
    """An extraction is the data within an .ams file. It follows edits of that file."""

    def __init__(self, host: str, data_only: bool = False) -> None:
        self._data_only = data_only
        self._host: str | None = host
        self._lines = split_lines(host)
        self._line_ends = [*LINE_END.findall(host), ""]
        piece = _Piece(self._lines, (), data_only)
        self._starts, self._excerpts = piece.starts, piece.excerpts
        taken = self._taken(0, len(self._lines))
        self.text = "\n".join(taken) if any(taken) else ""
        self.margins = _ByLine(self._excerpts, self._margins)
        self.frozen = _ByLine(self._excerpts, self._frozen)

    def _taken(self, start: int, stop: int) -> list[str]:
        pairs = zip(self._excerpts[start:stop], self._lines[start:stop], strict=True)
        return [
            "" if excerpt.role is ExcerptRole.CODE else excerpt.taken(line)
            for excerpt, line in pairs
        ]

    def _margins(self, line: int) -> tuple[str, str]:
        return self._excerpts[line].margins(self._lines[line])

    def _frozen(self, line: int) -> tuple[int, int] | None:
        excerpt = self._excerpts[line]
        if excerpt.role is not ExcerptRole.HEAD:
            raise KeyError(line)
        own = (swap for swap in excerpt.swaps if swap.text.strip("; "))
        return next((swap.shown or (swap.start, swap.start) for swap in own), None)

    def _excerpt(self, line: int) -> LineExcerpt:
        return self._excerpts[line] if line < len(self._excerpts) else NOTHING

    @property
    def is_plain(self) -> bool:
        return False

    def host_text(self, document: Document) -> str:
        if self._host is None:
            self._host = "\n".join(self._lines)
        return self._host

    def host_line(self, document: Document, number: int) -> str:
        return self._lines[number] if 0 <= number < len(self._lines) else ""

    def to_host(self, position: Position, is_end: bool = False) -> Position:
        line, column = position
        return Position(line, self._excerpt(line).to_host(column, is_end))

    def from_host(self, position: Position) -> Position:
        line, column = position
        return Position(line, self._excerpt(line).from_host(column))

    def host_edits(self, edits: list[LineEdit]) -> list[LineEdit]:
        pieces = (self._in_host(piece) for edit in edits for piece in edit.by_line())
        return list(filter(None, pieces))

    def _in_host(self, edit: LineEdit) -> LineEdit | None:
        """None for an edit that would touch code, or text of our own."""
        start, stop, new = edit
        excerpts = self._excerpts[start:stop] or [self._excerpt(start)]
        first, last = excerpts[0], excerpts[-1]
        if start == stop:
            line = self._lines[min(start, len(self._lines) - 1)]
            indentation = line[: len(line) - len(line.lstrip())]
            margin = first.margin if first.role is ExcerptRole.ROW else indentation
            return edit._replace(lines=[margin + (n if first.margin else n.lstrip()) for n in new])
        if all(excerpt.role is ExcerptRole.ROW for excerpt in excerpts):
            lines = [first.margin + line for line in new]
            if rest := last.margins(self._lines[stop - 1])[1]:
                lines[-1:] = [(lines or [first.margin])[-1] + rest]
            return edit._replace(lines=lines)
        if not any(excerpt.swaps for excerpt in excerpts):
            return edit
        if first.role is ExcerptRole.CODE or stop > start + 1:
            return None
        restored = first.restored(self._lines[start], "\n".join(new))
        if restored is None or restored == self._lines[start]:
            return None
        return edit._replace(lines=restored.split("\n") if new or restored.strip() else [])

    def edit(self, document: Document, start: Position, end: Position, text: str) -> None:
        lines = self._lines
        last = Position(len(lines) - 1, len(lines[-1]))
        start, end = min(start, last), min(end, last)
        if (missing := last.line - document.last_line) > 0:
            document.edit(last, last, "\n" * missing)
        change = self._take_line_ends(start, end, text)
        if self._is_small(change):
            size = len(change.lines)
            self._replace(document, change, [self._excerpts[start.line]] * size, [None] * size)
        else:
            self._replace(document, *self._read_around(change))
        self._host = None

    def _take_line_ends(self, start: Position, end: Position, text: str) -> LineEdit:
        """The new lines for an edit. A CR that it brings next to an LF makes one line end."""
        lines, ends, first = self._lines, self._line_ends, start.line
        edited = lines[first][: start.column] + text + lines[end.line][end.column :]
        if first and ends[first - 1] == "\r":
            first -= 1
            edited = f"{lines[first]}\r{edited}"
        closing = ends[end.line]
        new = split_lines(edited + closing)[: -1 if closing else None]
        ends[first : end.line + 1] = [*LINE_END.findall(edited + closing), ""][: len(new)]
        return LineEdit(first, end.line + 1, new)

    def _is_small(self, change: LineEdit) -> bool:
        """Whether the new lines play the same part as the old ones, and leave all else as it is."""
        start, stop, new = change
        excerpt, old = self._excerpts[start], self._lines[start:stop]
        if excerpt.indentation is None or any(e is not excerpt for e in self._excerpts[start:stop]):
            return False
        for line in filter(str.strip, old + new):
            if line[: len(excerpt.indentation) + 1].strip() or _TELLING.search(line):
                return False
            if excerpt.role is ExcerptRole.ITEMS and EXPRESSION.search(line):
                return False
            if excerpt.role is ExcerptRole.ROW and (";" in line or "=" in line):
                return False
        # Another row may be what holds the margin in place.
        near = [self._lines[at] for at in (start - 1, stop) if self._excerpt(at) is excerpt]
        margins = {table_margin(excerpt.indentation, near + lines) for lines in (old, new)}
        is_margin_kept = excerpt.role is not ExcerptRole.ROW or len(margins) == 1
        return is_margin_kept and _structure(old) == _structure(new)

    def _read_around(
        self, change: LineEdit
    ) -> tuple[LineEdit, list[LineExcerpt], list[_Frames | None]]:
        """Widens a change to whole nodes, until the next one starts as it did before."""
        lines, starts = self._lines, self._starts
        first = max(change.start - 1, 0)
        while first and starts[first] is None:
            first -= 1
        inside = (starts[first] or ()) if first else ()
        stop = change.stop
        while True:
            while stop < len(lines) and starts[stop] is None:
                stop += 1
            new = lines[first : change.start] + change.lines + lines[change.stop : stop]
            piece = _Piece(new + lines[stop : stop + 1], inside, self._data_only)
            if stop == len(lines) or piece.starts[-1] == starts[stop]:
                size = len(new)
                return LineEdit(first, stop, new), piece.excerpts[:size], piece.starts[:size]
            stop = min(2 * stop - first, len(lines))

    def _replace(
        self,
        document: Document,
        change: LineEdit,
        excerpts: list[LineExcerpt],
        starts: list[_Frames | None],
    ) -> None:
        first, stop, lines = change
        old = self._taken(first, stop)
        self._lines[first:stop] = lines
        self._excerpts[first:stop], self._starts[first:stop] = excerpts, starts
        new = self._taken(first, first + len(lines))
        if old == new:
            return
        # Both keep a line, so that the edit needs no line end of its own.
        spare = min(len(old), len(new)) - 1
        head = next((at for at in range(spare) if old[at] != new[at]), spare)
        tail = next((at for at in range(spare - head) if old[~at] != new[~at]), spare - head)
        end = Position(stop - tail - 1, len(old[~tail]))
        document.edit(Position(first + head, 0), end, "\n".join(new[head : len(new) - tail]))


def _structure(lines: list[str]) -> list[list[str]]:
    """Of the lines that may open or close something beyond their own end."""
    return [_MARKS.findall(line) for line in lines if _BINDING.search(line)]


def has_tables(text: str) -> bool:
    """Most models have none, and so nothing to format."""
    lowered = text.lower()
    return any(_TABLE.match(lowered, at) for at in signs_of_data(lowered))


def has_data(text: str) -> bool:
    """Whether a model seems to have a table, a constant list or a READ statement."""
    return next(signs_of_data(text.lower()), None) is not None
