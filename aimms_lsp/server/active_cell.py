"""This names the cell under the cursor, and finds its neighbours (the request `aimms/cell`)."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from lsprotocol import types

from aimms_lsp.data.batches import whole_key
from aimms_lsp.data.block_rows import all_cells, header_cells
from aimms_lsp.engine.views import View, row_at, view_at, word_at
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import Position, advance, column_at, end_of_line
from aimms_lsp.syntax.nodes import Cell, Header, Item, Key, Reference, Row, Scalar, shorten
from aimms_lsp.syntax.words import unquote

_MAX_LINES_SEARCHED = 200


def _components(key: Key | None) -> list[str]:
    if key is None:
        return ["?"]
    if len(key.elements) == len(key.parts):
        return [element.text for element in key.elements]
    return [key.text[1:-1].strip() if key.text[0] == "(" else key.text]


def spelt(target: Reference | None, components: list[str]) -> str:
    """`Name(a, b)`, with the elements of a slice in their places."""
    places = tuple(range(len(components)))
    written = {unquote(each.text): each.text for each in target.arguments} if target else {}
    key = whole_key(target, places) if target else places
    given = (components[part] if isinstance(part, int) else written[part] for part in key)
    inside = ", ".join(shorten(text) for text in given if text)
    name = shorten(target.identifier, 255) if target else "?"
    return f"{name}({inside})" if inside else name


def free_reference(view: View, node: Item | Scalar) -> str:
    if isinstance(node, Scalar):
        return spelt(node.target, [index.text for index in node.target.indices])
    return spelt(view.section.head and view.section.head.target, _components(node.key))


def cell_reference(view: View, row: Row, column: int) -> str:
    assert view.block and view.section.head
    header = view.block.header
    if not header.composite:
        components = _components(row.key) + _components(header.columns[column].key)
        return spelt(view.section.head.target, components)
    texts = {cell.column: cell.text for cell in row.cells}
    reader = next(view.linter.readers([(view.first, view.section)]))
    own = (each.parts for each in reader.columns(view.index_count) if each.number == column)
    places = (part for part in next(own, range(view.index_count)) if isinstance(part, int))
    return spelt(header.columns[column].reference, [texts.get(at, "?") for at in places])


def column_under(view: View, position: Position, overshoot: int = 0) -> int | None:
    """The column whose identifier stands above a blank place in a row, or ends there."""
    if not view.block:
        return None
    at = advance(0, view.linter.document.line(position.line)[: position.column]) + overshoot
    header = view.block.header
    above = header.above(at, at + 1) or header.above(at - 1, at)
    return above.start if above and above.start >= header.captions else None


def cell_at(
    view: View, position: Position, overshoot: int = 0
) -> tuple[Row, int, Cell | None] | None:
    """A row, a column or the reason for none, and the cell unless it is blank."""
    row = row_at(view, position.line)
    if row is None:
        return None
    offset = view.offset(position) + overshoot
    cells = all_cells(row)
    inside = next((cell for cell in cells if cell.start <= offset < cell.end), None)
    column = None if _in_tail(view, row, offset) else column_under(view, position, overshoot)
    cell = inside or next((cell for cell in cells if cell.column == column), None)
    cell = cell or (next((c for c in cells if c.end == offset), None) if column is None else None)
    if cell:
        return row, cell.column, cell
    return (row, column, None) if column is not None else None


def _in_tail(view: View, row: Row, offset: int) -> bool:
    """Whether a comment or a `;` has begun by this place in a row."""
    line_end = end_of_line(view.run.text, row.end)[0]
    return bool(view.run.text[row.end : min(offset + 1, line_end)].strip())


class _CellSpan(NamedTuple):
    """This is a cell's place in its line, which may lack some blanks to reach it."""

    start: Position
    end: Position
    padding: int = 0


def _cell_spans(view: View, line: int) -> Iterator[_CellSpan]:
    """Every cell of a line, blank ones too."""
    nodes = view.parsed(line).nodes
    row = row_at(view, line)
    header = next((node for node in nodes if isinstance(node, Header)), None)
    cells = all_cells(row) if row else header_cells(header) if header else []
    yield from (_CellSpan(*view.span(cell.start, cell.end)) for cell in cells)
    if not (row and view.block):
        return
    text, header = view.linter.document.line(line), view.block.header
    filled = {cell.column for cell in cells}
    for column in range(header.captions, len(header.columns)):
        left = header.lefts[column]
        start = Position(line, column_at(text, left))
        covered = any(cell.left <= left < cell.right for cell in cells if cell.column < 0)
        if column not in filled and not covered and not _in_tail(view, row, view.offset(start)):
            yield _CellSpan(start, start, max(left - advance(0, text), 0))


def _neighbour(file: OpenFile, view: View, position: Position, step: int) -> dict[str, Any] | None:
    last = min(view.first + view.section.size, position.line + _MAX_LINES_SEARCHED)
    first = max(view.first, position.line - _MAX_LINES_SEARCHED)
    for line in range(position.line, last + 1 if step > 0 else first - 1, step):
        here = view_at(view.linter, Position(line, 0))
        spans = sorted(_cell_spans(here, line)) if here and here.section is view.section else []
        if step > 0:
            spans = [s for s in spans if (s.start, s.padding) > (position, 0)][:1]
        else:
            spans = [s for s in spans if s.end < position][-1:]
        for start, end, padding in spans:
            where = file.range(start, end)
            where.start.character += padding
            where.end.character += padding
            return {"range": where, "padding": padding}
    return None


def _reference(view: View, position: Position, overshoot: int) -> str | None:
    if found := cell_at(view, position, overshoot):
        row, column, _ = found
        return cell_reference(view, row, column) if column >= view.index_count else None
    word = word_at(view, position)
    return (
        free_reference(view, word.node) if word and isinstance(word.node, Item | Scalar) else None
    )


def register(session: Session) -> None:
    @session.feature("aimms/cell")
    def cell(params: Any) -> dict[str, Any] | None:
        file = session.find(params.textDocument.uri)
        if file is None:
            return None
        sent = types.Position(params.position.line, params.position.character)
        position = file.position(sent)
        view = view_at(file.analysis.linter, position)
        if view is None:
            return None
        return {
            "reference": _reference(view, position, file.overshoot(sent)),
            "next": _neighbour(file, view, position, 1) if view.section.blocks else None,
            "previous": _neighbour(file, view, position, -1) if view.section.blocks else None,
        }
