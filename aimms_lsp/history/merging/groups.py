"""Statements that share an identifier are merged together, since one may overrule another.

Their rows and comments are merged first. The entries are then set by key, and the result is read
afresh: it must assign the base with the changes of both sides, and nothing else.
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property
from itertools import zip_longest
from typing import NamedTuple

from aimms_lsp.data.batches import MEMBER
from aimms_lsp.data.outcome import Address, Outcome, value_meaning
from aimms_lsp.editing.proof import EditError
from aimms_lsp.editing.setting.entry_edits import EntryEdit, set_entries
from aimms_lsp.history.comparison.changes import reference
from aimms_lsp.history.merging.comment_merge import with_lost_comments, with_outer_comments
from aimms_lsp.history.merging.disputes import OURS, THEIRS, Disputes, Side
from aimms_lsp.history.merging.drafts import Draft, Statements
from aimms_lsp.history.merging.keyed_statements import KeyedList, keyed_statement
from aimms_lsp.history.merging.row_merge import merged_rows
from aimms_lsp.history.merging.side_changes import SideChanges, meaning_at
from aimms_lsp.history.merging.three_way import VERSIONS, Three, Wording, is_reordered
from aimms_lsp.rules.base import ERROR
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import shorten

_WORD = lazy(r"[^\s,:;}]+|\S")


class GroupResult(NamedTuple):
    """These are the merged statements as on either side of the markers, and what the conflicts are.

    In a statement that is not `aligned`, one side's rows do not fit under the other's header.
    """

    ours: Statements
    theirs: Statements
    conflicts: list[str]
    aligned: Collection[Hashable] = ()


class GroupMerge:
    """This merges the statements of one group. `order` has their keys as they are to stand."""

    def __init__(self, drafts: Three[Draft], order: list[Hashable]) -> None:
        self.drafts, self._order = drafts, order
        self._keyed = cache(keyed_statement)

    @cached_property
    def changes(self) -> tuple[SideChanges, SideChanges]:
        base, ours, theirs = (draft.outcome for draft in self.drafts)
        return SideChanges(base, ours), SideChanges(base, theirs)

    def _versions(self, key: Hashable) -> Three[list[str]]:
        return Three(*(draft.statements.get(key, []) for draft in self.drafts))

    def one_sided(self) -> GroupResult | None:
        """The statements of the side that has changed them, unless both have."""
        versions = Three(*(list(draft.statements.items()) for draft in self.drafts))
        statements = dict(versions.changed)
        if versions.is_disputed or list(statements) != [k for k in self._order if k in statements]:
            return None
        return GroupResult(statements, statements, [])

    def whole_conflict(self, reason: str) -> GroupResult:
        return GroupResult(self.drafts.ours.statements, self.drafts.theirs.statements, [reason])

    def merge(self, gone: tuple[Collection[str], Collection[str]]) -> GroupResult:
        """`gone` are the elements that each side has renamed. Raises `EditError` if unproven."""
        base, ours, theirs = self.drafts
        sides = (
            Side(OURS, ours, self.changes[0], gone[0]),
            Side(THEIRS, theirs, self.changes[1], gone[1]),
        )
        disputes = Disputes(base, sides, self._keyed)
        if not disputes.reasons and (result := self.one_sided()):
            return result
        for side, other in sides, sides[::-1]:
            self._refuse_new_shape(side, other, disputes)
        with suppress(EditError):
            return self._merged(sides, disputes, with_rows=True)
        # The rows of both may not go together, as where both have cut one range.
        self._keyed.cache_clear()
        return self._merged(sides, disputes, with_rows=False)

    def _refuse_new_shape(self, side: Side, other: Side, disputes: Disputes) -> None:
        """The other side's changes cannot be carried over to indices that have changed."""
        name, changes = VERSIONS[side.number], other.changes.meanings.items()
        own = {address[0] for address, new in changes if side.changes.meanings.get(address) != new}
        if own and own & side.changes.transposed():
            raise EditError(f"{name} has transposed it, and the other side has changed entries")
        old, new = self.drafts.base.statements.keys(), side.draft.statements.keys()
        if disputes.kept.keys() - new and new - old:
            raise EditError(f"{name} has changed a left side, and the other side its entries")

    def _merged(self, sides: tuple[Side, Side], disputes: Disputes, with_rows: bool) -> GroupResult:
        statements = {key: self._statement(key, disputes.kept, with_rows) for key in self._order}
        draft = self.drafts.base.with_statements(
            {key: lines for key, lines in statements.items() if lines}, *self.drafts[1:]
        )
        # For each entry that is not to be as in the base: the outcome that has it right.
        sources = {each: side.draft.outcome for side in sides for each in side.changes.meanings}
        # Room for the longer value is made first, so that both sides get the same columns.
        for address in disputes.entries:
            outcomes = (side.draft.outcome for side in sides)
            sources[address] = max(outcomes, key=lambda each: len("".join(each.spelling(address))))
        draft = self._settled(draft, sources, ())
        for side in sides:
            self._refuse_lost_overruled(side, draft.outcome, disputes)
        if not disputes.reasons:
            return GroupResult(draft.statements, draft.statements, [])
        results = []
        for side in sides:
            absent = disputes.kept.keys() - side.draft.statements.keys()
            own = draft.with_statements(
                {k: v for k, v in draft.statements.items() if k not in absent}
            )
            chosen = sources | dict.fromkeys(disputes.entries, side.draft.outcome)
            own = self._settled(own, chosen, self._in_foreign_rows(side, sides, disputes))
            results.append(_without_stranded_comments(own, draft))
        ours, theirs = results
        aligned = [key for key in draft.statements if _headers(ours, key) == _headers(theirs, key)]
        in_order = sorted(disputes.reasons, key=draft.outcome.serials)
        return GroupResult(
            ours.statements,
            theirs.statements,
            [disputes.reasons[a] for a in in_order],
            set(aligned),
        )

    def _refuse_lost_overruled(self, side: Side, merged: Outcome, disputes: Disputes) -> None:
        """A value that a later statement overrules is no entry, but its change must not be lost."""
        base, own = self.drafts.base.outcome, side.draft.outcome
        for address in side.changes.rewritten:
            histories = base.history(address), own.history(address)
            if address in disputes.entries or max(map(len, histories)) < 2:
                continue
            old, new, now = (_values_given(each, address) for each in (base, own, merged))
            is_lost = (new - old) - now - {*meaning_at(own, address)}
            is_back = (old - new) & {*meaning_at(merged, address)} - {*meaning_at(base, address)}
            if is_lost or is_back:
                cell = (histories[1] or histories[0])[0][1]
                entry = shorten(reference(cell.entry(own.spelt(address, cell.key))), 200)
                name = VERSIONS[side.number]
                raise EditError(f"{name} has changed an overruled value of {entry}")

    def _in_foreign_rows(
        self, side: Side, sides: tuple[Side, Side], disputes: Disputes
    ) -> set[Address]:
        """The disputed entries in rows that only the other side has."""
        other, found = sides[side is sides[0]].draft, set()
        for address in filter(other.outcome.__contains__, disputes.entries):
            cell = other.outcome.final(address)[-1]
            own, new = (self._keyed(each, other.key_at(cell.line)) for each in (side.draft, other))
            if not (own and new) or new.holders(cell)[0] not in own.names:
                found.add(address)
        return found

    def _statement(
        self, key: Hashable, kept: Mapping[Hashable, Collection[Hashable]], with_rows: bool
    ) -> list[str]:
        """The lines of one chunk, in which the values of one side may be lacking as yet."""
        versions = self._versions(key)
        if versions.base and not all(versions):
            return (
                (versions.ours or versions.theirs)
                if key in kept
                else with_lost_comments([], versions)
            )
        if not versions.is_disputed:
            return versions.changed
        drafts, old = self.drafts, set(versions.base)
        # The smaller change is carried over into the text of the side that has made the larger.
        _, ours, theirs = (sum(line not in old for line in lines) for lines in versions)
        smaller = OURS if ours < theirs else THEIRS
        less, more = versions[smaller], versions[OURS + THEIRS - smaller]
        if key not in kept and _has_only_new_values(versions.base, less, self.changes[smaller - 1]):
            # Outside a table, position means nothing, so that a line can be taken as it is.
            has_table = any(section.blocks for _, section in drafts.base.sections.get(key, ()))
            return more if has_table else _with_new_lines(more, versions.base, less)
        if (self._upheaval(key, drafts.ours), ours) < (self._upheaval(key, drafts.theirs), theirs):
            drafts = Three(drafts.base, drafts.theirs, drafts.ours)
            versions = Three(versions.base, versions.theirs, versions.ours)
        lines = versions.ours
        base, host, guest = (self._keyed(each, key) for each in drafts)
        if with_rows and host and guest and (base or not versions.base):
            lines, start = list(lines), drafts.ours.starts[key]
            for edit in reversed(merged_rows(base, host, guest, kept.get(key, ()))):
                lines[edit.start - start : edit.stop - start] = edit.lines
        return with_lost_comments(with_outer_comments(lines, versions), versions)

    def _upheaval(self, key: Hashable, side: Draft) -> tuple[bool, ...]:
        """What a side has done to a statement that could not be carried over, the worst first."""
        base, own = self._keyed(self.drafts.base, key), self._keyed(side, key)
        if not (base and own):
            return bool(base or own) and key in self.drafts.base.statements, False, False
        return (
            not own.matches(base),
            len(own.section.blocks) != len(base.section.blocks),
            isinstance(base, KeyedList)
            and isinstance(own, KeyedList)
            and is_reordered(base.keys, own.keys),
        )

    def _settled(
        self, draft: Draft, sources: Mapping[Address, Outcome], pruned: Collection[Address]
    ) -> Draft:
        """The draft, proven to assign what the base does, but for the entries from `sources`."""
        if wrong := list(self._wrong(draft, sources)):
            edits = (_edit(a, source, draft.outcome, a in pruned) for a, source in wrong)
            draft = draft.edited(set_entries(draft.linter, edits, outcome=draft.outcome))
            if any(self._wrong(draft, sources)):
                raise EditError("its entries cannot be set as both sides have them")
        if (faults := _faults(draft)) and (added := faults - self._known_faults):
            raise EditError(f"together the changes would cause {', '.join(added)}")
        return draft

    def _wrong(
        self, draft: Draft, sources: Mapping[Address, Outcome]
    ) -> Iterator[tuple[Address, Outcome]]:
        base, outcome = self.drafts.base.outcome, draft.outcome
        known = (each for each in self.changes if each.new is outcome)
        changed = (next(known, None) or SideChanges(base, outcome)).meanings
        for address in {**sources, **changed}:
            source = sources.get(address, base)
            now = changed[address] if address in changed else meaning_at(base, address)
            if now != meaning_at(source, address):
                yield address, source

    @cached_property
    def _known_faults(self) -> Counter[str]:
        return _faults(self.drafts.ours) + _faults(self.drafts.theirs)


