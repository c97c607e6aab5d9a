"""This finds the entries on which two sides disagree."""

from collections.abc import Callable, Collection, Hashable, Iterator
from typing import NamedTuple

from aimms_lsp.data.outcome import Address
from aimms_lsp.history.comparison.changes import reference
from aimms_lsp.history.merging.drafts import Draft
from aimms_lsp.history.merging.keyed_statements import ROW, Keyed
from aimms_lsp.history.merging.side_changes import SideChanges, element_uses
from aimms_lsp.history.merging.three_way import VERSIONS, Three
from aimms_lsp.syntax.nodes import shorten

OURS, THEIRS = 1, 2


class Side(NamedTuple):
    """This is one side of a merge. `gone` are the elements that it has renamed everywhere."""

    number: int
    draft: Draft
    changes: SideChanges
    gone: Collection[str]


class Disputes:
    """These are the conflicts among the entries of some identifiers.

    `reasons` has a message for each. `entries` are all that differ between the two sides of the
    markers. `kept` are the statements, and by statement the rows and columns, that one side has
    removed and that the other side of the markers needs.
    """

    def __init__(
        self,
        base: Draft,
        sides: tuple[Side, Side],
        keyed: Callable[[Draft, Hashable], Keyed | None],
    ) -> None:
        self._base, self._sides, self._keyed = base, sides, keyed
        self.reasons: dict[Address, str] = {}
        self.kept: dict[Hashable, set[Hashable]] = {}
        self.entries: set[Address] = set()
        ours, theirs = (side.changes.meanings for side in sides)
        for address in ours.keys() & theirs.keys():
            if ours[address] != theirs[address]:
                self._note(address, "")
        for side, other in (sides, sides[::-1]):
            self._meet_removals(side, other)
            self._meet_renames(side, other)
        self.entries.update(self.reasons)
        for side, other in (sides, sides[::-1]):
            self.entries.update(self._in_kept_rows(side, other))
        for side in sides:
            successors = side.changes.successors
            self.entries.update([successors[each] for each in self.entries if each in successors])
            self.entries.update(self._in_renamed_rows(side))

    def _note(self, address: Address, cause: str) -> None:
        outcomes = Three(self._base.outcome, *(side.draft.outcome for side in self._sides))
        values = [", then ".join(each.spelling(address)) for each in outcomes]
        told = (
            f"{'absent' if not value else 'a member' if value == '*' else shorten(value)} in {name}"
            for value, name in zip(values, VERSIONS, strict=True)
        )
        entry = next(each for outcome in outcomes for each in outcome.entries(address))
        self.reasons[address] = f"{shorten(reference(entry), 200)} is {', '.join(told)}{cause}"

    def _meet_removals(self, side: Side, other: Side) -> None:
        """The other has given a value in a statement, a row or a column that this side removed."""
        for address, meaning in other.changes.meanings.items():
            if meaning and address not in side.draft.outcome:
                for key, name in self._removed_holders(address, side, other.draft):
                    self._keep(key, name)
                    what = name[0] if isinstance(name, tuple) else "statement"
                    cause = f"; {VERSIONS[side.number]} has removed its {what}"
                    self._note(address, "" if address in self._base.outcome else cause)

    def _keep(self, key: Hashable, name: Hashable) -> None:
        self.kept.setdefault(key, set()).update([name] if name else ())

    def _removed_holders(
        self, address: Address, side: Side, holder: Draft
    ) -> Iterator[tuple[Hashable, Hashable]]:
        """What this side has removed of the statement, row and column that the entry has there.

        Each is the key of the statement, with that of the row or column; or with None.
        """
        cell = holder.outcome.final(address)[-1]
        key = holder.key_at(cell.line)
        if key not in self._base.statements:
            return
        if key not in side.draft.statements:
            yield key, None
            return
        old, own, new = (self._keyed(each, key) for each in (self._base, side.draft, holder))
        if old and own and new and own.matches(new):
            names = (name for name in new.holders(cell) if name in old.names)
            yield from ((key, name) for name in names if name not in own.names)

    def _meet_renames(self, side: Side, other: Side) -> None:
        """The other has removed what this side moved, or has used an element that it renamed."""
        name = VERSIONS[side.number]
        for address, successor in side.changes.successors.items():
            if address not in other.draft.outcome and successor not in other.draft.outcome:
                entry = side.draft.outcome.entries(successor)[-1]
                self._note(address, f"; {name} has it as {shorten(reference(entry), 200)}")
                self.entries.update(filter(None, [other.changes.successors.get(address)]))
                for key, row in self._removed_holders(address, side, self._base):
                    there = self._keyed(other.draft, key)
                    if _is_row(row) and there and row in there.names:
                        self._keep(key, row)
        for address in other.changes.added if side.changes.renamed or side.gone else ():
            for use in element_uses(address) if address not in side.draft.outcome else ():
                if use in side.changes.renamed or use[2] in side.gone:
                    element = other.draft.outcome.entries(address)[-1].index[use[1] - 1]
                    self._note(address, f"; {name} has renamed {shorten(element)}")

    def _in_kept_rows(self, side: Side, other: Side) -> Iterator[Address]:
        """A row or statement that this side removed stands whole on the other side."""
        for address in side.changes.removed if self.kept else ():
            if address in other.draft.outcome:
                for key, removed in self._removed_holders(address, side, other.draft):
                    if key in self.kept and (
                        not removed or (_is_row(removed) and removed in self.kept[key])
                    ):
                        yield address

    def _in_renamed_rows(self, side: Side) -> list[Address]:
        """A disputed row that this side renamed stands on its side only, with all its values."""
        if not side.changes.renamed:
            return []

        def row(address: Address) -> Hashable:
            cell = side.draft.outcome.final(address)[-1]
            key = side.draft.key_at(cell.line)
            old, own = (self._keyed(each, key) for each in (self._base, side.draft))
            name = own.holders(cell)[0] if own else None
            return (key, name) if old and name and name not in old.names else address

        successors = side.changes.successors
        rows = {row(successors[each]) for each in self.entries if each in successors}
        return [each for each in side.changes.added if row(each) in rows] if rows else []


def _is_row(name: Hashable) -> bool:
    return isinstance(name, tuple) and name[0] == ROW
