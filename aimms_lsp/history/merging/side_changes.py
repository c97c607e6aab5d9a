"""This finds what one side has done to the entries, and which of that is a rename or a move."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import groupby, pairwise
from operator import itemgetter

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.data.outcome import Address, Outcome, value_meaning

# An identifier, the number of a place in its addresses, and an element there.
ElementUse = tuple[str, int, str]

_SAMPLE = 1000


def meaning_at(outcome: Outcome, address: Address) -> tuple[Hashable, ...]:
    """This is equal for two values, however they are spelt. It is empty for no entry."""
    return tuple(value_meaning(entry, outcome.knowledge) for entry in outcome.entries(address))


def element_uses(address: Address) -> Iterator[ElementUse]:
    return ((address[0], at, address[at]) for at in range(1, len(address)))


def _uses(outcome: Outcome) -> set[ElementUse]:
    found: set[ElementUse] = set()
    for size, group in groupby(outcome, len):
        addresses = list(group)
        for at in range(1, size):
            found.update((name, at, x) for name, x in set(map(itemgetter(0, at), addresses)))
    return found


def _without(address: Address, at: int) -> Hashable:
    return at, address[:at], address[at + 1 :]


class SideChanges:
    """These are the entries in which a side's outcome, `new`, differs from that of the `base`."""

    def __init__(self, base: Outcome, new: Outcome) -> None:
        self.base, self.new = base, new
        # These are written in another way, and those of them that mean something else.
        self.rewritten = new.differing(base) if new is not base else []
        meanings = ((address, meaning_at(new, address)) for address in self.rewritten)
        self.meanings = {each: now for each, now in meanings if now != meaning_at(base, each)}
        self.removed = [address for address, meaning in self.meanings.items() if not meaning]
        self.added = [address for address in self.meanings if address not in base]

    @cached_property
    def retyped(self) -> Counter[tuple[str, str]]:
        """The old and the new text of each entry that has only got another value."""
        cells = ((self.base.final(each), self.new.final(each)) for each in self.meanings)
        return Counter((was[-1].text, now[-1].text) for was, now in cells if was and now)

    @cached_property
    def successors(self) -> dict[Address, Address]:
        """For an entry that was renamed or moved: where it is now."""
        return {old: new for old, new, _ in self._moves}

    @cached_property
    def renamed(self) -> set[ElementUse]:
        return {use for *_, use in self._moves if use}

    @cached_property
    def _moves(self) -> list[tuple[Address, Address, ElementUse | None]]:
        return list(self._successors()) if self.removed and self.added else []

    def _successors(self) -> Iterator[tuple[Address, Address, ElementUse | None]]:
        """Each has the same value, and differs in one element, which comes third if it is renamed.

        Either that element is new and the old one is gone, or no other entry shares the value.
        """
        before, after = _uses(self.base), _uses(self.new)
        values = {each: self._value(self.base, each) for each in self.removed}
        values |= {each: self._value(self.new, each) for each in self.added}
        counts = Counter(values.values())
        candidates: dict[Hashable, list[Address]] = defaultdict(list)
        for address in self.added:
            for use in element_uses(address):
                is_lone = counts[values[address]] == 2 and not self._is_member(self.new, address)
                if is_lone or use not in before:
                    candidates[_without(address, use[1]), values[address]].append(address)
        for address in self.removed:
            for use in element_uses(address):
                for new in candidates.get((_without(address, use[1]), values[address]), [])[:1]:
                    is_renamed = use not in after and (use[0], use[1], new[use[1]]) not in before
                    if is_renamed or counts[values[address]] == 2:
                        yield address, new, use if is_renamed else None

    def _is_member(self, outcome: Outcome, address: Address) -> bool:
        return outcome.final(address)[-1].text in ("", MEMBER)

    def _value(self, outcome: Outcome, address: Address) -> Hashable:
        """Members of a plain set all have one value, so their places stand in for it."""
        if len(address) == 2 and self._is_member(outcome, address):
            return self._places[outcome is self.new].get(address)
        return meaning_at(outcome, address)

    @cached_property
    def _places(self) -> list[dict[Address, Address]]:
        """For each changed entry, the last unchanged one before it: in the base, and here."""
        places: list[dict[Address, Address]] = []
        for outcome in self.base, self.new:
            places.append({})
            for previous, address in pairwise([(), *outcome]):
                if address in self.meanings:
                    places[-1][address] = places[-1].get(previous, previous)
        return places

    def transposed(self) -> set[str]:
        """The identifiers in which most entries have their elements the other way round."""
        changed: dict[tuple[str, int], list[Address]] = defaultdict(list)
        for address, meaning in self.meanings.items():
            changed[address[0], len(address)] += [address] * bool(meaning)
        found = set()
        for (name, size), addresses in changed.items():
            for cut in range(2, size) if len(addresses) > 1 else ():
                if _mostly_turned(addresses, self.new, self.base, cut):
                    old = [each for each in self.base if each[0] == name]
                    # If all of those stand as they were, the others have only been added.
                    if not self.meanings.keys().isdisjoint(old):
                        is_turned = _mostly_turned(old, self.base, self.new, size + 1 - cut)
                        found.update([name] * is_turned)
        return found


def _mostly_turned(addresses: list[Address], here: Outcome, there: Outcome, cut: int) -> bool:
    sample = addresses[:: len(addresses) // _SAMPLE + 1]
    turned = ((each, (each[0], *each[cut:], *each[1:cut])) for each in sample)
    return 2 * sum(meaning_at(here, a) == meaning_at(there, b) for a, b in turned) > len(sample)
