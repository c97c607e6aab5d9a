"""Highlights, references and definitions."""

from collections.abc import Iterator
from itertools import islice

from lsprotocol import types
from pygls.uris import from_fs_path

from aimms_lsp.rules.linter import Linter
from aimms_lsp.server.cells import cell_at
from aimms_lsp.server.session import Session
from aimms_lsp.server.spots import Scene, name_at, scene_at, scenes, word_at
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


def occurrences(linter: Linter, name: Token) -> Iterator[tuple[Scene, Token]]:
    """Where an element, or an identifier or index, is written out."""
    case_sensitive = linter.options.case_sensitive
    wanted = _identity(name, case_sensitive)
    needle = ranges.fold_case(wanted[1].partition("'")[0])
    for scene in scenes(linter, 0, linter.document.last_line):
        folded = ranges.fold_case(scene.run.text)
        if needle not in folded:
            continue
        lines = split_lines(folded) if scene.run.is_body else [needle]
        for line in (at for at, text in enumerate(lines, scene.line) if needle in text):
            names = (each for word in scene.words(line, line) for each in word.names)
            yield from ((scene, n) for n in names if _identity(n, case_sensitive) == wanted)


def _highlights(file: OpenFile, scene: Scene, position: Position) -> list[types.Range]:
    found = cell_at(scene, position)
    if not (found and scene.block) or found[1] < 0:
        return []
    row, column, _ = found
    keys = [row.label] if row.label else [c for c in row.cells if 0 <= c.column < scene.index_count]
    header_run, header = scene.block.runs[0], scene.block.header.columns[column].cell
    line = scene.first + scene.section.lines[header_run]
    above = header_run.position(header.start, line), header_run.position(header.end, line)
    return [file.range(*span) for span in (above, *(scene.span(c.start, c.end) for c in keys))]


def _declared_name(scene: Scene, position: Position) -> str | None:
    """An identifier under the cursor, or else the one that the data there is for."""
    name = name_at(scene, position)
    if name and name.kind != ELEMENT:
        return name.text
    found = cell_at(scene, position)
    if (
        found
        and scene.block
        and found[1] >= 0
        and (own := scene.block.header.columns[found[1]].reference)
    ):
        return own.name.text
    head = scene.section.head
    return head.target.name.text if head and head.target and word_at(scene, position) else None


def register(session: Session) -> None:
    def cursor(params: types.TextDocumentPositionParams) -> tuple[OpenFile, Scene | None, Position]:
        file = session.file(params.text_document)
        position = file.position(params.position)
        return file, scene_at(file.analysis.linter, position), position

    @session.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    def highlight(params: types.TextDocumentPositionParams) -> list[types.DocumentHighlight]:
        file, scene, position = cursor(params)
        found = _highlights(file, scene, position) if scene else []
        return [types.DocumentHighlight(where, types.DocumentHighlightKind.Read) for where in found]

    @session.feature(types.TEXT_DOCUMENT_REFERENCES)
    def references(params: types.TextDocumentPositionParams) -> list[types.Location]:
        file, scene, position = cursor(params)
        name = scene and name_at(scene, position)
        found = occurrences(file.analysis.linter, name) if name else iter(())
        spans = (where.span(each.start, each.end) for where, each in islice(found, MAX_REFERENCES))
        return [types.Location(file.uri, file.range(*span)) for span in spans]

    @session.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.TextDocumentPositionParams) -> types.Location | None:
        file, scene, position = cursor(params)
        name = scene and _declared_name(scene, position)
        declaration = file.setup.model.find(name) if name and file.setup.model else None
        if declaration is None:
            return None
        line, column = declaration.position
        where = types.Range(
            types.Position(line, column), types.Position(line, column + len(declaration.name))
        )
        return types.Location(from_fs_path(declaration.path) or declaration.path, where)