def _has_only_new_values(old: list[str], new: list[str], changes: SideChanges) -> bool:
    """Whether these lines have no row, column or comment to bring: setting entries does it all."""
    if len(old) != len(new) or changes.added or changes.removed:
        return False
    lines = (map(_WORD.findall, pair) for pair in zip(old, new, strict=True) if pair[0] != pair[1])
    words = Counter(pair for each in lines for pair in zip_longest(*each) if pair[0] != pair[1])
    return all(count <= changes.retyped[pair] for pair, count in words.items())


def _with_new_lines(host: list[str], old: list[str], new: list[str]) -> list[str]:
    """The host's lines, with the `new` one for each that it has kept and that is unmistakable."""
    counts = Counter(host), Counter(old)
    changed = ((was, now) for was, now in zip(old, new, strict=True) if was != now)
    taken = {was: now for was, now in changed if counts[0][was] == counts[1][was] == 1}
    return list(map(taken.get, host, host))


def _without_stranded_comments(side: Draft, whole: Draft) -> Draft:
    """The comment of a row that one side of the markers lacks stays with that row, on the other."""

    def kept(key: Hashable, lines: list[str]) -> list[str]:
        had = set(map(Wording.of, whole.statements[key]))
        return [x for x in lines if not x.lstrip().startswith("!") or Wording.of(x) in had]

    return side.with_statements({key: kept(key, lines) for key, lines in side.statements.items()})


def _values_given(outcome: Outcome, address: Address) -> set[Hashable]:
    cells = (cell for is_clearing, cell in outcome.history(address) if not is_clearing)
    return {value_meaning(cell.entry(address[1:]), outcome.knowledge) for cell in cells}


def _edit(address: Address, source: Outcome, present: Outcome, prunes: bool) -> EntryEdit:
    """That which makes an entry as it is in the `source`."""
    entry = (source.entries(address) or present.entries(address))[-1]
    if address not in source:
        return EntryEdit(entry.identifier, entry.index, prunes=prunes)
    unit = source.final(address)[-1].target.unit
    return EntryEdit(entry.identifier, entry.index, entry.text or MEMBER, unit, entry.operator)


def _faults(draft: Draft) -> Counter[str]:
    """The errors, and the keys that are given twice, by rule."""
    findings = draft.linter.all_findings()
    return Counter(
        f.rule for f in findings if f.severity == ERROR or RULES.families[f.rule] == "keys"
    )


def _headers(draft: Draft, key: Hashable) -> list[object]:
    blocks = (block for _, section in draft.sections.get(key, ()) for block in section.blocks)
    return [[column.cell[1:2] + column.cell[4:6] for column in b.header.columns] for b in blocks]
