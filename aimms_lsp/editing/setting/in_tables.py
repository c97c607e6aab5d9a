"""This sets entries in one block of a DATA TABLE or a composite table."""

from collections import defaultdict
from typing import NamedTuple

from aimms_lsp.data.batches import DataColumn
from aimms_lsp.data.block_rows import label_parts
from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.data.shapes import Shape
from aimms_lsp.editing.editable_table import EditableTable
from aimms_lsp.editing.rearranging import comment_lines, end_of_rows
from aimms_lsp.editing.setting.key_lookup import (
    Elements,
    Labels,
    index_spellings,
    keys_of,
    spelt_key,
)
from aimms_lsp.editing.table_lines import EditableBlock, LineKind, TableLine
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.words import unquote


class _Cell(NamedTuple):
    """This is a text for a cell. The keys say which members of its row and its column it is for."""

    row: int
    row_key: Elements
    slot: int
    column_key: Elements
    text: str
    prunes: bool = False


class BlockEntries:
    """This gathers what is to be set in a block, and `finish` then changes its lines.

    A `key` has an element for each index of the `column`'s left side.
    """

    def __init__(
        self,
        table: EditableTable,
        block: EditableBlock,
        shape: Shape,
        column: DataColumn,
        knowledge: Knowledge,
    ) -> None:
        assert block.block
        self._table, self._block, self._down = table, block, shape.dimension or 1
        header, across = block.header.texts, shape.column_dimension
        self._hidden = len(block.block.header.columns) - len(header)
        self._lines = block.rows
        self._old_rows = {line.origin: at for at, line in enumerate(self._lines)}
        spellings = index_spellings(column.target, self._down + (across or 0), knowledge)
        keys: list[Parts]
        if table.composite:
            keys = [tuple(map(unquote, line.texts[: self._down])) for line in self._lines]
            places = [column.parts.index(at) for at in range(len(spellings))]
            spellings = tuple(spellings[place] for place in places)
        else:
            keys = keys_of([line.texts[0] for line in self._lines], shape.dimension)
        self._rows = Labels(keys, spellings[: self._down], knowledge)
        names = [
            () if table.composite or not at else label_parts(name, across)
            for at, name in enumerate(header)
        ]
        self._columns = Labels(names, spellings[self._down :], knowledge)
        self._cells: list[_Cell] = []

    def _keys(self, column: DataColumn, key: Elements) -> tuple[Elements, Elements]:
        """Those of the row and of the column."""
        if self._table.composite:
            return tuple(key[column.parts.index(at)] for at in range(self._down)), ()
        return key[: self._down], key[self._down :]

    def _slot(self, column: DataColumn, key: Elements) -> int | None:
        return column.number if self._table.composite else self._columns.find(key)

    def cost(self, column: DataColumn, key: Elements) -> int:
        """What a new entry takes: a column takes more text than a row, and a blank cell none."""
        row_key, column_key = self._keys(column, key)
        return (self._rows.find(row_key) is None) + 2 * (self._slot(column, column_key) is None)

    def add(self, column: DataColumn, key: Elements, text: str) -> None:
        row_key, column_key = self._keys(column, key)
        row, slot = self._rows.find(row_key), self._slot(column, column_key)
        row = self._rows.add(row_key) if row is None else row
        slot = self._columns.add(column_key) if slot is None else slot
        self._cells.append(_Cell(row, row_key, slot, column_key, text))

    def rewrite(
        self, line: int, column: DataColumn, key: Elements, text: str, prunes: bool
    ) -> None:
        """Gives the cell on that line another text, or none."""
        row_key, column_key = self._keys(column, key)
        slot = column.number - self._hidden
        self._cells.append(_Cell(self._old_rows[line], row_key, slot, column_key, text, prunes))

    def finish(self) -> None:
        if not self._cells:
            return
        self._block.touch(moves_columns=False)
        slots, lines = self._arrange_columns(), self._arrange_rows()
        pruned = set()
        for cell in self._cells:
            line = lines[cell.row, self._rows.canonical(cell.row_key)]
            line.texts[slots[cell.slot, self._columns.canonical(cell.column_key)]] = cell.text
            pruned.update([line] * cell.prunes)
        first = self._down if self._table.composite else 1
        if gone := {line for line in pruned if not any(line.texts[first:])}:
            self._block.lines = [
                each
                for line in self._block.lines
                for each in (comment_lines(self._table, line) if line in gone else [line])
            ]

    def _arrange_columns(self) -> dict[tuple[int, Parts], int]:
        """Adds the new columns, and cuts those with ranges. Gives the slot for each old one."""
        wanted = defaultdict(list)
        for cell in self._cells:
            wanted[cell.slot].append(cell.column_key)
        header, slots = self._block.header.texts, {}
        columns: list[tuple[int | None, str]] = []
        for slot, whole in enumerate(self._columns.keys):
            for key in self._columns.cut(slot, wanted[slot]) if slot in wanted else [whole]:
                slots[slot, self._columns.canonical(key)] = len(columns)
                is_old = slot < len(header)
                name = header[slot] if is_old and key is whole else spelt_key(key)
                columns.append((slot if is_old else None, name))
        if [name for _, name in columns] != header:
            self._block.arrange_columns(columns)
        return slots

    def _arrange_rows(self) -> dict[tuple[int, Parts], TableLine]:
        """Adds the new rows, and cuts those with ranges. Gives the line for each old one."""
        wanted = defaultdict(list)
        for cell in self._cells:
            wanted[cell.row].append(cell.row_key)
        lines, more, new = {}, defaultdict(list), []
        for row, keys in wanted.items():
            for at, key in enumerate(self._rows.cut(row, keys)):
                if row >= len(self._lines):
                    new.append(line := self._new_row(key))
                elif at:
                    old = self._lines[row]
                    more[old].append(line := TableLine(LineKind.ROW, list(old.texts)))
                else:
                    line = self._lines[row]
                if key is not self._rows.keys[row]:
                    line.texts[0] = spelt_key(key)
                lines[row, self._rows.canonical(key)] = line
        block = self._block
        block.lines = [each for line in block.lines for each in (line, *more.get(line, ()))]
        end = end_of_rows(block)
        block.lines[end:end] = new
        return lines

    def _new_row(self, key: Parts) -> TableLine:
        labels = [spelt_key((part,)) for part in key] if self._table.composite else [spelt_key(key)]
        return TableLine(LineKind.ROW, labels + [""] * (len(self._block.slots) - len(labels)))
