"""These commands turn a table into a list, and a list into a table."""

from collections.abc import Iterator
from typing import NamedTuple

from aimms_lsp.data.block_rows import label_parts
from aimms_lsp.editing.editable_table import (
    CommandOutcome,
    EditableTable,
    Request,
    refuse_if_in_doubt,
)
from aimms_lsp.editing.formatter import margin_of
from aimms_lsp.editing.lists import laid_out_lists
from aimms_lsp.editing.proof import EditError, prove
from aimms_lsp.editing.rearranging import comment_lines
from aimms_lsp.editing.render import BLANKS, render
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine, grid_of
from aimms_lsp.source.lines import LineEdit, Position, split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.lexicon import QUOTED
from aimms_lsp.syntax.nodes import SET, Head, Item, Key, Reference, Token
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.words import in_brackets

_COMPONENT = lazy(rf"(?:{QUOTED}|\[[^\]]*\]|[^,])+")
_OPENS_LIST = lazy(r"(?i)\s*(?:\bdata\s*)?\{\Z")
_OPENS_TABLE = lazy(r"(?i)\s*(?:\bdata\s*)?\btable\Z")


def _bare(label: str) -> str:
    return label[1:-1].strip() if label[:1] == "(" else label


def _item(labels: list[str], value: str) -> str:
    labels = list(filter(None, labels))
    key = labels[0] if len(labels) == 1 else in_brackets(list(map(_bare, labels)))
    return key if value == "*" else f"{key} : {value}"


def _row_items(part: EditableBlock, line: TableLine) -> list[str]:
    cells = zip(part.header.texts[1:], line.texts[1:], strict=True)
    return [_item([line.texts[0], name], text) for name, text in cells if text]


def spelt_out(table: EditableTable, part: EditableBlock, line: TableLine) -> TableLine:
    """A comment that kept to the columns names them, where they will be no more."""
    text = " ".join(filter(None, [line.mark, ", ".join(_row_items(part, line)), line.tail]))
    return TableLine(LineKind.TEXT, tail=table.margin + BLANKS + text)


def _head_lines(request: Request, section: Section, first: int, opening: str) -> list[str]:
    """The left side and what precedes it on its line, with another opening."""
    run, head = section.runs[0], section.head
    assert head
    if request.in_model:
        raise EditError("In a model, a list and a table are not turned into each other")
    before = request.linter.document.line(first)[: run.column] + run.text[: head.end]
    return split_lines(_OPENS_TABLE.sub("", _OPENS_LIST.sub("", before)) + opening)


def to_list(table: EditableTable) -> CommandOutcome:
    section, first, margin = table.section, table.first, table.margin
    document, run = table.request.linter.document, section.runs[0]
    lines = _head_lines(table.request, section, first, " DATA {")
    rest = run.text[table.head.end :].lstrip(": \t").rstrip()
    if table.composite:
        lines, lists = [document.line(first)[: run.column].rstrip()], list(_quantities(table))
        lines = [*filter(None, lines), *[margin + rest] * bool(rest)]
    else:
        lists = [[line for part in table.parts for line in _items(table, part)]]
        lines[-1] += BLANKS + rest if rest else ""
    for own in lists:
        lines += [*_with_commas(own, margin), margin + "} ;"]
    span = section.span(first)
    closing = table.closing or [document.line(line) for line in range(table.span.stop, span.stop)]
    lines[-1] += "".join(closing).strip(" \t")[1:]
    edits = [LineEdit(first, span.stop, laid_out_lists(lines))]
    table.intent.comments |= {
        x.origin or 0 for p in table.parts for x in p.celled if x.kind is LineKind.REMARK
    }
    table.intent.keeps_names = False
    prove(table.request.linter, edits, table.intent)
    return CommandOutcome(edits, (Position(first, 0), Position(first, 0)))


class _Listed(NamedTuple):
    """This is a line of a list that is being written."""

    item: str
    comment: str = ""


def _items(
    table: EditableTable, part: EditableBlock, keys: int = 1, only: int | None = None
) -> Iterator[_Listed]:
    """Of all columns, or of `only` one quantity. The first quantity's list has the comments."""
    with_comments = only in (None, keys)
    for line in part.lines:
        items = []
        if line.kind is LineKind.ROW and only is None:
            items = _row_items(part, line)
        elif line.kind is LineKind.ROW and only and line.texts[only]:
            items = [_item(line.texts[:keys], line.texts[only])]
        if not with_comments:
            yield from map(_Listed, items)
        elif items:
            yield _Listed(items[0], " ".join(line.comments))
            yield from map(_Listed, items[1:])
        elif line.kind is LineKind.REMARK:
            yield _Listed("", spelt_out(table, part, line).tail)
        elif line.texts:
            yield from (_Listed("", each.tail) for each in comment_lines(table, line))
        elif line.is_prose:
            yield _Listed("", line.tail)


