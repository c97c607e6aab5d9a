"""A list or a table is seen here as rows, columns and comments with keys, to be matched by."""

from collections.abc import Hashable

from aimms_lsp.data.batches import Assignment
from aimms_lsp.data.block_rows import label_parts
from aimms_lsp.data.knowledge import canonical_key
from aimms_lsp.data.reader import shape_of
from aimms_lsp.editing.editable_list import EditableList, ListItem
from aimms_lsp.editing.editable_table import EditableTable, Request
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.history.merging.drafts import Draft
from aimms_lsp.history.merging.three_way import Wording
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import LIST
from aimms_lsp.syntax.words import unquote

ROW, COLUMN = "row", "column"
# The keys of what every block or list has once.
HEADER, LABELS, OPENING, CLOSING = "header", "labels", "opening", "closing"


class _Keyed:
    """This is a list or a table of a draft, with its `rows` and `columns` as sets of keys.

    The rows of two statements can be matched if they have the same `form`.
    """

    def __init__(self, draft: Draft, first: int, section: Section) -> None:
        assert section.head
        self.draft, self.first, self.section = draft, first, section
        self._knowledge = knowledge = draft.linter.context().knowledge
        shape = shape_of(section, next(iter(section.blocks), None), knowledge)
        self._dimension = shape.dimension if shape else None
        self.form = section.head.kind, self._dimension

    def matches(self, other: "_Keyed") -> bool:
        return self.form == other.form or (
            self.form[0] == other.form[0] and not (self.form[1] and other.form[1])
        )

    def _key(self, kind: str, label: str, dimension: int | None) -> Hashable:
        parts = label_parts(label, dimension)
        return kind, canonical_key(parts, (), self._knowledge.case_sensitive)


class KeyedList(_Keyed):
    """This is a list with a key for each item, and for each line without one."""

    def __init__(self, draft: Draft, first: int, section: Section) -> None:
        super().__init__(draft, first, section)
        self.list = EditableList(section, first)
        self.keys = [OPENING, *map(self._item_key, self.list.items[1:-1]), CLOSING]
        self.names = set(self.keys)

    def _item_key(self, item: ListItem) -> Hashable:
        return self._key(ROW, item.key, self._dimension) if item.key else Wording.of(item.after)

    def holders(self, cell: Assignment) -> list[Hashable]:
        return [self._item_key(self.list.starting_at[Position(cell.line, cell.column)])]


class KeyedTable(_Keyed):
    """This is a table with a key for each line and each column of each block."""

    def __init__(self, draft: Draft, first: int, section: Section) -> None:
        super().__init__(draft, first, section)
        start = Position(first, 0)
        self.table = EditableTable(Request(draft.linter, start, start), section, first)
        self.columns = {part: self._column_keys(part) for part in self.table.parts if part.block}
        self.lines = {part: self._line_keys(part) for part in self.columns}
        self.names = {key for own in (*self.lines.values(), *self.columns.values()) for key in own}
        pairs = ((part, zip(part.lines, keys, strict=True)) for part, keys in self.lines.items())
        self._by_origin = {line.origin: (key, part) for part, own in pairs for line, key in own}

    def _column_keys(self, part: EditableBlock) -> list[Hashable]:
        names = part.header.texts
        if self.table.composite:
            return [(COLUMN, "".join(name.lower().split())) for name in names]
        return [LABELS, *(self._key(COLUMN, name, None) for name in names[1:])]

    def _line_keys(self, part: EditableBlock) -> list[Hashable]:
        old, count = self.draft.linter.document.lines(), self._dimension or 1
        # The index columns of a composite table count in the order of their names.
        slots = (
            sorted(range(count), key=part.header.texts.__getitem__) if self.table.composite else []
        )

        def key(line: TableLine) -> Hashable:
            if line.kind is LineKind.ROW and slots:
                elements = tuple(unquote(line.texts[slot]) for slot in slots)
                return ROW, canonical_key(elements, (), self._knowledge.case_sensitive)
            if line.kind is LineKind.ROW:
                return self._key(ROW, line.texts[0], self._dimension)
            return HEADER if line.kind is LineKind.HEADER else Wording.of(old[line.origin or 0])

        return list(map(key, part.lines))

    def holders(self, cell: Assignment) -> list[Hashable]:
        """The keys of a cell's row and column."""
        row, part = self._by_origin[cell.line]
        assert part.block
        return [row, self.columns[part][cell.column - len(part.block.header.columns)]]


Keyed = KeyedList | KeyedTable


def keyed_statement(draft: Draft, key: Hashable) -> Keyed | None:
    """None unless that chunk of the draft holds one list or table."""
    if len(sections := draft.sections.get(key, [])) != 1:
        return None
    first, section = sections[0]
    if section.head and section.head.kind == LIST:
        return KeyedList(draft, first, section)
    return KeyedTable(draft, first, section) if section.blocks else None
