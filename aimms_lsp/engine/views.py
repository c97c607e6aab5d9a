"""Views tell an editor what stands where: the words of some lines, each with its role."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.schema import Schema
from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import (
    ELEMENT,
    NUMBER,
    Head,
    Header,
    Item,
    Key,
    Node,
    Parsed,
    Reference,
    Row,
    Scalar,
    Token,
)
from aimms_lsp.syntax.sections import PlacedRun
from aimms_lsp.syntax.widening import Rows, read_run

_KEYWORD = lazy(r"(?i)\b(?:composite|data|table)\b")


class Role(Enum):
    """A role says what a word is in its statement."""

    KEYWORD = auto()
    IDENTIFIER = auto()
    INDEX = auto()
    KEY = auto()  # of an item, or an element in a slice
    VALUE = auto()  # of an item or a scalar
    HEADER = auto()
    LABEL = auto()
    INDEX_CELL = auto()
    ENTRY = auto()
    COMMENT = auto()


class ViewWord(NamedTuple):
    """A word is a token with its role, and the node that it belongs to."""

    role: Role
    token: Token
    node: Node | None = None
    column: int = 0
    key: Key | None = None
    reference: Reference | None = None

    @property
    def names(self) -> list[Token]:
        """The elements, with that kind, and the identifiers and indices in this word."""
        if self.role is Role.HEADER and self.reference:
            return [self.reference.name, *self.reference.arguments]
        if self.key:
            return [element._replace(kind=ELEMENT) for element in self.key.elements]
        if self.role in (Role.KEY, Role.INDEX_CELL) and self.token.kind in (ELEMENT, NUMBER):
            return [self.token._replace(kind=ELEMENT)]
        is_name = self.role in (Role.IDENTIFIER, Role.INDEX) or self.token.kind == ELEMENT
        return [self.token] if is_name else []


class View:
    """A view is one run, at its place in the document."""

    def __init__(self, linter: Linter, place: PlacedRun) -> None:
        self.section, self.first, self.run, self.line = place
        self.linter, self.block, self.span = linter, place.block, place.span

    @cached_property
    def schema(self) -> Schema | None:
        return self.linter.schema(self.section, self.block)

    @cached_property
    def _rows(self) -> Rows | None:
        return read_run(self.block, self.run) if self.block else None

    @property
    def index_count(self) -> int:
        schema = self.schema if self.block and self.block.header.composite else None
        return schema.indices.likely if schema and schema.indices else 0

    def offset(self, position: Position) -> int:
        return self.run.offset(position.line - self.line, position.column)

    def parsed(self, line: int) -> Parsed:
        number = line - self.line
        parsed = self.run.parse_line(number)
        return self._rows.parse_line(number) if parsed.has_stray and self._rows else parsed

    def words(self, first: int, last: int) -> Iterator[ViewWord]:
        lines = range(max(first, self.line), min(last, self.line + self.run.size) + 1)
        for parsed in map(self.parsed, lines if self.run.is_body else lines[:1]):
            words = [word for node in parsed.nodes for word in self._words_of(node)]
            words += (ViewWord(Role.COMMENT, comment) for comment in parsed.comments)
            yield from sorted(words, key=lambda word: word.token.start)

    def _words_of(self, node: Node) -> Iterator[ViewWord]:
        if isinstance(node, Head | Scalar) and node.target:
            yield ViewWord(Role.IDENTIFIER, node.target.name, node, reference=node.target)
            for argument in node.target.arguments:
                yield ViewWord(Role.INDEX if argument.kind == "index" else Role.KEY, argument, node)
        if isinstance(node, Head):
            start = max(self.run.text.rfind("=", node.start, node.end), node.start)
            for found in _KEYWORD.finditer(self.run.text, start, node.end):
                yield ViewWord(Role.KEYWORD, Token("keyword", found[0], *found.span()), node)
        elif isinstance(node, Scalar):
            yield ViewWord(Role.VALUE, node.value, node)
        elif isinstance(node, Item):
            for each in (node.key, *node.members):
                yield ViewWord(
                    Role.KEY, Token("key", each.text, each.start, each.end), node, key=each
                )
            if node.value and not node.members:
                yield ViewWord(Role.VALUE, node.value, node)
        elif isinstance(node, Header):
            for at, (cell, key, reference) in enumerate(node.columns):
                own = None if at < node.captions else key
                yield ViewWord(Role.HEADER, cell.token, node, at, own, reference)
        elif not node.broken:
            if node.label:
                yield ViewWord(Role.LABEL, node.label.token, node, key=node.key)
            for cell in node.cells:
                role = Role.INDEX_CELL if 0 <= cell.column < self.index_count else Role.ENTRY
                yield ViewWord(role, cell.token, node, cell.column)


def views(linter: Linter, first: int, last: int) -> Iterator[View]:
    return (View(linter, place) for place in linter.document.runs_in(first, last))


def view_at(linter: Linter, position: Position) -> View | None:
    place = linter.document.run_at(position)
    return View(linter, place) if place else None


def word_at(view: View, position: Position) -> ViewWord | None:
    """The word under the cursor, or else the one that ends at it."""
    offset = view.offset(position)
    words = view.words(position.line, position.line)
    touching = [word for word in words if word.token.start <= offset <= word.token.end]
    return touching[-1] if touching else None


def row_at(view: View, line: int) -> Row | None:
    rows = view.parsed(line).rows
    return next((row for row in rows if view.span(row.start, row.start)[0].line == line), None)


def name_at(view: View, position: Position) -> Token | None:
    word, offset = word_at(view, position), view.offset(position)
    names = [name for name in word.names if name.start <= offset <= name.end] if word else []
    return names[-1] if names else None
