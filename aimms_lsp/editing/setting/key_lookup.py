"""Rows, columns and items are found here by key, and a range is cut to set one of its members."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby

from aimms_lsp.data.batches import whole_key
from aimms_lsp.data.block_rows import label_parts
from aimms_lsp.data.knowledge import Knowledge, Spellings, canonical_key
from aimms_lsp.data.outcome import MAX_EXPANDED
from aimms_lsp.editing.proof import EditError
from aimms_lsp.spelling import literals
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.labels import read_keys
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.syntax.ranges import Part, Parts, Range
from aimms_lsp.syntax.words import in_brackets

Elements = tuple[str, ...]


def index_spellings(target: Reference, count: int, knowledge: Knowledge) -> Spellings:
    """Those of the places that a left side leaves open, if it has so many."""
    template = whole_key(target, tuple(range(count)))
    spellings = zip(knowledge.spellings(target.name.text, len(template)), template, strict=False)
    return tuple(spelling for spelling, place in spellings if isinstance(place, int))


def keys_of(labels: list[str], dimension: int | None) -> list[Parts]:
    """What these row identifiers, or keys of items, stand for. None of them may be in doubt."""
    joined = "".join(labels)
    if not (labels and dimension) or "\\" in joined or "\n" in joined:
        return [label_parts(label, dimension) for label in labels]
    columns, others = read_keys(labels, dimension)
    keys: list[Parts] = list(zip(*columns, strict=True))
    for row in others:
        keys[row] = label_parts(labels[row], dimension)
    return keys


class Labels:
    """These are the keys of some rows, columns or items, which are known by their numbers."""

    def __init__(self, keys: Iterable[Parts], spellings: Spellings, knowledge: Knowledge) -> None:
        completes = knowledge.includes_upper_bound
        self.keys = [ranges.with_upper_bounds(key) if completes else key for key in keys]
        self._spellings, self._case_sensitive = spellings, knowledge.case_sensitive

    def canonical(self, key: Parts) -> Parts:
        return canonical_key(key, self._spellings, self._case_sensitive)

    @cached_property
    def _numbers(self) -> dict[Parts, int]:
        if sum(ranges.size(key) for key in self.keys if not ranges.is_plain(key)) > MAX_EXPANDED:
            raise EditError(f"The ranges stand for more than the limit of {MAX_EXPANDED:,} keys")
        members = ((m, at) for at, key in enumerate(self.keys) for m in ranges.expand(key))
        return {self.canonical(member): at for member, at in members}

    def find(self, key: Elements) -> int | None:
        """The last that stands for this key."""
        return self._numbers.get(self.canonical(key))

    def add(self, key: Elements) -> int:
        self._numbers[self.canonical(key)] = len(self.keys)
        self.keys.append(key)
        return len(self.keys) - 1

    def cut(self, number: int, wanted: Collection[Elements]) -> list[Parts]:
        """Keys that together stand for one label, in its order. Each `wanted` has one to itself."""
        key = self.keys[number]
        if ranges.is_plain(key):
            return [key]
        canonical = set(map(self.canonical, wanted))
        return list(_cut(key, [m for m in ranges.expand(key) if self.canonical(m) in canonical]))


def _cut(key: Parts, wanted: Sequence[Elements], at: int = 0) -> Iterator[Parts]:
    if at == len(key) or not wanted:
        yield key
        return
    by_element: dict[Part, list[Elements]] = {}
    for each in wanted:
        by_element.setdefault(each[at], []).append(each)
    for atom in ranges.atoms(key[at]):
        for part in [atom] if isinstance(atom, str) else _cut_range(atom, by_element):
            yield from _cut((*key[:at], part, *key[at + 1 :]), by_element.get(part, ()), at + 1)


def _cut_range(whole: Range, wanted: Collection[Part]) -> Iterator[Part]:
    numbers = range(whole.low, whole.high + 1, whole.step)
    for is_wanted, group in groupby(numbers, lambda number: whole.member(number) in wanted):
        own = list(group)
        if is_wanted or len(own) == 1:
            yield from map(whole.member, own)
        else:
            yield whole._replace(low=own[0], high=own[-1])


def spelt_key(key: Parts) -> str:
    """A key as a list or a table needs it."""
    return in_brackets(list(map(_spelt_part, key)))


def _spelt_part(part: Part) -> str:
    if isinstance(part, str):
        return literals.element(part)
    if isinstance(part, Range):
        first, last = (literals.element(part.member(end)) for end in (part.low, part.last))
        return f"{first} .. {last}" + f" BY {part.step}" * (part.step > 1)
    return f"[{', '.join(map(_spelt_part, part.members))}]"
