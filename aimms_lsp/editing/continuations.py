"""These commands split a wide DATA TABLE into `+` blocks, and join its blocks."""

from dataclasses import replace

from aimms_lsp.data.block_rows import label_parts
from aimms_lsp.editing.editable_table import EditableTable
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.remarks import RULER
from aimms_lsp.editing.render import BLANKS
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.ranges import Parts


def split(table: EditableTable) -> None:
    room = table.request.block_width - len(table.margin + BLANKS)
    pieces = [piece for part in table.parts for piece in _pieces(part.touch(), room)]
    if len(pieces) == len(table.parts):
        raise EditError(f"No block is wider than {table.request.block_width} characters")
    table.parts = pieces


def _pieces(part: EditableBlock, room: int) -> list[EditableBlock]:
    widths = [max(map(len, texts)) for texts in zip(*(x.texts for x in part.celled), strict=True)]
    groups: list[list[int]] = []
    left = 0
    for slot, needed in enumerate(widths[1:], 1):
        if left < needed + len(BLANKS):
            groups.append([0])
            left = room - widths[0]
        groups[-1].append(slot)
        left -= needed + len(BLANKS)
    return [EditableBlock(_narrowed(part, slots, slots is groups[0])) for slots in groups]


def _narrowed(part: EditableBlock, slots: list[int], is_first: bool) -> list[TableLine]:
    """The first piece keeps the comments. Each has the rulers, and its share of commented rows."""
    lines = []
    for line in part.lines:
        texts = [line.texts[slot] for slot in slots] if line.texts else []
        notes = {slots.index(at): note for at, note in line.notes.items() if at in slots}
        is_remark = line.kind is LineKind.REMARK
        if is_first:
            lines.append(replace(line, texts=texts, notes=notes))
        elif any(texts[1:]) if is_remark else texts:
            notes.pop(0, None)
            lines.append(replace(line, texts=texts, notes=notes, tail="", mark="!" * is_remark))
        elif RULER.fullmatch(line.tail):
            lines.append(line)
    return lines


def join(table: EditableTable) -> None:
    """Each comment stays with its row; one below the last row goes to the end."""
    if len(table.parts) < 2:
        raise EditError("The table has only one block")

    def key(label: str) -> Parts:
        parts = label_parts(label, None)
        return parts if table.request.linter.options.case_sensitive else ranges.fold(parts)

    names = [key(name) for part in table.parts for name in part.touch().header.texts[1:]]
    slots = {name: slot for slot, name in enumerate(dict.fromkeys(names), 1)}
    groups: dict[Parts, list[TableLine]] = {}
    last: list[TableLine] = []
    for part in table.parts:
        own = [0, *(slots[key(name)] for name in part.header.texts[1:])]
        pending: list[TableLine] = []
        for line in part.lines:
            if line.texts:
                _widen(line, own, len(slots) + 1)
            if line.is_real:
                is_row = line.kind is LineKind.ROW
                group = groups.setdefault(key(line.texts[0]) if is_row else (), [])
                group += [*pending, _merged(group.pop(), line) if group else line]
                pending = []
            elif line.texts or line.is_prose or (part is table.parts[0] and line.tail.strip()):
                pending.append(line)
        last += pending
    table.parts = [EditableBlock([line for group in groups.values() for line in group] + last)]


def _widen(line: TableLine, slots: list[int], width: int) -> None:
    texts = dict(zip(slots, line.texts, strict=True))
    line.texts = [texts.get(slot, "") for slot in range(width)]
    line.notes = {slots[at]: note for at, note in line.notes.items()}


def _merged(first: TableLine, later: TableLine) -> TableLine:
    """Where they differ in an entry, the proof refuses."""
    first.texts = [one or other for one, other in zip(first.texts, later.texts, strict=True)]
    first.tail = BLANKS.join([*later.notes.values(), *filter(None, [first.tail, later.tail])])
    return first
