"""The request `aimms/rowsInView` gives what a client keeps in sight while a table scrolls."""

from typing import Any

from aimms_lsp.editing.geometry import draw
from aimms_lsp.editing.keyboard.text import Text
from aimms_lsp.editing.keyboard.typed_table import TypedTable, table_at
from aimms_lsp.engine.views import view_at
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import TAB_SIZE, Position
from aimms_lsp.syntax.nodes import shorten

_MAX_LINES = 1000
_MAX_LABEL = 32


def _row(table: TypedTable, line: int, index_count: int) -> dict[str, Any]:
    cells = table.leading_cells(line, index_count)
    label = draw(cell.moved(-cells[0].left) for cell in cells)
    margin = len(table.margin.expandtabs(TAB_SIZE))
    return {
        "line": line,
        "header": table.header,
        "label": shorten(label, _MAX_LABEL),
        "left": margin + cells[0].left if cells else 0,
    }


def _rows(file: OpenFile, first: int, last: int) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    text, line = Text(file.analysis.document, file.analysis.embedding), max(first, 0)
    last = min(last, line + _MAX_LINES, file.analysis.document.last_line)
    while line <= last:
        if table := table_at(text, line, {}):
            view = view_at(file.analysis.linter, Position(table.header, 0))
            count = max(view.index_count, 1) if view and table.columns.composite else 0
            stop = min(table.rows.stop, last + 1)
            lines = sorted({table.header, *range(line, stop)})
            rows += (_row(table, each, count) for each in lines)
            line = max(line, stop - 1)
        line += 1
    return rows


def register(session: Session) -> None:
    @session.feature("aimms/rowsInView")
    def rows_in_view(params: Any) -> list[dict[str, Any]]:
        file = session.find(params.textDocument.uri)
        return _rows(file, params.first, params.last) if file else []
