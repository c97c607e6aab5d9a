"""The shape of a list or a block says how the elements of its labels make up an entry's key."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from aimms_lsp.data.block_rows import row_texts
from aimms_lsp.data.inference import IndexColumns, infer_index_columns
from aimms_lsp.data.knowledge import INDEX, INDEX_SET, Declared, Knowledge, canonical_elements
from aimms_lsp.data.samples import Sample, table_sample
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import SET, Head, Header, Reference, Sizes
from aimms_lsp.syntax.sections import Block, size_of
from aimms_lsp.syntax.widening import read_block
from aimms_lsp.syntax.words import unquote

_KEY_LENGTH: KeyedCache[int] = KeyedCache()


class Shape(NamedTuple):
    """A row or item has a key of `dimension` elements, and a column one of `column_dimension`.

    `expected` is what the left side asks of both together. `members` says whether the items have no
    values, or the cells are stars. A list `is_wrong_kind` if the model says the opposite. Only a
    composite table has `indices`.
    """

    dimension: int | None
    column_dimension: int | None = None
    indices: IndexColumns | None = None
    members: bool | None = None
    expected: int | None = None
    is_wrong_kind: bool = False

    def with_key_of(self, count: int) -> Shape:
        """A composite table, with so many columns taken for its indices."""
        indices = self.indices and self.indices._replace(likely=count)
        return self._replace(dimension=count, indices=indices)


def mostly(text: str, texts: list[str]) -> bool | None:
    """Whether most of the texts are that one; at a tie, whether the first is."""
    twice = texts.count(text) * 2
    return None if not texts else texts[0] == text if twice == len(texts) else twice > len(texts)


def list_shape(head: Head, declared: Declared, sample: Sample) -> Shape:
    sizes, texts = sample
    values, members, takes = list(filter(None, texts)), mostly("", texts), declared.takes
    wants_values = takes not in (None, SET) or bool(head.target and head.target.indices and values)
    if wants_values and values:
        members = False
    is_nested = any(value[-1] == "}" for value in values)
    is_wrong_kind = bool(takes and texts) and not is_nested and bool(members) == wants_values
    is_open = is_wrong_kind or (is_nested and declared.declaration is not None)
    expected = None if is_open else _expected(head, declared, members)
    return Shape(_key_dimension(sizes, expected), None, None, members, expected, is_wrong_kind)


def table_shape(head: Head, declared: Declared, block: Block, stars: bool | None) -> Shape:
    """`stars` says whether the table's first block holds mostly those."""
    header, expected = block.header, _expected(head, declared, stars)
    keys = (column.key for column in header.columns[header.captions :])
    columns = [(len(key.parts), len(key.split_parts)) for key in keys if key]
    rows, usual = table_sample(block).sizes, _key_dimension(columns, None)
    if expected is not None and usual is not None:
        others = (n for pair in dict.fromkeys(columns) for n in pair[::-1])
        for count in chain([usual], others):
            if expected - count in chain.from_iterable(rows):
                return Shape(expected - count, count, None, stars, expected)
    return Shape(_key_dimension(rows, None), usual, None, stars, expected)


def _expected(head: Head, declared: Declared, members: bool | None) -> int | None:
    if declared.sets is not None:
        return len(declared.sets)
    if declared.declaration or declared.expressions or not head.target or not head.target.arguments:
        return None
    # The members of an indexed set add a dimension that its left side does not show.
    return len(head.target.indices) if not members else None


def _key_dimension(sizes: list[Sizes], expected: int | None) -> int | None:
    """The expected dimension if any key has it, else the one that most keys can have."""
    if not sizes or (expected is not None and expected in chain.from_iterable(sizes)):
        return expected
    if sizes.count(sizes[0]) == len(sizes):
        return sizes[0][0]
    return Counter(n for pair in sizes for n in dict.fromkeys(pair)).most_common(1)[0][0]


class MisplacedIndex(NamedTuple):
    """This column of a composite table is an index, but stands right of the first quantity."""

    column: int
    first_quantity: int
    is_certain: bool


