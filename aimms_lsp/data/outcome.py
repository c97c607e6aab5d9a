"""The outcome of some statements is what they assign in the end, when they are read in order.

A later `:=` replaces the value of an entry, and any other operator builds on it. A list of members
replaces its whole set, and a list without items empties its identifier or slice. Otherwise, entries
that a statement does not name keep their values.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, compress, count, filterfalse, groupby, repeat
from operator import itemgetter
from typing import Any

from aimms_lsp.data.batches import NO_ITEMS, Assignment, Batch, DataColumn, Entry, by_row, whole_key
from aimms_lsp.data.knowledge import Knowledge, Spelling, canonical_elements, canonical_key
from aimms_lsp.data.lanes import Address as Address
from aimms_lsp.data.lanes import Cells, Extent, Lane, RowIndex, RowKey, addresses_at
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.syntax.ranges import Parts, fold_case

# What happens to one entry, in order, and whether each step clears it rather than gives a value.
EntryHistory = list[tuple[bool, Assignment]]
# Which places of an address are fixed.
Mask = tuple[bool, ...]

# Unlike an export, an outcome keeps its entries in memory.
MAX_EXPANDED = 2_000_000

_NO_CELLS = Lane({})
_text = itemgetter(1)


def address_of(target: Reference, key: Parts, knowledge: Knowledge) -> Address:
    """Of a whole key. A range in it is left as one element."""
    key = canonical_key(
        key, knowledge.spellings(target.name.text, len(key)), knowledge.case_sensitive
    )
    return (target.identifier.lower(), *map(str, key))


def address_template(column: DataColumn, knowledge: Knowledge) -> tuple[str | int, ...]:
    """The address of a column's entries, with a number for each place in a row's key."""
    template = column.template
    stand_ins = tuple("" if isinstance(part, int) else part for part in template)
    name, *elements = address_of(column.target, stand_ins, knowledge)
    pairs = zip(template, elements, strict=True)
    return (name, *[part if isinstance(part, int) else element for part, element in pairs])


def value_meaning(entry: Entry, knowledge: Knowledge) -> Hashable:
    """Two entries give the same value if this is equal for both, however they are spelt."""
    value, is_string = entry.value, entry.text[:1] == '"'
    if isinstance(value, str) and not is_string:
        name = entry.identifier.partition(".")[0]
        if spell := knowledge.model and knowledge.model.value_spelling(name):
            value = spell(value)
        is_special = words.is_number(words.split_unit(entry.text)[0])
        if is_special or not knowledge.case_sensitive:
            value = fold_case(value.removeprefix("+") if is_special else value)
    return value, value is True, is_string, entry.unit.replace(" ", ""), entry.operator


class Outcome:
    """This is what some batches assign in the end, by address, and how it came about.

    Each cell has a serial number, in the order of the text. Ranges that stand for more than
    `limit` entries in all are left as they are, and then it `is_exact` no more.
    """

    def __init__(
        self, batches: Iterable[Batch], knowledge: Knowledge, limit: int = MAX_EXPANDED
    ) -> None:
        self.knowledge, self.is_exact = knowledge, True
        self.batches: list[Batch] = []
        # Of each batch, the serial number of its first cell.
        self._starts: list[int] = []
        # By identifier, and under None for all: the columns of each batch, as cells.
        self._columns: dict[str | None, list[list[Cells]]] = defaultdict(list)
        # By identifier and mask: the lanes, each under the elements that it fixes.
        self._lanes: dict[str, dict[Mask, dict[Extent, Lane]]] = defaultdict(dict)
        self._indices: dict[tuple[int, ...], RowIndex] = {}
        self._template = cache(lambda column: address_template(column, knowledge))
        self._allowance = limit
        # The members of ranges, as they are spelt, where their address differs from that.
        self._members: dict[tuple[Address, Parts], tuple[str, ...]] = {}
        # What has cleared each extent, with the serial number that follows it.
        self.cleared: dict[Extent, list[tuple[int, Assignment]]] = {}
        # By identifier: which places its extents fix.
        self._masks: dict[str, set[Mask]] = {}
        self._cleared_late: set[str] = set()
        start = 0
        for batch in batches:
            self._add(batch, start)
            start += batch.size * len(batch.columns)

    def _add(self, batch: Batch, start: int) -> None:
        self.batches.append(batch)
        self._starts.append(start)
        for each in batch.cleared:
            self._clear(each, start)
        stamped = []
        for column, texts in zip(batch.columns, batch.texts, strict=True):
            is_usual = batch.operator == ":=" and not column.target.unit
            stamp = f"\n{batch.operator}{column.target.unit}"
            stamped.append(texts if is_usual else [text and text + stamp for text in texts])
        read = self._expanded if batch.has_ranges else self._by_column
        for columns in read(batch, stamped, start):
            self._columns[None].append(columns)
            by_name = defaultdict(list)
            for cells in columns:
                name, mask = str(cells.extent[0]), tuple([e is not None for e in cells.extent])
                by_name[name].append(cells)
                lanes = self._lanes[name].setdefault(mask, {})
                if cells.extent not in lanes:
                    lanes[cells.extent] = Lane(self._indices)
                lanes[cells.extent].stretches.append(cells)
            for name, own in by_name.items():
                self._columns[name].append(own)

    def _by_column(self, batch: Batch, texts: list[list[str]], start: int) -> Iterator[list[Cells]]:
        knowledge, step = self.knowledge, len(texts)

        @cache
        def row_keys(sources: tuple[tuple[int, Spelling | None], ...]) -> Sequence[RowKey]:
            places = [
                canonical_elements(batch.elements[place], spell, knowledge.case_sensitive)
                for place, spell in sources
            ]
            return _row_keys(places, batch.size)

        columns = []
        for at, column in enumerate(batch.columns):
            template = self._template(column)
            spellings = knowledge.spellings(column.target.name.text, len(template) - 1)
            pairs = zip(template[1:], spellings or repeat(None), strict=False)
            keys = row_keys(tuple([(p, spell) for p, spell in pairs if isinstance(p, int)]))
            extent = tuple([None if isinstance(part, int) else part for part in template])
            serials = range(start + at, start + batch.size * step, step)
            columns.append(Cells(extent, keys, texts[at], serials))
        yield columns

    def _expanded(self, batch: Batch, texts: list[list[str]], start: int) -> Iterator[list[Cells]]:
        """The entries of ranges are taken as those of a list."""
        found, cells = [], by_row(texts, batch.size)
        for serial in compress(count(start), cells):
            each = self._assignment(serial)
            for key in self._keys(whole := each.key):
                address = address_of(each.target, key, self.knowledge)
                found.append((*address, cells[serial - start], serial))
                if key != address[1:]:
                    self._members[address, whole] = tuple(map(str, key))
        for _, group in groupby(found, len):
            names, *places, own, serials = zip(*group, strict=True)
            extent = (names[0], *[None] * len(places))
            yield [Cells(extent, _row_keys(places, len(own)), own, serials)]

    def _keys(self, key: Parts) -> Iterable[Parts]:
        more = ranges.size(key) - 1
        if more > self._allowance:
            self.is_exact = False
            return [key]
        self._allowance -= more
        return ranges.expand(key)

    def _clear(self, clearing: Assignment, serial: int) -> None:
        target, knowledge = clearing.target, self.knowledge
        name = target.identifier.lower()
        spellings = knowledge.model.key_spellings(target.name.text) if knowledge.model else ()
        if name in self._lanes:
            self._cleared_late.add(name)
        for parts in self._keys(clearing.parts):
            # A number stands for each index that is left open.
            key = whole_key(target, (*parts, *range(len(target.indices) - len(parts))))
            fixed = canonical_key(tuple(map(str, key)), spellings, knowledge.case_sensitive)
            mask = [True, *(not isinstance(part, int) for part in key)]
            while not mask[-1]:
                mask.pop()
            self._masks.setdefault(name, set()).add(tuple(mask))
            extent = _masked((name, *map(str, fixed)), mask)
            self.cleared.setdefault(extent, []).append((serial, clearing))

    def _extents(self, address: Address) -> set[Extent]:
        """Those that would cover it, of the kinds that have been cleared."""
        return {_masked(address, mask) for mask in self._masks.get(address[0], ())}

    def _clearings_of(self, address: Address) -> Iterator[tuple[int, Assignment]]:
        return (each for extent in self._extents(address) for each in self.cleared.get(extent, ()))

    def _last_clearing(self, address: Address) -> int:
        """The serial number of the first cell that no clearing of this entry follows."""
        if address[0] not in self._cleared_late:
            return 0
        return max((serial for serial, _ in self._clearings_of(address)), default=0)

    def cell(self, serial: int) -> tuple[Batch, int, int]:
        """The batch, the row and the column of the cell with that serial number."""
        at = bisect_right(self._starts, serial) - 1
        batch = self.batches[at]
        return batch, *divmod(serial - self._starts[at], len(batch.columns))

    def _assignment(self, serial: int) -> Assignment:
        batch, row, at = self.cell(serial)
        return batch.assignment(row, at)

    def __iter__(self) -> Iterator[Address]:
        return self.addresses()

    def addresses(self, name: str | None = None) -> Iterator[Address]:
        """The entries that have a value in the end, in the order in which they first got one."""
        seen: set[Address] = set()
        for named in self.named(name):
            seen.update(fresh := dict.fromkeys(filterfalse(seen.__contains__, named)))
            yield from filter(self.__contains__, fresh) if self._cleared_late else fresh

    def named(self, name: str | None = None) -> Iterator[Iterator[Address]]:
        """For each batch, the address of each cell: of one identifier in lower case, or of all."""
        for columns in filter(None, self._columns.get(name, ())):
            size = len(columns[0].keys)
            addresses = by_row([addresses_at(each.extent, each.keys) for each in columns], size)
            yield compress(addresses, by_row([each.texts for each in columns], size))

    def __contains__(self, address: Address) -> bool:
        cells = self._cells(address)
        return bool(cells) and cells[-1][0] >= self._last_clearing(address)

    def _cells(self, address: Address) -> list[tuple[int, str]]:
        """Each has its serial number, and its text with any unit and operator of its statement."""
        found: list[tuple[int, str]] = []
        for mask, lanes in self._lanes.get(address[0], {}).items():
            if len(mask) == len(address):
                extent_of, row_key_of = _cutters(mask)
                if lane := lanes.get(extent_of((*address, None))):
                    found += lane.cells(row_key_of(address))
        found.sort()
        return found

    def serials(self, address: Address) -> list[int]:
        """Of all cells that name this entry, overruled or not."""
        return [serial for serial, _ in self._cells(address)]

    def revised(self, name: str) -> list[Address]:
        """The entries of an identifier that several cells name, or that are cleared later."""
        by_mask = sorted(self._lanes.get(name, {}).values(), key=_size)
        suspects: list[Address] = []
        for lanes in by_mask:
            # Of two cells under different masks, one is not under the commonest.
            is_alone = lanes is by_mask[-1] and name not in self._cleared_late
            for extent, lane in lanes.items():
                keys = list(lane.index.repeated) if is_alone else lane.keys()
                suspects += addresses_at(extent, keys)
        return list(filter(self._is_revised, dict.fromkeys(suspects)))

    def _is_revised(self, address: Address) -> bool:
        cells = self._cells(address)
        return bool(cells) and (len(cells) > 1 or cells[0][0] < self._last_clearing(address))

    def history(self, address: Address) -> EntryHistory:
        """All that happens to an entry from its first value on."""
        serials = self.serials(address)
        if not serials or address[0] not in self._cleared_late:
            return [(False, self._assignment(serial)) for serial in serials]
        events = [(serial, 1, self._assignment(serial)) for serial in serials]
        events += ((n, 0, each) for n, each in self._clearings_of(address) if n > serials[0])
        events.sort(key=lambda event: event[:2])
        return [(not is_value, each) for _, is_value, each in events]

    def final(self, address: Address) -> list[Assignment]:
        """What makes up an entry's value: the last `:=`, if any, and the operators after it."""
        steps: list[Assignment] = []
        for is_clearing, each in self.history(address):
            if is_clearing or each.operator == ":=":
                steps.clear()
            if not is_clearing:
                steps.append(each)
        return steps

    def spelling(self, address: Address) -> tuple[str, ...]:
        """That of each `final` assignment, such as `("5", "+= 2 [km]")`."""
        return tuple(each.spelling for each in self.final(address))

    def entries(self, address: Address) -> list[Entry]:
        """Its `final` assignments, with the elements spelt as in the file."""
        return [each.entry(self.spelt(address, each.key)) for each in self.final(address)]

    def spelt(self, address: Address, key: Parts) -> tuple[str, ...]:
        if ranges.is_plain(key):
            return tuple(map(str, key))
        return self._members.get((address, key), address[1:])

    def differing(self, old: Outcome) -> list[Address]:
        """The addresses whose history is not written the same here as in `old`.

        They are in the order of this text, and then of the old one.
        """
        suspects: list[Address] = []
        cleared: set[Address] = set()
        for name in self._lanes | old._lanes:
            ours, theirs = self._lanes_of(name), old._lanes_of(name)
            for extent in ours | theirs:
                keys = ours.get(extent, _NO_CELLS).differing(theirs.get(extent, _NO_CELLS))
                suspects += addresses_at(extent, keys)
            suspects += (revised := self.revised(name) + old.revised(name))
            if name in self._cleared_late or name in old._cleared_late:
                cleared.update(revised)
        places = {}
        for address in dict.fromkeys(suspects):
            now, was = self._cells(address), old._cells(address)
            if address in cleared or list(map(_text, now)) != list(map(_text, was)):
                places[address] = not now, (now or was)[0][0]
        return sorted(places, key=places.__getitem__)

    def _lanes_of(self, name: str) -> dict[Extent, Lane]:
        return dict(chain.from_iterable(map(dict.items, self._lanes.get(name, {}).values())))

    def emptied(self, other: Outcome, changed: Iterable[Address]) -> list[Assignment]:
        """The lists without items that `other` lacks, unless a `changed` entry shows as much."""
        last = {
            extent: own[-1][1]
            for extent, own in self.cleared.items()
            if extent not in other.cleared
        }
        lone = {extent: each for extent, each in last.items() if each.text == NO_ITEMS}
        shown = set[Extent]().union(*map(self._extents, changed if lone else ()))
        return [each for extent, each in lone.items() if extent not in shown]

    def bare_rows(self, other: Outcome) -> list[Entry]:
        """The rows of composite tables that have only their indices, and that `other` lacks.

        They assign no value, but reading them adds their elements to the sets.
        """
        bare: dict[Hashable, Entry] = {}
        for batch in self.batches:
            values = [
                t for c, t in zip(batch.columns, batch.texts, strict=True) if not c.lists_members
            ]
            if not batch.indices or any(map(all, values)):
                continue
            for row, key in enumerate(self._index_keys(batch)):
                if not any(texts[row] for texts in values):
                    elements = tuple(column[row] for column in batch.elements)
                    bare[key] = Entry(",".join(batch.indices), elements, True, batch.lines[row] + 1)
        for batch in other.batches if bare else ():
            for key in self._index_keys(batch) if batch.indices else ():
                bare.pop(key, None)
        return list(bare.values())

    def _index_keys(self, batch: Batch) -> Iterator[Hashable]:
        """In whichever order the index columns stand."""
        model, case_sensitive = self.knowledge.model, self.knowledge.case_sensitive
        names = [name.lower() for name in batch.indices]
        columns = [
            canonical_elements(
                elements, model.value_spelling(name) if model else None, case_sensitive
            )
            for name, elements in sorted(
                zip(names, batch.elements, strict=True), key=lambda p: p[0]
            )
        ]
        return zip(repeat(tuple(sorted(names))), *columns, strict=False)