def _quantities(table: EditableTable) -> Iterator[list[_Listed]]:
    part, schema = table.part, table.schema(table.part)
    names, indices = part.header.texts, schema and schema.indices
    if not (indices and part.block) or indices.likely == len(names):
        raise EditError("This table has no quantity to make a list of")
    if indices.certain < indices.most:
        raise EditError(
            "It is not known where the index columns end; name the indices of a quantity, as in "
            f"{names[-1].partition('(')[0]}({', '.join(names[: indices.likely])})"
        )
    keys = indices.likely
    for slot, column in enumerate(part.block.header.columns[keys:], keys):
        is_bare = column.reference and column.reference.is_bare
        name = names[slot] + f"({', '.join(names[:keys])})" * bool(is_bare)
        yield [_Listed("", f"{table.margin}{name} := DATA {{"), *_items(table, part, keys, slot)]


def _with_commas(lines: list[_Listed], margin: str) -> Iterator[str]:
    last = max((at for at, line in enumerate(lines) if line.item), default=0)
    for at, (item, comment) in enumerate(lines):
        listed = BLANKS.join([margin, item + "," * (at < last), comment])
        yield listed.rstrip() if item else comment


def _components(key: Key, dimension: int) -> list[str]:
    found = [each.strip() for each in _COMPONENT.findall(" ".join(split_lines(_bare(key.text))))]
    parts = key.parts_for(dimension)
    if len(parts) == dimension and len(found) != dimension and ranges.is_plain(parts):
        return [words.spell(str(part)) for part in parts]
    if len(found) != dimension:
        raise EditError(f"{key.text} does not have {dimension} elements, as the other keys do")
    return found


def to_table(request: Request, section: Section, first: int) -> CommandOutcome:
    """The last index heads the columns. With one index, it is a composite table."""
    linter, head, span = request.linter, section.head, section.span(first)
    refuse_if_in_doubt(linter, span)
    schema, margin = linter.schema(section, None), margin_of(section, linter.document.line(first))
    if not (head and head.target and schema and schema.dimension):
        raise EditError("This list has no items")
    lines, is_composite = _head_lines(request, section, first, " DATA TABLE"), schema.dimension == 1
    grid = grid_of(_table_lines(section, schema.dimension, margin + BLANKS), is_composite)
    if is_composite:
        grid.columns[0][0] = _only_index(head, head.target)
        grid.columns[1][0] = section.runs[0].text[head.start : head.end].partition(":=")[0].strip()
        lines = [linter.document.line(first)[: section.runs[0].position(head.start).column]]
        lines[0] += "COMPOSITE TABLE"
    lines += (text for _, text in sorted(render(grid, margin).items()))
    last = section.runs[-1]
    end = last.position(len(last.text.rstrip("\r\n")), first + section.lines[last])
    lines.append(margin + ";" + linter.document.line(end.line)[end.column :])
    edits = [LineEdit(first, span.stop, lines)]
    prove(linter, edits)
    return CommandOutcome(edits, (Position(first, 0), Position(first, 0)))


def _only_index(head: Head, target: Reference) -> str:
    if len(target.arguments) != 1 or len(target.indices) != 1 or head.operator != ":=":
        raise EditError("With one index, only a list such as Stock(d) := ... can become a table")
    return target.indices[0].text


def _table_lines(section: Section, dimension: int, indent: str) -> list[TableLine]:
    """A comment goes with the item on its line, or else above the next."""
    rows: dict[object, dict[object, str]] = {}
    names: dict[object, str] = {None: ""}
    above: dict[object, list[str]] = {}
    tails: dict[object, list[str]] = {}
    pending: list[str] = []
    row, row_line = None, -1
    for run in section.runs:
        for parsed in run.parse():
            items: list[Item | Token] = [node for node in parsed.nodes if isinstance(node, Item)]
            for each in sorted(items + list(parsed.comments), key=lambda node: node.start):
                line = run.position(each.start, section.lines[run]).line
                if not isinstance(each, Item):
                    own = line == row_line and each.text[0] == "!"
                    (tails.setdefault(row, []) if own else pending).append(each.text)
                    continue
                if each.value and each.value.kind == SET:
                    raise EditError("A set cannot be an entry of a table")
                *front, name = _components(each.key, dimension) + ["_"] * (dimension == 1)
                row, column = (
                    ranges.fold(label_parts(x, None)) for x in (in_brackets(front), name)
                )
                names.setdefault(column, name)
                cells = rows.setdefault(row, {None: in_brackets(front)})
                cells[column], row_line = each.value.text if each.value else "*", line
                above.setdefault(row, []).extend(pending)
                pending = []
    lines = [TableLine(LineKind.HEADER, list(names.values()))]
    for key in [*rows, None]:
        comments = (text for each in above.get(key, pending) for text in split_lines(each))
        lines += (TableLine(LineKind.VERBATIM, tail=indent + x.strip(" \t")) for x in comments)
        if key is not None:
            texts = [rows[key].get(column, "") for column in names]
            lines.append(TableLine(LineKind.ROW, texts, BLANKS.join(tails.get(key, ()))))
    return lines