def composite_shape(
    header: Header, sample: list[list[str]], knowledge: Knowledge
) -> tuple[Shape, list[MisplacedIndex]]:
    """It goes by the header and the first rows. Only all rows can tell the `key_length`."""
    references = [column.reference for column in header.columns if column.reference]
    known, facts = _roles(references, knowledge, sample), knowledge.facts
    names = [reference.name.text.lower() for reference in references]
    roles = list(known)
    for at, name in enumerate(names):
        if known[at] is None and (name in facts.indices or name in facts.quantities):
            roles[at] = name in facts.indices
    first = next((at for at, role in enumerate(known) if role is False), len(known))
    late = [
        MisplacedIndex(n, first, bool(known[n])) for n in range(first + 1, len(roles)) if roles[n]
    ]
    if late:
        # No prefix of the columns is the key, so repeats are not looked for.
        indices = IndexColumns(max(first, 1), max(first, 1), 0)
    elif exact := _declared_count(references, known, first, knowledge):
        indices = IndexColumns(exact, exact, exact)
    else:
        indices = infer_index_columns(references, roles, sample)
    return Shape(indices.likely, None, indices), late


def _roles(
    references: list[Reference], knowledge: Knowledge, sample: Sequence[Sequence[str]]
) -> list[bool | None]:
    """True for an index, False for a quantity, by the model or else the header itself."""
    own = {index.text.lower() for reference in references for index in reference.indices}
    roles: list[bool | None] = []
    for at, reference in enumerate(references):
        name = reference.name.text.lower()
        role = knowledge.model.role(name) if knowledge.model else None
        if not reference.is_bare:
            roles.append(False)
        elif role == INDEX_SET:
            in_place = at < len(references) - 1 and False not in roles
            roles.append(at == 0 or (in_place and "*" not in sample[at] and any(sample[at])))
        elif role:
            roles.append(role == INDEX)
        else:
            roles.append(True if name in own or name in knowledge.indices else None)
    return roles


def _declared_count(
    references: list[Reference], known: list[bool | None], first_quantity: int, knowledge: Knowledge
) -> int | None:
    if all(known[:first_quantity]):
        return first_quantity or 1
    if not knowledge.model or first_quantity == len(references):
        return None
    quantity = references[first_quantity]
    count = knowledge.model.arity(quantity.name.text) if quantity.is_bare else 0
    return count if 0 < count <= first_quantity and not any(known[count:first_quantity]) else None


def key_length(block: Block, indices: IndexColumns, case_sensitive: bool) -> int:
    """The number of index columns: more than was guessed, if the keys would repeat too often."""
    if indices.likely >= indices.most:
        return indices.likely

    def count() -> int:
        repeats = _repeats(block, range(indices.likely, indices.most + 1), case_sensitive)
        tolerated = max(sum(map(size_of, block.runs)) // 50, 1) + repeats[indices.most]
        return next(length for length, number in repeats.items() if number <= tolerated)

    return _KEY_LENGTH.recall(block.runs[0], (block.runs, indices, case_sensitive), count)


def _repeats(block: Block, lengths: range, case_sensitive: bool) -> dict[int, int]:
    """For each length of the key: how many rows repeat the key of an earlier one."""
    seen: dict[int, set[int]] = {length: set() for length in lengths}
    rows = dict.fromkeys(lengths, 0)
    for texts in map(row_texts, read_block(block)):
        columns = texts.columns[: lengths[-1]]
        keys = [canonical_elements(elements_of(each), None, case_sensitive) for each in columns]
        for length in lengths:
            whole = list(filter(all, zip(*keys[:length], strict=True)))
            seen[length].update(map(hash, whole))
            rows[length] += len(whole)
    return {length: rows[length] - len(seen[length]) for length in lengths}


def elements_of(cells: list[str]) -> list[str]:
    """The cells of an index column, without their quotes."""
    joined = "".join(cells)
    if "'" not in joined and '"' not in joined:
        return cells
    return list(map({cell: unquote(cell) for cell in set(cells)}.__getitem__, cells))
