"""The statements of some identifiers are held open here while their entries are being set."""

from collections.abc import Iterator
from functools import cached_property

from aimms_lsp.data.batches import DataColumn
from aimms_lsp.data.outcome import Outcome
from aimms_lsp.data.reader import identifiers, shape_of
from aimms_lsp.data.scalar_batches import scalar_at, scalar_texts
from aimms_lsp.editing.editable_list import EditableList
from aimms_lsp.editing.editable_table import EditableTable, Request, refuse_if_in_doubt
from aimms_lsp.editing.proof import Intent
from aimms_lsp.editing.setting import splices
from aimms_lsp.editing.setting.hosts import Host, without_slice
from aimms_lsp.editing.setting.in_lists import ListEntries
from aimms_lsp.editing.setting.in_tables import BlockEntries
from aimms_lsp.editing.setting.key_lookup import Elements, index_spellings
from aimms_lsp.editing.setting.new_statements import NewLeftSide, scalar_value, statement_lines
from aimms_lsp.editing.setting.splices import Replacement
from aimms_lsp.editing.table_lines import EditableBlock
from aimms_lsp.engine.linter import Linter
from aimms_lsp.source.lines import LineEdit, Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import COMMENT
from aimms_lsp.syntax.nodes import Reference, Scalar
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

_SEMICOLON = lazy(rf"(?:(?>(?:\s|{COMMENT})*);)?")


