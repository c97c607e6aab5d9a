"""The elements that are known for a place in a key, from the model and the rest of the file."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import islice

from aimms_lsp.data.batches import Assignment
from aimms_lsp.data.block_rows import label_parts, row_texts
from aimms_lsp.data.knowledge import first_item
from aimms_lsp.data.reader import read_batches
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.schema import Schema
from aimms_lsp.model.constants import given_members, listed_members
from aimms_lsp.model.declarations import Declaration
from aimms_lsp.model.targets import resolve
from aimms_lsp.syntax.caches import Cache, KeyedCache
from aimms_lsp.syntax.nodes import ELEMENT, Reference
from aimms_lsp.syntax.ranges import Part, Parts
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.statements import LIST
from aimms_lsp.syntax.widening import read_run
from aimms_lsp.syntax.words import unquote, value_kind

# Only the start of each statement is consulted, so that completion costs the same in any file.
_SAMPLED_BLOCKS = 6
_SAMPLED_ITEMS = 2000

# A set of the model, the name of an index, or failing both a place in one identifier.
Domain = Hashable
_MEMBERS: Cache[frozenset[str]] = Cache()
_COLUMNS: Cache[list[list[str]]] = Cache()
_SEEN: KeyedCache[set[str]] = KeyedCache()


def index_domain(linter: Linter, name: str) -> Domain:
    model = linter.model
    return (model and model.range_set(model.find(name))) or name.lower()


def key_domain(linter: Linter, target: Reference, place: int) -> Domain:
    sets = resolve(target, linter.model).sets or ()
    if place < len(sets) and sets[place]:
        return sets[place]
    if place < len(target.indices):
        return index_domain(linter, target.indices[place].text)
    return target.identifier.lower(), place


def value_domain(linter: Linter, target: Reference) -> Domain:
    return (linter.model and linter.model.range_set(linter.model.find(target.name.text))) or (
        target.identifier.lower(),
        "value",
    )


def _columns(block: Block) -> Iterator[list[list[str]]]:
    """Those of the first rows, run by run."""
    rows = 0
    for run in block.runs:
        columns = _COLUMNS.get(run) or _COLUMNS.put(run, row_texts(read_run(block, run)).columns)
        yield [column[: _SAMPLED_ITEMS - rows] for column in columns]
        if (rows := rows + run.size) >= _SAMPLED_ITEMS:
            break


def _texts(block: Block, slot: int) -> set[str]:
    """Those in one column of the first rows, numbered as in a grid."""
    return {text for columns in _columns(block) for text in columns[slot] if text}


def _named(texts: Iterable[str]) -> Iterator[Part]:
    """The values that are elements."""
    return (unquote(text) for text in texts if value_kind(text) == ELEMENT)


def _in_composite(linter: Linter, block: Block, schema: Schema, domain: Domain) -> Iterator[Part]:
    for at, (cell, _, reference) in enumerate(block.header.columns):
        if at < (schema.dimension or 0):
            yield from map(
                unquote, _texts(block, at) if index_domain(linter, cell.text) == domain else ()
            )
        elif reference and value_domain(linter, reference) == domain:
            yield from _named(_texts(block, at))


def _in_keys(
    linter: Linter, target: Reference, keys: Iterable[Parts], places: range, domain: Domain
) -> Iterator[Part]:
    wanted = [at - places.start for at in places if key_domain(linter, target, at) == domain]
    return (key[at] for key in (keys if wanted else ()) for at in wanted if at < len(key))


def _in_table(
    linter: Linter, target: Reference, block: Block, schema: Schema, domain: Domain
) -> Iterator[Part]:
    def labels() -> Iterator[Parts]:
        yield from (label_parts(text, schema.dimension) for text in _texts(block, 0))

    rows, columns = schema.dimension or 1, block.header.columns[block.header.captions :]
    keys = (column.key.parts_for(schema.column_dimension) for column in columns if column.key)
    yield from _in_keys(linter, target, labels(), range(rows), domain)
    yield from _in_keys(
        linter, target, keys, range(rows, rows + (schema.column_dimension or 1)), domain
    )
    if value_domain(linter, target) == domain:
        grids = _columns(block)
        yield from _named(
            {text for grid in grids for column in grid[1:] for text in column if text}
        )


def _in_list(
    linter: Linter, target: Reference, section: Section, schema: Schema, domain: Domain
) -> Iterator[Part]:
    def given() -> Iterator[Assignment]:
        batches = read_batches([(0, section)], linter.context().knowledge)
        yield from islice((each for b in batches for each in b.assignments()), _SAMPLED_ITEMS)

    keys = (each.parts for each in given())
    yield from _in_keys(linter, target, keys, range(schema.dimension or 1), domain)
    if value_domain(linter, target) == domain:
        yield from _named(each.text for each in given() if each.text)


def _seen_in(linter: Linter, section: Section, domain: Domain) -> set[str]:
    target = section.head and section.head.target
    parts: list[Part] = []
    for block in [*section.blocks[:_SAMPLED_BLOCKS], None]:
        schema = linter.schema(section, block)
        if schema and block and block.header.composite:
            parts += _in_composite(linter, block, schema, domain)
        elif schema and target and block:
            parts += _in_table(linter, target, block, schema, domain)
        elif schema and target:
            parts += _in_list(linter, target, section, schema, domain)
    return {part for part in parts if isinstance(part, str) and part}


def _file_sets(linter: Linter) -> Iterable[tuple[str, frozenset[str]]]:
    """The name and the members of each set that the file lists."""
    for section in linter.document.sections:
        target = section.head.target if section.head and section.head.kind == LIST else None
        if target and first_item(section)[0]:
            yield target.name.text, _MEMBERS.recall(section, partial(listed_members, section))


def elements(linter: Linter, domain: Domain, typed: str) -> set[str]:
    found: set[str] = set()
    for section in linter.document.sections:
        if section.head:
            found |= _SEEN.recall(
                section, linter, partial(_seen_in, linter, section, domain), domain
            )
    # The word being typed is in the file too.
    found.discard(typed)
    if isinstance(domain, Declaration) and (model := linter.model):
        lineage = model.lineage(domain)
        listed = (members for name, members in _file_sets(linter) if model.certain(name) in lineage)
        return found.union(*map(given_members, lineage), *listed)
    # Nothing says which set an index belongs to: take those that share an element with it.
    lowered = set(map(str.lower, found))
    sets = [members for _, members in _file_sets(linter)]
    fitting = [members for members in sets if not lowered.isdisjoint(map(str.lower, members))]
    is_value = isinstance(domain, tuple) and domain[1] == "value"
    return found.union(*(fitting or ([] if is_value or found else sets)))
