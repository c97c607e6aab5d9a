"""This command makes the rows of a DATA TABLE its columns."""

from aimms_lsp.data.batches import DataColumn
from aimms_lsp.editing.conversion import spelt_out
from aimms_lsp.editing.editable_table import EditableTable
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.editing.render import BLANKS
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.source.lines import LineEdit, split_lines


def transpose(table: EditableTable) -> None:
    """The entry for (a, b) becomes that for (b, a)."""
    dimensions = {s.dimension for s in map(table.schema, table.parts) if s and s.dimension}
    if table.composite or not all(part.rows for part in table.parts):
        raise EditError("Only a DATA TABLE with rows can be transposed")
    if len(dimensions) != 1:
        raise EditError("The blocks of this table do not have the same indices in their rows")
    (dimension,) = dimensions
    for part in table.parts:
        _transpose(table, part.touch())

    def turned(column: DataColumn) -> DataColumn:
        return column._replace(parts=column.parts[dimension:] + column.parts[:dimension])

    table.intent.becomes = turned
    table.message = _turn_indices(table, dimension) or (
        "Each entry now has its indices the other way round; the left side is as it was"
    )
    table.cursor = table.part.header, 1


def _transpose(table: EditableTable, part: EditableBlock) -> None:
    """The comments of the rows go above the header, each with the name of its row."""
    above, real, header = [], [part.header, *part.rows], part.header
    for line in part.lines:
        if line.kind is LineKind.REMARK:
            above.append(spelt_out(table, part, line))
        elif line.texts and (line.comments or (line is header and line.texts[0])):
            named = [f"/* {line.texts[0]} */"] if line.notes else [f"! {line.texts[0]}"]
            text = " ".join(named * bool(line.texts[0]) + line.comments)
            above.append(TableLine(LineKind.TEXT, tail=table.margin + BLANKS + text))
            table.intent.adds_comments = True
        elif line.is_prose:
            above.append(line)
    if header.texts[0] and header.origin is not None:
        table.intent.old.add(header.origin, 0)
    header.texts[0] = ""
    top, *rows = map(list, zip(*(line.texts for line in real), strict=True))
    rulers = [line for line in part.lines if not line.texts and RULER.fullmatch(line.tail)]
    part.lines = [
        *above,
        TableLine(LineKind.HEADER, top),
        *rulers[:1],
        *(TableLine(LineKind.ROW, r) for r in rows),
    ]


def _turn_indices(table: EditableTable, dimension: int) -> str | None:
    """Each index goes with its elements, unless the model says which way round they are."""
    target, model, run = table.head.target, table.request.linter.model, table.section.runs[0]
    if not target or len(target.indices) <= dimension or table.request.in_model:
        return None
    turned = target.indices[dimension:] + target.indices[:dimension]
    if model and (declaration := model.certain(target.name.text)):
        sets = [model.range_set(model.certain(index.text)) for index in turned]
        if sets != list(map(model.range_set, model.domain(declaration) or [])):
            return None
    text = run.text
    for old, new in reversed(list(zip(target.indices, turned, strict=True))):
        text = text[: old.start] + new.text + text[old.end :]
    lines = split_lines(table.request.linter.document.line(table.first)[: run.column] + text)
    table.head_edits = [LineEdit(table.first, table.span.start, lines[: run.line_count])]
    names = ", ".join(index.text for index in turned)
    return f"The indices of {target.identifier} are now ({names}); its declaration must agree"
