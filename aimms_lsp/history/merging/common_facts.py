"""All versions and drafts of a merge are read with the same facts about their names.

Which columns of a composite table are its indices may be a guess, which the values take part in.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from aimms_lsp.data.block_rows import row_texts
from aimms_lsp.data.knowledge import Facts, Knowledge, canonical_elements, combine, section_facts
from aimms_lsp.data.reader import shape_of
from aimms_lsp.data.shapes import elements_of
from aimms_lsp.engine.linter import Linter
from aimms_lsp.history.merging.three_way import Three
from aimms_lsp.model.declarations import Model
from aimms_lsp.rules.context import Context, Options
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.sections import Block
from aimms_lsp.syntax.widening import read_block

_Key = tuple[str, ...]


class MergeLinter(Linter):
    """This linter goes by the facts that it is given, and not by those of its document."""

    def __init__(self, document: Document, context: Context) -> None:
        super().__init__(document, context.options, context.model)
        self._given = context

    def context(self) -> Context:
        return self._given


class Unproven(NamedTuple):
    """This says why the statement on that line of a version cannot be merged by entry."""

    version: int
    line: int
    reason: str


class _Composite(NamedTuple):
    """This is a composite table of one `version`. Its first `keyed` columns seem to be indices."""

    version: int
    line: int
    block: Block
    names: list[str]
    keyed: int
    certain: int


def _composites(documents: list[Document], knowledge: Knowledge) -> Iterator[_Composite]:
    for version, document in enumerate(documents):
        for line, section in document.placed_sections():
            block = next(iter(section.blocks), None)
            shape = block and block.header.composite and shape_of(section, block, knowledge)
            if block and shape and shape.indices:
                names = [column.cell.text.lower() for column in block.header.columns]
                keyed, certain = shape.dimension or 1, shape.indices.certain
                yield _Composite(version, line, block, names, keyed, certain)


def common_context(
    documents: list[Document], options: Options, model: Model | None
) -> tuple[Context, list[Unproven]]:
    """Of two guesses for a table, that with more indices holds, since it joins no two entries.

    But no guess may hide a conflict: two values for one cell would pass as two rows. Such a column
    is read as a quantity or, if other rows need it to be told apart, its tables are unproven.
    """
    facts = combine(section_facts(each) for document in documents for each in document.sections)
    tables = list(_composites(documents, Context(options, model, facts).knowledge))
    indices = {name for table in tables for name in table.names[: table.keyed]}
    indices = indices - facts.quantities | facts.indices
    certain = facts.indices.union(*(table.names[: table.certain] for table in tables))
    unproven: list[Unproven] = []
    for name in sorted(indices - certain):
        holders = [table for table in tables if name in table.names]
        later = {each for table in holders for each in table.names[table.names.index(name) :]}
        if not certain.isdisjoint(later) or not (disputed := _disputed(name, holders, options)):
            continue
        if any(_tells_rows_apart(each, tables, options) for each in later & indices):
            unproven += (_unproven(name, *each) for each in disputed.items())
        else:
            indices -= later
    others = {name for table in tables for name in table.names}
    quantities = others - indices | facts.quantities
    facts = Facts(frozenset(indices), frozenset(quantities), facts.has_relation)
    return Context(options, model, facts), unproven


def _rows(table: _Composite, name: str, options: Options) -> Iterator[tuple[_Key, str]]:
    """Each cell of that column, after the key that the columns before it make."""
    for texts in map(row_texts, read_block(table.block)):
        *keys, cells = (
            canonical_elements(elements_of(column), None, options.case_sensitive)
            for column in texts.columns[: table.names.index(name) + 1]
        )
        yield from zip(zip(*keys, strict=True), cells, strict=True)


def _tells_rows_apart(name: str, tables: list[_Composite], options: Options) -> bool:
    keys = ([key for key, _ in _rows(each, name, options)] for each in tables if name in each.names)
    return any(len(set(own)) < len(own) for own in keys)


def _disputed(name: str, holders: list[_Composite], options: Options) -> dict[_Key, _Composite]:
    """The keys for which the sides would disagree on that column, if it were a quantity."""
    # A table is known in the other versions by any name after that column.
    rows: dict[str, Three[dict[_Key, set[str]]]] = defaultdict(lambda: Three({}, {}, {}))
    places: dict[str, _Composite] = {}
    for table in holders:
        own: dict[_Key, set[str]] = defaultdict(set)
        for key, cell in _rows(table, name, options):
            own[key].add(cell)
        for later in table.names[table.names.index(name) + 1 :]:
            rows[later][table.version].update(own)
            places[later] = table
    return {
        key: places[later]
        for later, versions in rows.items()
        for key in sorted({*versions.ours, *versions.theirs})
        if _is_one_cell_disputed(Three(*(each.get(key, set()) for each in versions)))
    }


def _is_one_cell_disputed(cells: Three[set[str]]) -> bool:
    """These are the cells of the rows with one key. To add a row beside others is no dispute."""
    base, ours, theirs = cells
    if max(map(len, cells)) == 1:
        return cells.is_disputed
    return bool(base - ours - theirs and ours - base - theirs and theirs - base - ours)


def _unproven(name: str, key: _Key, table: _Composite) -> Unproven:
    column = table.block.header.name(table.names.index(name))
    reason = (
        f"the sides differ in {column} for {shorten(', '.join(key))}, which is a conflict unless "
        f"{column} is an index; if it is, name it under `indices` in the configuration"
    )
    return Unproven(table.version, table.line, reason)
