"""A list or a table is seen here as rows, columns and comments with keys, to be matched by."""

from collections.abc import Hashable, Iterable, Iterator

from aimms_lsp.data.batches import Assignment
from aimms_lsp.data.knowledge import canonical_key
from aimms_lsp.data.reader import shape_of
from aimms_lsp.editing.editable_list import EditableList
from aimms_lsp.editing.editable_table import EditableTable, Request
from aimms_lsp.editing.setting.key_lookup import keys_of
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.history.merging.drafts import Draft
from aimms_lsp.history.merging.three_way import Wording
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.ranges import Parts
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

    def _keys(self, kind: str, keys: Iterable[Parts]) -> Iterator[Hashable]:
        return ((kind, canonical_key(key, (), self._knowledge.case_sensitive)) for key in keys)


class KeyedList(_Keyed):
    """This is a list with a key for each item, and for each line without one."""

    def __init__(self, draft: Draft, first: int, section: Section) -> None:
        super().__init__(draft, first, section)
        self.list = EditableList(section, first)
        items = self.list.items[1:-1]
        rows = self._keys(ROW, keys_of([x.key for x in items if x.key], self._dimension))
        self._by_item = {x: next(rows) if x.key else Wording.of(x.after) for x in items}
        self.keys = [OPENING, *self._by_item.values(), CLOSING]
        self.names = set(self.keys)

    def holders(self, cell: Assignment) -> list[Hashable]:
        return [self._by_item[self.list.starting_at[Position(cell.line, cell.column)]]]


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
        return [LABELS, *self._keys(COLUMN, keys_of(names[1:], None))]

    def _line_keys(self, part: EditableBlock) -> list[Hashable]:
        old, count = self.draft.linter.document.lines(), self._dimension or 1
        if self.table.composite:
            # Its index columns count in the order of their names.
            slots = sorted(range(count), key=part.header.texts.__getitem__)
            rows = self._keys(ROW, (tuple(unquote(x.texts[at]) for at in slots) for x in part.rows))
        else:
            rows = self._keys(ROW, keys_of([x.texts[0] for x in part.rows], self._dimension))

        def key(line: TableLine) -> Hashable:
            if line.kind is LineKind.ROW:
                return next(rows)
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