class ModelOutcome(Outcome):
    """This is an outcome in which no statement overrules another.

    In a model, the order of the text does not tell which statements run, or in which order.
    """

    def _last_clearing(self, address: Address) -> int:
        """Every value stays."""
        return 0

    def final(self, address: Address) -> list[Assignment]:
        return list(map(self._assignment, self.serials(address)))

    def emptied(self, other: Outcome, changed: Iterable[Address]) -> list[Assignment]:
        def empty_lists(outcome: Outcome, extent: Extent) -> list[Assignment]:
            return [each for _, each in outcome.cleared.get(extent, ()) if each.text == NO_ITEMS]

        return [
            each
            for extent in self.cleared
            for each in empty_lists(self, extent)[len(empty_lists(other, extent)) :]
        ]


def _row_keys(places: Sequence[Sequence[str]], size: int) -> Sequence[RowKey]:
    if len(places) == 1:
        return places[0]
    return list(zip(*places, strict=True)) if places else [()] * size


@cache
def _cutters(mask: Mask) -> tuple[Callable[[Any], Extent], Callable[[Address], RowKey]]:
    """They give the extent of an address that has a None appended, and its row key."""
    sources = [at if is_fixed else -1 for at, is_fixed in enumerate(mask)]
    open_places = [at for at, is_fixed in enumerate(mask) if not is_fixed]
    return (
        itemgetter(*sources) if mask[1:] else itemgetter(slice(1)),
        itemgetter(*open_places) if open_places else itemgetter(slice(0)),
    )


def _size(lanes: dict[Extent, Lane]) -> int:
    return sum(len(cells.keys) for lane in lanes.values() for cells in lane.stretches)


def _masked(address: Address, mask: Sequence[bool]) -> Extent:
    return tuple(
        [part if is_fixed else None for part, is_fixed in zip(address, mask, strict=False)]
    )
