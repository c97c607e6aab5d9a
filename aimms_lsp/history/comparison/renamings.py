"""This finds the elements and identifiers that have been renamed between two versions.

A name is renamed if it is gone, and most of its entries stand with the same values under one that
is new. An identifier counts as the first element of an address.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from operator import itemgetter

from aimms_lsp.data.batches import Entry
from aimms_lsp.data.outcome import Address

# An entry, and 0 for its `:=` or else the number of an operator that builds on that.
EntryStep = tuple[Address, int]
# A place in the addresses of one identifier, with what stands there.
Name = tuple[str, int, str]


def names_in(address: Address) -> Iterator[Name]:
    return ((address[0], place, part) for place, part in enumerate(address))


def _absent_from(other: Collection[Address]) -> Callable[[Name], bool]:
    by_identifier: dict[str, list[Address]] = defaultdict(list)
    for address in other:
        by_identifier[address[0]].append(address)
    parts: dict[tuple[str, int], set[str]] = {}

    def is_absent(name: Name) -> bool:
        identifier, place, part = name
        if place == 0:
            return identifier not in by_identifier
        # The elements of an identifier that is missing there may be those of any other.
        own = by_identifier.get(identifier) or other
        where = identifier * (identifier in by_identifier), place
        if where not in parts:
            long_enough = (each for each in own if len(each) > place)
            parts[where] = set(map(itemgetter(place), long_enough))
        return part not in parts[where]

    return is_absent


def _by_likeness(
    entries: Mapping[EntryStep, Entry], other: Collection[Address], uses: Counter[Name]
) -> dict[Hashable, list[Address]]:
    """Groups entries by their value and the names that the other version has too."""
    is_absent = _absent_from(other)
    alike: dict[Hashable, list[Address]] = defaultdict(list)
    for (address, step), entry in entries.items():
        if own := list(filter(is_absent, names_in(address))):
            uses.update(own)
            kept = tuple(None if name in own else name[2] for name in names_in(address))
            alike[kept, step, entry.value, entry.unit].append(address)
    return alike


def find_renamings(
    lost: Mapping[EntryStep, Entry],
    gained: Mapping[EntryStep, Entry],
    old: Collection[Address],
    new: Collection[Address],
) -> dict[Name, str]:
    """Gives the new name for each old one. `old` and `new` are all addresses of each version."""
    old_uses, new_uses = Counter[Name](), Counter[Name]()
    before, after = _by_likeness(lost, new, old_uses), _by_likeness(gained, old, new_uses)
    votes: Counter[tuple[Name, Name]] = Counter()
    for likeness, sources in before.items():
        targets = after.get(likeness, [])
        for source, target in zip(sources, targets, strict=False):
            # Nothing tells one new member of a set from another.
            if len(source) != 2 or source[0] != target[0] or len(sources) == len(targets) == 1:
                pairs = zip(names_in(source), names_in(target), strict=True)
                votes.update(pair for pair in pairs if pair[0] in old_uses)
    renamed: dict[Name, str] = {}
    for (was, now), count in votes.most_common():
        is_free = was not in renamed and now in new_uses
        if is_free and count * 2 >= max(old_uses[was], new_uses[now]):
            renamed[was] = now[2]
            del new_uses[now]
    # What one identifier has shown holds for the others, whatever their values.
    shown = {(place > 0, was): now for (_, place, was), now in renamed.items()}
    for name in old_uses.keys() - renamed.keys():
        if (now_part := shown.get((name[1] > 0, name[2]))) and (*name[:2], now_part) in new_uses:
            renamed[name] = now_part
    # One value under another key is told as well by its move.
    uses = Counter[str]()
    for name in renamed:
        uses[name[2]] += old_uses[name]
    sizes = Counter(map(itemgetter(0), old))
    are_sets = {address[0] for (address, _), entry in lost.items() if entry.value is True}
    return {
        name: now
        for name, now in renamed.items()
        if uses[name[2]] > 1 or not name[1] or (name[0] in are_sets and sizes[name[0]] > 1)
    }
