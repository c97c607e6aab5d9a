"""A host is a list, a block or a composite table's column that could take a new entry."""

from collections.abc import Iterator
from typing import NamedTuple

from aimms_lsp.data.batches import DataColumn
from aimms_lsp.data.knowledge import Knowledge, canonical_key
from aimms_lsp.data.reader import part_readers
from aimms_lsp.data.shapes import Shape
from aimms_lsp.editing.setting.key_lookup import Elements
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.words import unquote


class Host(NamedTuple):
    """This is a place for entries of one left side. Its section starts on line `first`."""

    first: int
    section: Section
    block: Block | None
    shape: Shape
    column: DataColumn

    @property
    def operator(self) -> str:
        return self.section.head.operator if self.section.head else ":="

    @property
    def is_empty_list(self) -> bool:
        return not self.block and self.shape.members is None

    @property
    def clears(self) -> bool:
        """Whether it takes away what earlier statements gave to its left side."""
        is_whole = self.shape.members or self.is_empty_list
        return bool(is_whole) and not self.block and self.operator == ":="

    @property
    def size(self) -> int | None:
        """How many elements its keys have, besides those of the slice, if it shows that."""
        down, across = self.shape.dimension, self.shape.column_dimension or 0
        if self.is_empty_list or (self.block and not down):
            return self.shape.expected
        return down and down + across


def slice_of(target: Reference) -> dict[int, str]:
    """The elements on a left side, by their places."""
    return {at: unquote(x.text) for at, x in enumerate(target.arguments) if x.kind != "index"}


def without_slice(target: Reference, key: Elements) -> Elements:
    if len(target.arguments) == len(target.indices):
        return key
    fixed = slice_of(target)
    return tuple(element for at, element in enumerate(key) if at not in fixed)


class Hosts:
    """These are the hosts in some sections, to be found by the entries that they could take."""

    def __init__(self, sections: list[tuple[int, Section]], knowledge: Knowledge) -> None:
        self._knowledge = knowledge
        self.of_identifier: dict[str, list[Host]] = {}
        # By identifier, then by the places that a slice fixes, then by the elements there.
        self._slices: dict[str, dict[tuple[int, ...], dict[object, list[int]]]] = {}
        for host in (host for each in sections for host in self._hosts_in(*each)):
            target = host.column.target
            name, fixed = target.identifier.lower(), slice_of(target)
            own = self.of_identifier.setdefault(name, [])
            by_elements = self._slices.setdefault(name, {}).setdefault(tuple(fixed), {})
            by_elements.setdefault(self._canonical(target, fixed), []).append(len(own))
            own.append(host)

    def _hosts_in(self, first: int, section: Section) -> Iterator[Host]:
        for reader in part_readers([(first, section)], self._knowledge):
            if shape := reader.shape:
                columns = reader.columns(shape.dimension or 1)
                own = [c for c in columns if not c.lists_members] if shape.indices else columns[:1]
                yield from (Host(first, section, reader.block, shape, column) for column in own)

    def _canonical(self, target: Reference, fixed: dict[int, str]) -> object:
        model = self._knowledge.model
        known = model.key_spellings(target.name.text) if model else ()
        spellings = tuple(known[at] if at < len(known) else None for at in fixed)
        return canonical_key(tuple(fixed.values()), spellings, self._knowledge.case_sensitive)

    def covering(self, name: str, key: Elements) -> list[Host]:
        """Those whose slice holds the key, back to the last that clears it; the last one first."""
        own, numbers = self.of_identifier.get(name, []), list[int]()
        for places, by_elements in self._slices.get(name, {}).items():
            if all(at < len(key) for at in places):
                fixed = self._canonical(own[0].column.target, {at: key[at] for at in places})
                numbers += by_elements.get(fixed, ())
        found = []
        for number in sorted(numbers, reverse=True):
            found.append(own[number])
            if own[number].clears and not self._knowledge.merges:
                break
        return found
