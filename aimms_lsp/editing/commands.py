"""These are the table commands by name. Each gives edits that have passed the proof."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from aimms_lsp.editing import clipboard, continuations, conversion, rearranging, transposing
from aimms_lsp.editing.editable_table import (
    CommandOutcome,
    EditableTable,
    Request,
    refuse_if_in_doubt,
)
from aimms_lsp.editing.proof import EditError, ProofError
from aimms_lsp.editing.table_lines import LineKind
from aimms_lsp.engine.views import row_at, view_at
from aimms_lsp.source.lines import LineEdit, Position
from aimms_lsp.syntax.lexicon import code_of
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import LIST, TABLE

# Those that give no outcome have changed the table.
_ON_TABLES: dict[str, Callable[[EditableTable], CommandOutcome | None]] = {
    "insertRowAbove": partial(rearranging.insert_row, below=False),
    "insertRowBelow": partial(rearranging.insert_row, below=True),
    "deleteRow": rearranging.delete_row,
    "moveRowUp": partial(rearranging.move_row, step=-1),
    "moveRowDown": partial(rearranging.move_row, step=1),
    "insertColumnLeft": partial(rearranging.insert_column, right=False),
    "insertColumnRight": partial(rearranging.insert_column, right=True),
    "deleteColumn": rearranging.delete_column,
    "moveColumnLeft": partial(rearranging.move_column, step=-1),
    "moveColumnRight": partial(rearranging.move_column, step=1),
    "sortAscending": partial(rearranging.sort_rows, descending=False),
    "sortDescending": partial(rearranging.sort_rows, descending=True),
    "transpose": transposing.transpose,
    "tableToList": conversion.to_list,
    "splitBlocks": continuations.split,
    "joinBlocks": continuations.join,
    "copy": clipboard.copy,
}
NAMES = (*_ON_TABLES, "listToTable", "paste")

_ON_ROW = {
    "insertRowBelow": "Insert a row below",
    "deleteRow": "Delete the row",
    "moveRowUp": "Move the row up",
    "moveRowDown": "Move the row down",
}
_ON_HEADER = {
    "insertColumnRight": "Insert a column to the right",
    "deleteColumn": "Delete the column",
    "moveColumnLeft": "Move the column left",
    "moveColumnRight": "Move the column right",
    "sortAscending": "Sort the rows by this column, ascending",
    "sortDescending": "Sort the rows by this column, descending",
}


def run(name: str, request: Request) -> CommandOutcome | None:
    """None where the command does not apply. Raises `EditError` where it cannot be done."""
    if not (found := request.statement) or not (head := found[0].head):
        return None
    if name == "listToTable" or head.kind == LIST:
        applies = name == "listToTable" and head.kind == LIST
        return conversion.to_table(request, *found) if applies else None
    if name == "paste":
        return _paste(request, *found)
    if not found[0].blocks:
        raise EditError("The table has no header yet")
    if name in ("splitBlocks", "joinBlocks") and head.kind != TABLE:
        raise EditError("A composite table has only one block")
    table = _editable(request, *found)
    return _ON_TABLES[name](table) or table.finish()


def _editable(request: Request, section: Section, first: int) -> EditableTable:
    refuse_if_in_doubt(request.linter, section.span(first))
    return EditableTable(request, section, first)


def _paste(request: Request, section: Section, first: int) -> CommandOutcome | None:
    cells, line = clipboard.cells_in(request.text), request.start.line
    before = request.linter.document.line(line)[: request.start.column]
    if not cells or line < first + section.runs[0].line_count or code_of(before) != before:
        return None
    table = _editable(request, section, first)
    if table.line and table.line.kind in (LineKind.REMARK, LineKind.VERBATIM):
        return None
    clipboard.paste(table, cells)
    with suppress(ProofError):
        return table.finish(least_change=True)
    return table.finish()


def offers(
    request: Request, is_asked: bool | None
) -> Iterator[tuple[str, Callable[[], list[LineEdit]]]]:
    """The commands that fit, as titles and edits to be worked out; none, if one is refused.

    An editor may ask at each move of the cursor. So those for a row are offered only if the user
    is known to have asked, and only splitting and joining if the user is known not to have.
    """

    def edits(name: str) -> list[LineEdit]:
        with suppress(EditError):
            if outcome := run(name, request):
                return outcome.edits
        return []

    if found := request.statement:
        fitting = [] if is_asked is False else list(_fitting(request, *found, bool(is_asked)))
        fitting += _on_blocks(request, found[0])
        yield from ((title, partial(edits, name)) for name, title in fitting)


def _fitting(
    request: Request, section: Section, first: int, rows: bool
) -> Iterator[tuple[str, str]]:
    """Those for a column are offered on its header, and those for the whole on the first line."""
    assert section.head
    line, kind = request.start.line, section.head.kind
    if line < first + section.runs[0].line_count:
        if kind == TABLE:
            yield "transpose", "Transpose the table"
        if kind == LIST and not request.in_model:
            yield "listToTable", "Turn the list into a table"
        elif not request.in_model:
            yield "tableToList", "Turn the table into a list"
    elif any(section.header_line(block, first) == line for block in section.blocks):
        yield from _ON_HEADER.items()
    elif rows and (view := view_at(request.linter, Position(line, 0))) and row_at(view, line):
        yield from _ON_ROW.items()


def _on_blocks(request: Request, section: Section) -> Iterator[tuple[str, str]]:
    width = request.block_width
    headers = [block.header for block in section.blocks if not block.header.composite]
    if any(len(h.rights) > 1 and h.rights[-1] > width for h in headers):
        yield "splitBlocks", f"Split the table into + blocks of at most {width} characters"
    if len(headers) > 1:
        yield "joinBlocks", "Join the + blocks of the table"
