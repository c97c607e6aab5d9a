"""Highlights, references and definitions."""

from collections.abc import Iterator
from itertools import islice

from lsprotocol import types
from pygls.uris import from_fs_path

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.views import View, name_at, view_at, views, word_at
from aimms_lsp.server.cells import cell_at
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import Position, split_lines
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import ELEMENT, Token
from aimms_lsp.syntax.words import unquote

MAX_REFERENCES = 10_000


def _identity(name: Token, case_sensitive: bool) -> tuple[bool, str]:
    text = unquote(name.text)
    is_element = name.kind == ELEMENT
    return is_element, text if is_element and case_sensitive else ranges.fold_case(text)


def occurrences(linter: Linter, name: Token) -> Iterator[tuple[View, Token]]:
    """Where an element, or an identifier or index, is written out."""
    case_sensitive = linter.options.case_sensitive
    wanted = _identity(name, case_sensitive)
    needle = ranges.fold_case(wanted[1].partition("'")[0])
    for view in views(linter, 0, linter.document.last_line):
        folded = ranges.fold_case(view.run.text)
        if needle not in folded:
            continue
        lines = split_lines(folded) if view.run.is_body else [needle]
        for line in (at for at, text in enumerate(lines, view.line) if needle in text):
            names = (each for word in view.words(line, line) for each in word.names)
            yield from ((view, n) for n in names if _identity(n, case_sensitive) == wanted)


def _highlights(file: OpenFile, view: View, position: Position) -> list[types.Range]:
    found = cell_at(view, position)
    if not (found and view.block) or found[1] < 0:
        return []
    row, column, _ = found
    keys = [row.label] if row.label else [c for c in row.cells if 0 <= c.column < view.index_count]
    header_run, header = view.block.runs[0], view.block.header.columns[column].cell
    line = view.first + view.section.lines[header_run]
    above = header_run.position(header.start, line), header_run.position(header.end, line)
    return [file.range(*span) for span in (above, *(view.span(c.start, c.end) for c in keys))]


def _declared_name(view: View, position: Position) -> str | None:
    """An identifier under the cursor, or else the one that the data there is for."""
    name = name_at(view, position)
    if name and name.kind != ELEMENT:
        return name.text
    found = cell_at(view, position)
    if (
        found
        and view.block
        and found[1] >= 0
        and (own := view.block.header.columns[found[1]].reference)
    ):
        return own.name.text
    head = view.section.head
    return head.target.name.text if head and head.target and word_at(view, position) else None


def register(session: Session) -> None:
    def cursor(params: types.TextDocumentPositionParams) -> tuple[OpenFile, View | None, Position]:
        file = session.file(params.text_document)
        position = file.position(params.position)
        return file, view_at(file.analysis.linter, position), position

    @session.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    def highlight(params: types.TextDocumentPositionParams) -> list[types.DocumentHighlight]:
        file, view, position = cursor(params)
        found = _highlights(file, view, position) if view else []
        return [types.DocumentHighlight(where, types.DocumentHighlightKind.Read) for where in found]

    @session.feature(types.TEXT_DOCUMENT_REFERENCES)
    def references(params: types.TextDocumentPositionParams) -> list[types.Location]:
        file, view, position = cursor(params)
        name = view and name_at(view, position)
        found = occurrences(file.analysis.linter, name) if name else iter(())
        spans = (where.span(each.start, each.end) for where, each in islice(found, MAX_REFERENCES))
        return [types.Location(file.uri, file.range(*span)) for span in spans]

    @session.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.TextDocumentPositionParams) -> types.Location | None:
        file, view, position = cursor(params)
        name = view and _declared_name(view, position)
        declaration = file.setup.model.find(name) if name and file.setup.model else None
        if declaration is None:
            return None
        line, column = declaration.position
        where = types.Range(
            types.Position(line, column), types.Position(line, column + len(declaration.name))
        )
        return types.Location(from_fs_path(declaration.path) or declaration.path, where)
