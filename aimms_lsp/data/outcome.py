"""The outcome of some statements is what they assign in the end, when they are read in order.

A later `:=` replaces the value of an entry, and any other operator builds on it. A list of members
replaces its whole set, and a list without items empties its identifier or slice. Otherwise, entries
that a statement does not name keep their values.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import compress, count, repeat
from operator import ne

from aimms_lsp.data.batches import (
    NO_ITEMS,
    Assignment,
    Batch,
    DataColumn,
    Entry,
    by_row,
    filled,
    whole_key,
)
from aimms_lsp.data.knowledge import Knowledge, Spelling, canonical_elements, canonical_key
from aimms_lsp.syntax import ranges, words
from aimms_lsp.syntax.nodes import Reference
from aimms_lsp.syntax.ranges import Parts, fold_case

# An identifier in lower case, and then the elements of one of its entries, as they are compared.
Address = tuple[str, ...]
# An address with None for each place that is left open. It may be shorter than those it covers.
Extent = tuple[str | None, ...]
# What happens to one entry, in order, and whether each step clears it rather than gives a value.
History = list[tuple[bool, Assignment]]

# Unlike an export, an outcome keeps its entries in memory.
MAX_EXPANDED = 2_000_000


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


def addresses_in(batch: Batch, knowledge: Knowledge) -> list[Iterator[Address]]:
    """For each column of a batch without ranges: the address of each row, blank or not."""

    @cache
    def canonical(place: int, spell: Spelling | None) -> Sequence[str]:
        return canonical_elements(batch.elements[place], spell, knowledge.case_sensitive)

    found = []
    for column in batch.columns:
        template = address_template(column, knowledge)
        spellings = knowledge.spellings(column.target.name.text, len(template) - 1) or repeat(None)
        keys: list[Sequence[str]] = [()] * len(batch.keys)
        for part, spell in zip(template[1:], spellings, strict=False):
            if isinstance(part, int):
                keys[part] = canonical(part, spell)
        found.append(filled(template, keys, batch.size))
    return found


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
        # By serial number: the text of the cell, with any unit and operator of its statement.
        self._texts: list[str] = []
        self._last: dict[Address, int] = {}
        # All serial numbers, for each address that was given more than once or was cleared.
        self._repeated: dict[Address, list[int]] = {}
        self._allowance = limit
        # The members of ranges, as they are spelt, where their address differs from that.
        self._members: dict[tuple[Address, Parts], tuple[str, ...]] = {}
        # What has cleared each extent, with the serial number that follows it.
        self.cleared: dict[Extent, list[tuple[int, Assignment]]] = {}
        # By identifier: which places its extents fix.
        self._masks: dict[str, set[tuple[bool, ...]]] = {}
        self._names: set[str] = set()
        self._cleared_late: set[str] = set()
        addresses: list[Address] = []
        serials: list[int] = []
        for batch in batches:
            self._add(batch, addresses, serials)
        self._last = dict(zip(addresses, serials, strict=True))
        if len(self._last) < len(addresses):
            is_overruled = map(ne, map(self._last.__getitem__, addresses), serials)
            for address, serial in compress(zip(addresses, serials, strict=True), is_overruled):
                self._repeated.setdefault(address, []).append(serial)
            for address, earlier in self._repeated.items():
                earlier.append(self._last[address])
        for address in list(self._last) if self._cleared_late else ():
            if address[0] in self._cleared_late:
                self._apply_clearings(address)

    def _add(self, batch: Batch, addresses: list[Address], serials: list[int]) -> None:
        start = len(self._texts)
        self.batches.append(batch)
        self._starts.append(start)
        for each in batch.cleared:
            self._clear(each, start)
        self._names.update(column.target.identifier.lower() for column in batch.columns)
        stamped = []
        for column, texts in zip(batch.columns, batch.texts, strict=True):
            is_usual = batch.operator == ":=" and not column.target.unit
            stamp = f"\n{batch.operator}{column.target.unit}"
            stamped.append(texts if is_usual else [text and text + stamp for text in texts])
        self._texts += (cells := by_row(stamped, batch.size))
        if not batch.has_ranges:
            addresses += compress(by_row(addresses_in(batch, self.knowledge), batch.size), cells)
            serials += compress(count(start), cells)
            return
        for serial in compress(count(start), cells):
            each = self._assignment(serial)
            for key in self._keys(whole := each.key):
                addresses.append(address := address_of(each.target, key, self.knowledge))
                serials.append(serial)
                if key != address[1:]:
                    self._members[address, whole] = tuple(map(str, key))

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
        if name in self._names:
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

    def _apply_clearings(self, address: Address) -> None:
        serials = self._repeated.get(address) or [self._last[address]]
        last = max((serial for serial, _ in self._clearings_of(address)), default=0)
        if last > serials[0]:
            self._repeated[address] = serials
        if last > serials[-1]:
            del self._last[address]

    def cell(self, serial: int) -> tuple[Batch, int, int]:
        """The batch, the row and the column of the cell with that serial number."""
        at = bisect_right(self._starts, serial) - 1
        batch = self.batches[at]
        return batch, *divmod(serial - self._starts[at], len(batch.columns))

    def _assignment(self, serial: int) -> Assignment:
        batch, row, at = self.cell(serial)
        return batch.assignment(row, at)

    def __iter__(self) -> Iterator[Address]:
        """The entries that have a value in the end, in the order in which they first got one."""
        return iter(self._last)

    def __len__(self) -> int:
        return len(self._last)

    def __contains__(self, address: Address) -> bool:
        return address in self._last

    def serials(self, address: Address) -> list[int]:
        """Of all cells that name this entry, overruled or not."""
        last = self._last.get(address)
        return self._repeated.get(address) or ([] if last is None else [last])

    def history(self, address: Address) -> History:
        """All that happens to an entry from its first value on."""
        serials = self.serials(address)
        if address not in self._repeated:
            return [(False, self._assignment(serial)) for serial in serials]
        events = [(serial, 1, self._assignment(serial)) for serial in serials]
        if address[0] in self._cleared_late:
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
        return [each.entry(self._spelt(address, each.key)) for each in self.final(address)]

    def _spelt(self, address: Address, key: Parts) -> tuple[str, ...]:
        if ranges.is_plain(key):
            return tuple(map(str, key))
        return self._members.get((address, key), address[1:])

    def differing(self, old: Outcome) -> list[Address]:
        """The addresses whose history is not written the same here as in `old`."""
        # The serial number -1 gives the text that no cell has.
        theirs = map([*old._texts, ""].__getitem__, map(old._last.get, self._last, repeat(-1)))
        ours = map(self._texts.__getitem__, self._last.values())
        found = list(compress(self._last, map(ne, ours, theirs)))
        if len(old._last) > len(self._last) - sum(each not in old._last for each in found):
            found += (each for each in old._last if each not in self._last)
        cleared = self._cleared_late | old._cleared_late
        found += (
            address
            for address in self._repeated | old._repeated
            if address[0] in cleared or self._written(address) != old._written(address)
        )
        return list(dict.fromkeys(found))

    def _written(self, address: Address) -> list[str]:
        return list(map(self._texts.__getitem__, self.serials(address)))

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
            for row, key in enumerate(self._row_keys(batch)):
                if not any(texts[row] for texts in values):
                    elements = tuple(column[row] for column in batch.elements)
                    bare[key] = Entry(",".join(batch.indices), elements, True, batch.lines[row] + 1)
        for batch in other.batches if bare else ():
            for key in self._row_keys(batch) if batch.indices else ():
                bare.pop(key, None)
        return list(bare.values())

    def _row_keys(self, batch: Batch) -> Iterator[Hashable]:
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

    def _apply_clearings(self, address: Address) -> None:
        """Every value stays."""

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


def _masked(address: Address, mask: Sequence[bool]) -> Extent:
    return tuple(
        [part if is_fixed else None for part, is_fixed in zip(address, mask, strict=False)]
    )
