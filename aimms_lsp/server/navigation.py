"""This finds highlights, references and definitions."""

from collections.abc import Iterator
from contextlib import suppress

from lsprotocol import types

from aimms_lsp.editing.occurrences import occurrences
from aimms_lsp.engine.views import View, name_at, view_at, word_at
from aimms_lsp.engine.work import Work
from aimms_lsp.model.declarations import Declaration
from aimms_lsp.server import buffers
from aimms_lsp.server.active_cell import cell_at
from aimms_lsp.server.elements import Element, element_at
from aimms_lsp.server.model_source import declared_at, source_of
from aimms_lsp.server.project_files import Search, if_open, uri_of
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import BYTE_ORDER_MARK, Position, split_lines, to_units
from aimms_lsp.syntax.nodes import ELEMENT, Token
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.words import quote

MAX_REFERENCES = 10_000


def _highlights(file: OpenFile, view: View, position: Position) -> list[types.Range]:
    found = cell_at(view, position)
    if not (found and view.block) or found[1] < 0:
        return []
    row, column, _ = found
    keys = [row.label] if row.label else [c for c in row.cells if 0 <= c.column < view.index_count]
    header = view.block.header.columns[column].cell
    above = view.section.placed(view.block.runs[0], view.first).span(header.start, header.end)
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


def _places(file: OpenFile, wanted: Element | str) -> Iterator[types.Range | None]:
    """Of an element, or of an identifier or index. None is for a namesake in another set."""
    element = wanted if isinstance(wanted, Element) else None
    name = wanted if isinstance(wanted, str) else quote(wanted.name)
    in_data = set()
    for view, token in occurrences(
        file.analysis.linter, Token((element and ELEMENT) or "", name, 0, 0)
    ):
        where = file.range(*view.span(token.start, token.end))
        if element or not file.setup.is_model:
            in_data.add((where.start.line, where.start.character))
            yield None if element and not element.is_at(view, token) else where
    if file.setup.is_model:
        source, bare = source_of(file), fold_case(name.rpartition("::")[2])
        names = (w for w in source.words(bare) if fold_case(w.text.rpartition("::")[2]) == bare)
        for word in (w for w, _ in element.in_code(source, file.setup)) if element else names:
            where = source.range(word.start, word.end)
            yield None if (where.start.line, where.start.character) in in_data else where


def _references(
    session: Session, start: OpenFile, wanted: Element | str
) -> Work[list[types.Location]]:
    found: list[types.Location] = []
    name = wanted.rpartition("::")[2] if isinstance(wanted, str) else wanted.name
    search = Search(session, start, name)
    for file in search.files():
        yield
        for where in _places(file, wanted) if file else ():
            found += [types.Location(file.uri, where)] if file and where else []
            if len(found) == MAX_REFERENCES:
                return found
            yield
    for problem in search.problems:
        session.tell_once(types.MessageType.Info, problem)
    return found


def _location(session: Session, asker: OpenFile, declaration: Declaration) -> types.Location:
    path, (line, column) = declaration.path, declaration.position
    file = asker if path == asker.uri else if_open(session, path)
    text = file.line(line) if file else ""
    with suppress(SourceError, IndexError):
        text = text if file else split_lines(decode(read_bytes(path))[0])[line]
    column += text.startswith(BYTE_ORDER_MARK) and not text.startswith(declaration.name, column)
    start, end = (
        types.Position(line, to_units(text.ljust(at), at, session.encoding))
        for at in (column, column + len(declaration.name))
    )
    return types.Location(file.uri if file else uri_of(path), types.Range(start, end))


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
    async def references(params: types.TextDocumentPositionParams) -> list[types.Location]:
        buffers.flush(session)
        file, view, position = cursor(params)
        wanted: Element | str | None = element_at(file, params.position)
        if not wanted and file.setup.is_model:
            wanted = found[1].text if (found := declared_at(file, params.position)) else None
        elif not wanted and view and (name := name_at(view, position)):
            wanted = name.text
        return await session.in_slices(_references(session, file, wanted), file) if wanted else []

    @session.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.TextDocumentPositionParams) -> types.Location | None:
        buffers.flush(session)
        file, view, position = cursor(params)
        if file.setup.is_model and (found := declared_at(file, params.position)):
            return _location(session, file, found[0])
        name = view and _declared_name(view, position)
        declaration = file.setup.model.find(name) if name and file.setup.model else None
        return _location(session, file, declaration) if declaration else None
