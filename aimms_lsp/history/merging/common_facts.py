"""All versions and drafts of a merge are read with the same facts about their names.

Which columns of a composite table are its indices may be a guess, which the values take part in.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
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
from aimms_lsp.syntax.sections import Block
from aimms_lsp.syntax.widening import read_block


class MergeLinter(Linter):
    """This linter goes by the facts that it is given, and not by those of its document."""

    def __init__(self, document: Document, context: Context) -> None:
        super().__init__(document, context.options, context.model)
        self._given = context

    def context(self) -> Context:
        return self._given


class _Composite(NamedTuple):
    """This is a composite table of one `version`. Its first `keyed` columns seem to be indices."""

    version: int
    block: Block
    names: list[str]
    keyed: int
    certain: int


def _composites(documents: list[Document], knowledge: Knowledge) -> Iterator[_Composite]:
    for version, document in enumerate(documents):
        for section in document.sections:
            block = next(iter(section.blocks), None)
            shape = block and block.header.composite and shape_of(section, block, knowledge)
            if block and shape and shape.indices:
                names = [column.cell.text.lower() for column in block.header.columns]
                yield _Composite(version, block, names, shape.dimension or 1, shape.indices.certain)


def common_context(documents: list[Document], options: Options, model: Model | None) -> Context:
    """Of two guesses for a table, that with more indices holds, since it joins no two entries.

    But no guess may hide a conflict: two values for one cell would pass as two rows.
    """
    facts = combine(section_facts(each) for document in documents for each in document.sections)
    tables = list(_composites(documents, Context(options, model, facts).knowledge))
    indices = {name for table in tables for name in table.names[: table.keyed]}
    indices = indices - facts.quantities | facts.indices
    for name in sorted(indices - facts.indices):
        holders = [table for table in tables if name in table.names]
        later = {each for table in holders for each in table.names[table.names.index(name) :]}
        if all(
            _may_be_quantity(each, tables, options) for each in later & indices
        ) and _is_disputed(name, holders, options):
            indices -= later
    others = {name for table in tables for name in table.names}
    quantities = others - indices | facts.quantities
    return Context(
        options, model, Facts(frozenset(indices), frozenset(quantities), facts.has_relation)
    )


def _rows(table: _Composite, name: str, options: Options) -> Iterator[tuple[Hashable, str]]:
    """Each cell of that column, after the key that the columns before it make."""
    for texts in map(row_texts, read_block(table.block)):
        *keys, cells = (
            canonical_elements(elements_of(column), None, options.case_sensitive)
            for column in texts.columns[: table.names.index(name) + 1]
        )
        yield from zip(zip(*keys, strict=True), cells, strict=True)


def _may_be_quantity(name: str, tables: list[_Composite], options: Options) -> bool:
    """It is no certain index, and no table needs it to tell its rows apart."""
    for table in (each for each in tables if name in each.names):
        if table.names.index(name) < table.certain:
            return False
        seen: set[Hashable] = set()
        for key, _ in _rows(table, name, options):
            if key in seen:
                return False
            seen.add(key)
    return True


def _is_disputed(name: str, holders: list[_Composite], options: Options) -> bool:
    """Whether the sides would disagree on a cell of that column, if it were a quantity."""
    # A table is known in the other versions by any name after that column.
    cells: dict[str, Three[dict[Hashable, str]]] = defaultdict(lambda: Three({}, {}, {}))
    for table in holders:
        rows = dict(_rows(table, name, options))
        for later in table.names[table.names.index(name) + 1 :]:
            cells[later][table.version].update(rows)
    return any(
        Three(base.get(key), ours.get(key), theirs.get(key)).is_disputed
        for base, ours, theirs in cells.values()
        for key, _ in ours.items() ^ theirs.items()
    )
