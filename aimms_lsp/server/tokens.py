"""This gives semantic tokens. An entry takes its column's colour, so a misplaced one shows."""

from collections.abc import Iterator

from lsprotocol import types

from aimms_lsp.engine.views import Role, View, ViewWord, views
from aimms_lsp.engine.work import Work
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile, lines_in
from aimms_lsp.source.lines import Position, to_units
from aimms_lsp.syntax.nodes import NUMBER, STRING

_COLOURS = 6
TYPES = [
    *("keyword", "comment", "string", "number", "operator", "variable", "parameter", "enumMember"),
    *("rowIdentifier", "indexCell", "misplaced"),
    *(f"{kind}{colour}" for kind in ("header", "column") for colour in range(_COLOURS)),
]
# More would hold up the editor. A larger file is coloured around the place last worked on.
MAX_TOKENS = 30_000
_LINES_BEFORE_FOCUS = 150

_NUMBERS = {name: number for number, name in enumerate(TYPES)}
_BY_ROLE = {
    Role.KEYWORD: "keyword",
    Role.COMMENT: "comment",
    Role.IDENTIFIER: "variable",
    Role.INDEX: "parameter",
    Role.KEY: "enumMember",
    Role.LABEL: "rowIdentifier",
    Role.INDEX_CELL: "indexCell",
}


def _type(word: ViewWord) -> str:
    if word.role is Role.VALUE:
        return word.token.kind if word.token.kind in (NUMBER, STRING) else "enumMember"
    if word.role is Role.HEADER:
        return f"header{word.column % _COLOURS}"
    if word.role is Role.ENTRY:
        return f"column{word.column % _COLOURS}" if word.column >= 0 else "misplaced"
    return _BY_ROLE[word.role]


def _pieces(view: View, first: int, last: int) -> Iterator[tuple[int, int, int | None, str]]:
    """Line, start, end (None for the line's) and type; a token may not span lines."""
    done = -1
    for word in view.words(first, last):
        if word.token.start < done:
            continue
        done = word.token.end
        start, end = view.span(word.token.start, done)
        for line in range(max(start.line, first), min(end.line, last) + 1):
            left = start.column if line == start.line else 0
            yield line, left, end.column if line == end.line else None, _type(word)


def _pieces_in(file: OpenFile, lines: range) -> Iterator[tuple[int, int, int | None, str]]:
    for view in views(file.analysis.linter, lines.start, lines.stop - 1):
        yield from _pieces(view, lines.start, lines.stop - 1)


def _encode(file: OpenFile, *stretches: range) -> Work[list[int]]:
    data: list[int] = []
    embedding = file.analysis.embedding
    text, text_line, margin = "", -1, 0
    previous = Position(0, 0)
    for lines in stretches:
        for line, start, end, kind in _pieces_in(file, lines):
            if line != text_line:
                yield
                text, text_line = file.line(line), line
                margin = embedding.to_host(Position(line, 0)).column
            if len(data) >= MAX_TOKENS * 5:
                return data
            left = to_units(text, start + margin, file.encoding)
            right = to_units(text, len(text) if end is None else end + margin, file.encoding)
            if right > left and not embedding.frozen.get(line):
                delta = left - previous.column if line == previous.line else left
                data += line - previous.line, delta, right - left, _NUMBERS[kind], 0
                previous = Position(line, left)
    return data


def register(session: Session) -> None:
    with_full = session.options.get("fullSemanticTokens", True)
    legend = types.SemanticTokensLegend(TYPES, [])

    @session.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, legend)
    async def in_range(params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
        file, lines = session.file(params.text_document), lines_in(params.range)
        # A client that has only ranges would show the header that it pins without colours.
        header = None if with_full else file.analysis.header_line(lines.start)
        pinned = [range(header, header + 1)] if header is not None and header < lines.start else []
        return types.SemanticTokens(await session.in_slices(_encode(file, *pinned, lines), file))

    async def in_full(params: types.SemanticTokensParams) -> types.SemanticTokens:
        file = session.file(params.text_document)
        document = file.analysis.document
        is_large = sum(len(run.text) for run in document.runs) > MAX_TOKENS * 6
        first = max(file.focus - _LINES_BEFORE_FOCUS, 0) if is_large else 0
        return types.SemanticTokens(
            await session.in_slices(_encode(file, range(first, document.last_line + 1)), file)
        )

    def refresh(files: list[OpenFile]) -> None:
        if files and session.client_can("workspace.semantic_tokens.refresh_support"):
            session.workspace_semantic_tokens_refresh(None)

    session.on_settings.append(refresh)
    if with_full:
        session.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(in_full)