class OpenStatements:
    """These are the `sections` that assign to the `names`, each opened when it is first changed.

    What else the edits do, such as moving a remark with its column, is stated in the `intent`.
    """

    def __init__(
        self,
        linter: Linter,
        sections: list[tuple[int, Section]],
        outcome: Outcome,
        intent: Intent,
        names: set[str],
    ) -> None:
        self._linter, self._outcome, self._intent = linter, outcome, intent
        self._knowledge, self._lines = outcome.knowledge, linter.document.lines()
        self._names = names
        self._firsts = {section: first for first, section in sections}
        self._tables: dict[Section, EditableTable] = {}
        self._blocks: dict[Block, BlockEntries] = {}
        self._lists: dict[Section, ListEntries] = {}
        self._dropped_columns: dict[EditableBlock, set[int]] = {}
        self._splices: list[Replacement] = []
        self._new: dict[NewLeftSide, dict[Elements, str]] = {}
        # By identifier: the left side of each of its statements, and the lines of that.
        self._statements: dict[str, list[tuple[Reference, range]]] = {}
        for target, span in (each for section in self._firsts for each in self._targets(section)):
            if target.identifier.lower() in names:
                self._statements.setdefault(target.identifier.lower(), []).append((target, span))
        refuse_if_in_doubt(linter, *(span for own in self._statements.values() for _, span in own))

    def _scalars(self, section: Section) -> Iterator[tuple[Scalar, Run, int]]:
        for run in section.runs:
            line = self._firsts[section] + section.lines[run]
            for each in scalar_texts(run):
                if (each.name + each.suffix).lower() in self._names:
                    yield scalar_at(run, each.start), run, line

    def _targets(self, section: Section) -> Iterator[tuple[Reference, range]]:
        if not section.head:
            for scalar, run, line in self._scalars(section):
                start, end = _extent(scalar, run, line)
                yield scalar.target, range(start.line, end.line + 1)
            return
        columns = (column.reference for block in section.blocks for column in block.header.columns)
        span = section.span(self._firsts[section])
        yield from ((target, span) for target in (section.head.target, *columns) if target)

    def last_target(self, name: str) -> Reference | None:
        return self._statements[name][-1][0] if name in self._statements else None

    def is_first(self, host: Host) -> bool:
        """Whether no statement before it assigns to its identifier."""
        return self._statements[host.column.target.identifier.lower()][0][0] is host.column.target

    def _table(self, section: Section) -> EditableTable:
        if section not in self._tables:
            start = Position(self._firsts[section], 0)
            request = Request(self._linter, start, start)
            self._tables[section] = EditableTable(request, section, start.line, self._intent)
        return self._tables[section]

    def _block(self, section: Section, block: Block, column: DataColumn) -> BlockEntries:
        if block not in self._blocks:
            table, shape = self._table(section), shape_of(section, block, self._knowledge)
            assert shape
            part = table.parts[section.blocks.index(block)]
            self._blocks[block] = BlockEntries(table, part, shape, column, self._knowledge)
        return self._blocks[block]

    def _list(self, section: Section, target: Reference, size: int) -> ListEntries:
        if section not in self._lists:
            shape, knowledge = shape_of(section, None, self._knowledge), self._knowledge
            items = EditableList(section, self._firsts[section])
            dimension = shape.dimension if shape and shape.dimension and items.members else size
            spellings = index_spellings(target, size, knowledge)
            self._lists[section] = ListEntries(items, dimension, spellings, knowledge)
        return self._lists[section]

    def is_nested(self, host: Host) -> bool:
        return not host.block and self._list(host.section, host.column.target, 1).is_nested

    def cost(self, host: Host, key: Elements) -> int:
        """An item of a list costs as much as a row."""
        if not host.block:
            return 1
        own = without_slice(host.column.target, key)
        return self._block(host.section, host.block, host.column).cost(host.column, own)

    def add(self, host: Host, key: Elements, text: str) -> None:
        own = without_slice(host.column.target, key)
        if host.block:
            self._block(host.section, host.block, host.column).add(host.column, own, text)
        else:
            self._list(host.section, host.column.target, len(own)).set(own, text)

    def add_statement(self, left: NewLeftSide, key: Elements, text: str) -> None:
        self._new.setdefault(left, {})[key] = text

    def rewrite(self, serial: int, key: Elements, text: str, prunes: bool = False) -> str:
        """Gives a cell of the outcome another text, or none. Returns that as it is written."""
        batch, row, at = self._outcome.cell(serial)
        section, column = batch.section, batch.columns[at]
        own = without_slice(column.target, key)
        if block := section.block_of(batch.run):
            entries = self._block(section, block, column)
            entries.rewrite(batch.lines[row], column, own, text, prunes)
        elif section.head:
            self._list(section, column.target, len(own)).rewrite(batch.positions[row], own, text)
        else:
            scalar, run, line = batch.node(row), batch.run, batch.first_line
            assert isinstance(scalar, Scalar)
            if text := text and scalar_value(text):
                ends = run.position(scalar.value.start, line), run.position(scalar.end, line)
                self._splices.append(Replacement(*ends, text))
            else:
                self._splices.append(splices.erasing(self._lines, *_extent(scalar, run, line)))
        return text

    def drop(self, names: set[str]) -> None:
        """Takes away all statements, and columns of composite tables, for these identifiers."""
        for section, first in self._firsts.items() if names else ():
            if not section.head:
                self._splices += (
                    splices.erasing(self._lines, *_extent(*each))
                    for each in self._scalars(section)
                    if each[0].target.identifier.lower() in names
                )
            elif not names.isdisjoint(identifiers(section)):
                self._intent.old.add(section.span(first))
                if section.head.target or not self._drop_columns(section, names):
                    self._erase(section)

    def _drop_columns(self, section: Section, names: set[str]) -> bool:
        """False if no quantity would be left."""
        block, shape = section.blocks[0], shape_of(section, section.blocks[0], self._knowledge)
        targets = [column.reference for column in block.header.columns]
        gone = {at for at, x in enumerate(targets) if x and x.identifier.lower() in names}
        if len(targets) - len(gone) <= ((shape and shape.dimension) or 1):
            return False
        self._dropped_columns[self._table(section).parts[0].touch()] = gone
        return True

    def _erase(self, section: Section) -> None:
        start, end, _ = splices.of_section(section, self._firsts[section], "")
        self._splices.append(splices.erasing(self._lines, start, end))

    @cached_property
    def _other_splices(self) -> list[Replacement]:
        """Carries out all that was gathered, and gives the changes outside the tables."""
        for block in self._blocks.values():
            block.finish()
        for part, gone in self._dropped_columns.items():
            part.arrange_columns([x for x in enumerate(part.header.texts) if x[0] not in gone])
        for section, entries in self._lists.items():
            if entries.changes:
                text = entries.text()
                if entries.list.members or self._may_be_empty(section):
                    self._splices.append(splices.of_section(section, self._firsts[section], text))
                else:
                    self._erase(section)
        return [*self._splices, *self._new_statements()]

    def _may_be_empty(self, section: Section) -> bool:
        """A list without items empties its identifier, as a list of values did not."""
        assert section.head
        target, shape = section.target, shape_of(section, None, self._knowledge)
        is_first = target and self._statements[target.identifier.lower()][0][0] is target
        return bool(is_first or (shape and shape.members) or section.head.operator != ":=")

    def _new_statements(self) -> Iterator[Replacement]:
        """Each follows the last statement for its identifier, or else all others."""
        lines, placed = self._lines, dict[int, list[str]]()
        end = len(lines) - (not lines[-1].strip())
        for left, entries in self._new.items():
            own = self._statements.get(left.identifier.lower())
            placed.setdefault(own[-1][1].stop if own else end, []).extend(
                statement_lines(left, entries)
            )
        sections = self._linter.document.sections
        for line, new in placed.items():
            is_last = sections and not any(map(str.strip, lines[line:]))
            if is_last and splices.lacks_semicolon(sections[-1].text):
                new.insert(0, ";")
            yield splices.of_lines(lines, LineEdit(line, line, new))

    def edits(self, least_change: bool) -> list[LineEdit]:
        found = list(self._other_splices)
        for table in self._tables.values():
            found += (splices.of_lines(self._lines, edit) for edit in table.edits(least_change))
        return splices.as_line_edits(self._lines, found)


def _extent(scalar: Scalar, run: Run, line: int) -> tuple[Position, Position]:
    """Where a scalar statement starts, and where its `;` ends. The run starts on `line`."""
    semicolon = _SEMICOLON.match(run.text, scalar.end)
    assert semicolon
    return run.position(scalar.start, line), run.position(semicolon.end(), line)
