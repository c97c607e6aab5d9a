"""These commands insert, delete, move and sort the rows and columns of one block."""

from collections.abc import Iterable
from itertools import count

from aimms_lsp.data.block_rows import label_parts
from aimms_lsp.editing.editable_table import EditableTable
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words

_DIGITS = lazy(r"([0-9]{1,30})")


def placeholders(taken: Iterable[str], dimension: int | None) -> Iterable[str]:
    """Identifiers that are not yet there, for the user to type over."""
    used = {
        part for text in taken if "new" in text.lower() for part in label_parts(text.lower(), None)
    }
    names = ("new" if number == 1 else f"new{number}" for number in count(1))
    width = dimension or 1
    return (n if width == 1 else f"({', '.join([n] * width)})" for n in names if n not in used)


def new_rows(table: EditableTable) -> Iterable[TableLine]:
    part, schema = table.part, table.schema(table.part)
    keys = table.key_count(part)
    dimension = schema.dimension if schema and not table.composite else 1
    blanks = [""] * (len(part.header.texts) - keys)
    names = placeholders((row.texts[0] for row in part.rows), dimension)
    return (TableLine(LineKind.ROW, [name] * keys + blanks) for name in names)


def add_column(table: EditableTable, slot: int) -> None:
    part, schema = table.part, table.schema(table.part)
    name = next(iter(placeholders(part.header.texts, schema and schema.column_dimension)))
    columns: list[tuple[int | None, str]] = list(enumerate(part.header.texts))
    part.arrange_columns([*columns[:slot], (None, name), *columns[slot:]])


def end_of_rows(part: EditableBlock) -> int:
    """Where a row goes that comes after all others, and after a ruler or units under the header."""
    rows = part.rows
    return part.lines.index(rows[-1]) + 1 if rows else _top(part)


def _top(part: EditableBlock) -> int:
    top = part.lines.index(part.header) + 1
    for at, line in enumerate(part.lines[top:], top):
        if line.kind is LineKind.ROW:
            break
        if _belongs_to_header(line):
            top = at + 1
    return top


def _belongs_to_header(line: TableLine) -> bool:
    if line.kind is LineKind.REMARK:
        return not any(words.is_number(text) for text in line.texts)
    return RULER.fullmatch(line.tail) is not None


def _groups(part: EditableBlock) -> tuple[slice, list[list[TableLine]]]:
    """Each row, commented out or not, with the comments above it; and where they all stand."""
    top = _top(part)
    groups: list[list[TableLine]] = [[]]
    for line in part.lines[top:]:
        groups[-1].append(line)
        if line.kind is LineKind.ROW or line.mark[:1] == "!":
            groups.append([])
    return slice(top, len(part.lines) - len(groups.pop())), groups


def selected_lines(table: EditableTable) -> range:
    """A selection that ends at the start of a line does not take in that line."""
    start, end = table.request.start, table.request.end
    return range(start.line, end.line + (end.column > 0 or end.line == start.line))


def selected_slots(table: EditableTable) -> range:
    part, _, other = table.locate(table.request.end)
    if table.request.end.line not in selected_lines(table):
        other = len(table.part.header.texts) - 1
    low, high = sorted((table.slot, other if part is table.part else table.slot))
    return range(low, high + 1)


def insert_row(table: EditableTable, below: bool) -> None:
    part, line = table.part.touch(), table.line
    where, groups = _groups(part)
    group = next((each for each in groups if line in each), None)
    if group:
        at = part.lines.index(group[-1]) + 1 if below else part.lines.index(group[0])
    else:
        is_above = table.request.start.line <= (part.lines[where.start - 1].origin or 0)
        at = where.start if is_above else end_of_rows(part)
    row = next(iter(new_rows(table)))
    part.lines.insert(at, row)
    for slot in range(len(row.texts)):
        table.restate(row, slot)
    table.cursor, table.selects = (row, 0), True


def delete_row(table: EditableTable) -> None:
    """Its comments stay."""
    part, chosen = table.part.touch(), selected_lines(table)
    rows = part.rows
    gone = {row for row in rows if row.origin in chosen}
    if not gone:
        raise EditError("The cursor is on no row of the table")
    kept = []
    for line in part.lines:
        if line in gone:
            table.may_lose(part, line)
            kept += comment_lines(table, line)
        else:
            kept.append(line)
    part.lines, others = kept, [row for row in rows if row not in gone] or [part.header]
    table.cursor = (
        next((x for x in others if (x.origin or 0) > chosen.start), others[-1]),
        table.slot,
    )


