"""A list or a block is read with all that is known of it, and its labels are cut into keys."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from aimms_lsp.data.block_rows import label_parts
from aimms_lsp.data.knowledge import Knowledge
from aimms_lsp.data.shapes import Shape
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.labels import read_keys
from aimms_lsp.syntax.nodes import ELEMENT, Reference
from aimms_lsp.syntax.ranges import Part, Parts
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section


class EvenKeys(NamedTuple):
    """These neighbouring rows have keys of one length, which are given by place."""

    rows: slice
    keys: Sequence[Sequence[Part]]
    has_ranges: bool = False


def even_keys(keys: Sequence[Parts]) -> Iterator[EvenKeys]:
    """Keys with ranges, and keys of another length, stand apart from their neighbours."""
    start = 0
    for (_, is_plain), group in groupby(keys, lambda key: (len(key), ranges.is_plain(key))):
        own = list(group)
        yield EvenKeys(slice(start, start + len(own)), list(zip(*own, strict=True)), not is_plain)
        start += len(own)


class PlacedPart(NamedTuple):
    """This is a list or a block of this shape, in a section that starts on line `first`."""

    section: Section
    first: int
    shape: Shape
    knowledge: Knowledge

    def line_of(self, run: Run) -> int:
        return self.first + self.section.lines[run]

    def completed(self, parts: Parts) -> Parts:
        return ranges.with_upper_bounds(parts) if self.knowledge.includes_upper_bound else parts

    def takes_elements(self, target: Reference) -> bool:
        return self.knowledge.declared(target).takes == ELEMENT

    def keys_of(self, labels: list[str], examined: Sequence[int] = ()) -> Iterator[EvenKeys]:
        """All labels but the `examined` are known to be flawless, and are cut up in bulk."""
        flawless = list(labels)
        for row in examined:
            flawless[row] = "x"
        columns, others = read_keys(flawless, self.shape.dimension or 1)
        if not (others or examined):
            return iter([EvenKeys(slice(None), columns)])
        keys: list[Parts] = list(zip(*columns, strict=True))
        for row in (*others, *examined):
            keys[row] = self.completed(label_parts(labels[row], self.shape.dimension))
        return even_keys(keys)
