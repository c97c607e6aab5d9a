"""A digest of a run has a hash for each of its rows, and gives their entries on demand."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import compress, zip_longest
from typing import NamedTuple, TypeVar

from aimms_lsp.data.batches import filled, whole_key
from aimms_lsp.data.knowledge import Knowledge, canonical_elements, canonical_key
from aimms_lsp.data.outcome import Address, address_template
from aimms_lsp.data.reader import PartReader
from aimms_lsp.data.scalar_batches import ScalarText, scalar_at, scalar_texts
from aimms_lsp.engine.candidates import check_again
from aimms_lsp.engine.key_index import Hashed
from aimms_lsp.engine.reports import RunReport
from aimms_lsp.engine.work import Effort
from aimms_lsp.rules.base import Place
from aimms_lsp.rules.subjects import Claim
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section

T = TypeVar("T")
# By identifier: the places in an address that some table has in its header. Rows leave them open.
Shared = dict[str, frozenset[int]]

# A file of many short statements for one identifier is not read again for each keystroke.
_SHORT_RUN = 4096
_LINES: KeyedCache[list[HashedLine]] = KeyedCache()


class HashedLine(NamedTuple):
    """This is a row, item or scalar. Its values are read only if another one has its hash too."""

    hash: int
    values: Callable[[], dict[Address, str]]
    place: Callable[[Address], Place]


class AddressedColumn(NamedTuple):
    """This is a column of values, with the `address_template` of its entries.

    The places `in_header` have the elements of its `label`.
    """

    number: int
    identifier: str
    template: tuple[str | int, ...]
    in_header: frozenset[int]
    label: str

    @property
    def name(self) -> str:
        return str(self.template[0])


def addressed_columns(
    section: Section, first: RunReport, knowledge: Knowledge
) -> Iterator[AddressedColumn]:
    """Of the list or block whose first run has that report. Those with ranges are left out."""
    block, shape = section.block_of(first.run) if section.blocks else None, first.schema.shape
    places, header = shape.dimension or 0, first.run.header
    for column in PartReader(section, block, knowledge, shape=shape).columns(places):
        target, own = column.target, column.parts[places:]
        if column.lists_members or not all(isinstance(part, str) for part in own):
            continue
        is_table = header and not header.composite
        if header and is_table and (column.number < header.captions or not own):
            continue
        marked = whole_key(target, (False,) * places + (True,) * len(own))
        yield AddressedColumn(
            column.number,
            target.identifier,
            address_template(column, knowledge),
            frozenset(at for at, mark in enumerate(marked, 1) if mark is True),
            header.columns[column.number].cell.text if header and is_table else "",
        )


def _rows_part(address: Sequence[T], open_places: frozenset[int]) -> tuple[T, ...]:
    return tuple(part for at, part in enumerate(address) if at not in open_places)


class Digest(Hashed):
    """This has the hashes of a run, as the index of keys wants them. It inherits none."""

    def lines(self, wanted: set[int]) -> list[HashedLine]:
        """Those with these hashes, in the order of the text."""
        raise NotImplementedError


class RowDigest(Digest):
    """It hashes each row or item once for each group of columns that share their row part."""

    def __init__(
        self, report: RunReport, own: list[AddressedColumn], shared: Shared, effort: Effort
    ) -> None:
        self.run, self._report, self._effort = report.run, report, effort
        self._groups: dict[tuple[str | int, ...], list[AddressedColumn]] = {}
        for source in own:
            self._groups.setdefault(_rows_part(source.template, shared[source.name]), []).append(
                source
            )
        keys, count = self._keys(), len(report.hashes)
        self.hashes = array("q")
        for template in self._groups:
            self.hashes.extend(list(map(hash, filled(template, keys, count))))

    def _keys(self) -> Sequence[Sequence[str]]:
        """By place. Those of another dimension are all "", which no other statement has."""
        report, schema = self._report, self._report.schema
        dimension, texts = schema.dimension or 0, report.elements
        if not report.is_notable:
            places = zip_longest(texts[:dimension], schema.spellings[:dimension])
            return [
                canonical_elements(text.split("\n"), spell, schema.case_sensitive)
                for text, spell in places
            ]
        keys = check_again(report).keys
        return [
            [str(key[at]) if len(key) == dimension else "" for key in keys]
            for at in range(dimension)
        ]

    def lines(self, wanted: set[int]) -> list[HashedLine]:
        if self._effort.live and len(self.run.text) < _SHORT_RUN:
            return _LINES.recall(self.run, (self, wanted), partial(self._read_lines, wanted))
        return self._read_lines(wanted)

    def _read_lines(self, wanted: set[int]) -> list[HashedLine]:
        checker, count = check_again(self._report), len(self._report.hashes)
        keys, groups = self._keys(), list(self._groups.values())
        chosen = compress(range(len(self.hashes)), map(wanted.__contains__, self.hashes))
        texts_in = cache(checker.values)

        def values(row: int, columns: list[AddressedColumn]) -> dict[Address, str]:
            given = ((source.template, texts_in(source.number)[row]) for source in columns)
            return {
                tuple(
                    [part if isinstance(part, str) else keys[part][row] for part in template]
                ): text
                for template, text in given
                if text
            }

        def place(row: int, columns: list[AddressedColumn], address: Address) -> Place:
            source = next(each for each in columns if address in values(row, [each]))
            return self._place(checker.claim(row), source)

        return [
            HashedLine(self.hashes[at], partial(values, *which), partial(place, *which))
            for at in sorted(chosen, key=lambda at: checker.order(at % count))
            for which in [(at % count, groups[at // count])]
        ]

    def _place(self, claim: Claim, source: AddressedColumn) -> Place:
        value, key = claim.values[source.number], (claim.text, source.label)
        elements = ", ".join(part.removeprefix("(").removesuffix(")") for part in key if part)
        return Place(self.run, value.start, value.end, f"{source.identifier}({elements})")


class ScalarDigest(Digest):
    """It hashes each scalar assignment of a run."""

    def __init__(self, run: Run, shared: Shared, knowledge: Knowledge) -> None:
        self.run, self._knowledge = run, knowledge
        addresses = [_address(each, knowledge) for each in whole_scalars(run)]
        if any(shared.values()):
            addresses = [_rows_part(each, shared.get(each[0], frozenset())) for each in addresses]
        self.hashes = array("q", list(map(hash, addresses)))

    def lines(self, wanted: set[int]) -> list[HashedLine]:
        chosen = compress(enumerate(whole_scalars(self.run)), map(wanted.__contains__, self.hashes))
        return [
            HashedLine(
                self.hashes[at],
                {_address(each, self._knowledge): each.value}.copy,
                partial(self._place, each.start),
            )
            for at, each in chosen
        ]

    def _place(self, start: int, _: Address) -> Place:
        return name_place(self.run, scalar_at(self.run, start).target)


def whole_scalars(run: Run) -> list[ScalarText]:
    """Those that give one entry its whole value."""
    return [each for each in scalar_texts(run) if each.operator == ":=" and not each.has_indices]


def _address(scalar: ScalarText, knowledge: Knowledge) -> Address:
    name, key = (scalar.name + scalar.suffix).lower(), scalar.elements
    if not key:
        return (name,)
    spellings = knowledge.spellings(scalar.name, len(key))
    return (name, *map(str, canonical_key(key, spellings, knowledge.case_sensitive)))


def name_place(run: Run, target: Reference) -> Place:
    elements = ", ".join(argument.text for argument in target.arguments)
    reference = f"{target.identifier}({elements})" if elements else target.identifier
    return Place(run, target.name.start, target.name.end, reference)