def comment_lines(table: EditableTable, line: TableLine) -> list[TableLine]:
    return [TableLine(LineKind.TEXT, tail=f"{table.margin}  {text}") for text in line.comments]


def move_row(table: EditableTable, step: int) -> None:
    part, chosen = table.part.touch(), selected_lines(table)
    where, groups = _groups(part)
    moving = [at for at, group in enumerate(groups) if group[-1].origin in chosen]
    if not moving:
        raise EditError("The cursor is on no row of the table")
    passed = moving[0] - 1 if step < 0 else moving[-1] + 1
    if not 0 <= passed < len(groups):
        raise EditError(f"That is the {'first' if step < 0 else 'last'} row of its block")
    groups.insert(moving[-1] if step < 0 else moving[0], groups.pop(passed))
    part.lines[where] = [line for group in groups for line in group]


def sort_rows(table: EditableTable, descending: bool) -> None:
    """By the column of the cursor. Rows that are blank in it come last."""
    part, slot = table.part.touch(), table.slot
    where, groups = _groups(part)
    groups.sort(key=lambda group: _rank(group[-1].texts[slot]), reverse=descending)
    groups.sort(key=lambda group: not group[-1].texts[slot])
    part.lines[where] = [line for group in groups for line in group]


def _rank(text: str) -> tuple[float, list[str | int]]:
    """Numbers by their size, and then text with `p9` before `p10`."""
    number = words.unquote(words.split_unit(text)[0]).lower()
    if words.is_number(number) and number != "na":
        return 0.0 if number == "zero" else float(number), []
    pieces = _DIGITS.split("".join(text.casefold().replace("'", "").replace('"', "").split()))
    return float("inf"), [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)]


def _keep_keys(table: EditableTable, leftmost: int, what: str) -> None:
    """Refuses to disturb the row identifiers, or columns that are known to be indices."""
    schema = table.schema(table.part)
    indices = schema and schema.indices
    if leftmost < (indices.certain if indices else 1):
        raise EditError(f"{what} the {'index columns' if indices else 'row identifiers'}")
    if indices:
        table.intent.index_columns = min(indices.likely, leftmost)


def insert_column(table: EditableTable, right: bool) -> None:
    part, slot = table.part.touch(), table.slot + right
    _keep_keys(table, slot, "A column can only come after")
    add_column(table, slot)
    table.cursor, table.selects = (part.header, slot), True


def delete_column(table: EditableTable) -> None:
    part, slots = table.part.touch(), selected_slots(table)
    _keep_keys(table, slots.start, "The entries cannot do without")
    for line in part.celled:
        for slot in slots:
            table.may_lose(part, line, slot)
    if len(slots) == len(part.header.texts) - 1 and not table.composite:
        _delete_block(table)
        return
    for line in part.celled:
        del line.texts[slots.start : slots.stop]
        later = [line.notes.pop(at) for at in sorted(line.notes) if at >= slots.start]
        line.tail = " ".join([*later, *filter(None, [line.tail])])
    part.lines = [
        line for line in part.lines if line.kind is not LineKind.REMARK or _has_text(line)
    ]


def _has_text(line: TableLine) -> bool:
    return bool(any(line.texts) or line.tail or line.mark[:1] != "!")


def _delete_block(table: EditableTable) -> None:
    part, at = table.part, table.parts.index(table.part)
    if len(table.parts) == 1:
        raise EditError("A table needs one column at least")
    table.parts.remove(part)
    heir = table.parts[max(at - 1, 0)].touch()
    kept = []
    for line in part.lines:
        table.may_lose(part, line)
        if line.texts:
            kept += comment_lines(table, line)
        elif line.is_prose:
            kept.append(line)
    heir.lines = heir.lines + kept if at else kept + heir.lines
    table.cursor = heir.header, 1


def move_column(table: EditableTable, step: int) -> None:
    part, slot = table.part.touch(), table.slot
    other = slot + step
    if other == len(part.header.texts):
        raise EditError("That is the last column of its block")
    _keep_keys(table, min(slot, other), "A column cannot change places with")
    columns: list[tuple[int | None, str]] = list(enumerate(part.header.texts))
    columns[slot], columns[other] = columns[other], columns[slot]
    part.arrange_columns(columns)
    # A blank cell at the end of a line cannot hold the cursor, for the next move.
    table.cursor = (
        table.line if table.line and any(table.line.texts[other:]) else part.header,
        other,
    )
