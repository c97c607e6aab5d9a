"""Weighs the evidence that an element is a misspelling of another."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import nsmallest
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from aimms_lsp.model.constants import given_members
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.lookalikes import shape_of, shapes_of
from aimms_lsp.model.mentions import mentions_of
from aimms_lsp.rules.elements.members.census import (
    MODEL,
    RARE,
    Census,
    ElementCounts,
    OtherFiles,
    Use,
)
from aimms_lsp.rules.elements.members.quoted import misquoted
from aimms_lsp.rules.elements.members.rivals import (
    Rival,
    Suspect,
    are_peers,
    are_related,
    is_key,
    is_listed,
    mirror,
    odder,
    sole,
    takes_its_place,
    usual_spelling,
    weight,
    wins_tie,
)
from aimms_lsp.rules.elements.members.slips import Slip, in_shape_of, slip, words_in
from aimms_lsp.rules.subjects import Domain, Elements
from aimms_lsp.source.encoding import STRAY
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.state import TOP

_COMPANIONS = 30
_LONG_SERIES = 5
_LONG_COLUMN = 20


class Typo(NamedTuple):
    """`witness` is the column that speaks most for the `meant` spelling."""

    uses: list[Use]
    meant: str
    witness: ElementCounts


def _in_model(model: Model, declaration: Declaration, case_sensitive: bool) -> Census:
    """The members that the declaration of a set gives it."""
    domain = Domain(None, "", (declaration.scope + declaration.name).lower(), 0, True)
    members = Elements(domain, Run("", TOP), "\n".join(sorted(given_members(declaration))))
    census = Census(model, case_sensitive, MODEL)
    list(census.update([{domain: [members]}]))
    return census


class Jury:
    """Kept from one jury to the next: `declared` has what the declarations of sets list, and
    `lonely` the shapes of which the other files, as they are now, had nothing to say."""

    def __init__(
        self,
        census: Census,
        others: OtherFiles,
        declared: dict[Declaration, Census],
        lonely: set[str],
    ) -> None:
        self._census, self._others, self._lonely = census, others, lonely
        self._known: dict[ElementCounts, dict[str, bool]] = {}
        columns, model = census.columns.values(), census.model
        self._mentions = mentions_of(model) if model else None
        own = {column.owner for column in columns}
        self._has_lists = any(column.domain.are_members for column in columns)
        self._crowds = [column for column in columns if column.is_crowded]
        self._declared: dict[ElementCounts, list[Census]] = {column: [] for column in columns}
        for (domain, _), column in census.columns.items():
            for each in model.lineage(domain.set) if model and domain.set and column.counts else ():
                if model and each.scope + each.name not in own and given_members(each):
                    if each not in declared:
                        declared[each] = _in_model(model, each, census.case_sensitive)
                    self._declared[column].append(declared[each])

    def typos(self) -> Iterator[Typo | None]:
        census, declared = self._census, set(chain(*self._declared.values()))
        if mentions := self._mentions:
            for use, meant in list(misquoted(census, self._others, mentions, self._declared)):
                yield Typo([use], meant, use.column)
        stands_alone = not (self._others.exist or census.case_sensitive)
        for shape, keys in list(census.uses.items()):
            # Three of a shape are a series, in which one slip would not be repeated.
            if len(shape) < 2 or (len(keys) >= RARE and not census.case_sensitive):
                continue
            is_lonely = (stands_alone or shape in self._lonely) and not census.near(shape)
            if is_lonely and not (declared and any(each.near(shape) for each in declared)):
                continue
            for places in list(keys.values()):
                uses = [Use(*where, times) for where, times in places.items()]
                if self._is_suspect(uses):
                    yield self._verdict(shape, uses)

    def _is_suspect(self, uses: list[Use]) -> bool:
        spelling = uses[0].spelling
        declared = [census for use in uses for census in self._declared[use.column]]
        if any(census.uses_of(spelling) for census in declared):
            return False
        if is_listed(uses):
            return len(uses) == 1
        return bool(declared) or self._has_lists or sum(use.times for use in uses) <= RARE

    def _verdict(self, shape: str, uses: list[Use]) -> Typo | None:
        found = self._uses_nearby(shape, uses)
        if not (found or (self._others.exist and sum(use.times for use in uses) <= RARE)):
            return None
        column = min((use.column for use in uses), key=attrgetter("order"))
        is_rare = len(uses) == 1 and uses[0].times <= RARE
        suspect = Suspect(usual_spelling(uses), uses, column, is_rare)
        spelt, case_sensitive = shape_of(suspect.spelling), self._census.case_sensitive
        is_known = self._others.has(spelt, case_sensitive)
        if not case_sensitive and (is_known or not self._others.near(spelt)):
            self._lonely.add(shape)
        if not is_known:
            found += self._uses_elsewhere(suspect)
        elif self._is_overruled(suspect, found):
            suspect = suspect._replace(is_rare=False)
        else:
            return None
        best = sole(suspect, list(self._rivals(suspect, found)))
        if not (best and self._prevails(best, suspect)):
            return None
        typed = fold_case(suspect.spelling)
        if any(typed in fold_case(text) for crowd in self._crowds for text in crowd.texts):
            return None
        witnesses = (use.column for use in best.uses)
        witness = min(witnesses, key=lambda c: (not c.domain.are_members, c.source, c.order))
        return Typo(uses, best.spelling, witness)

    def _uses_nearby(self, shape: str, uses: list[Use]) -> list[Use]:
        """Of look-alikes in this file, and in the declarations of the sets."""
        census = self._census
        near = [*census.near(shape), *[shape] * census.case_sensitive]
        found = [use for each in near for use in census.with_shape(each)]
        for declared in dict.fromkeys(c for use in uses for c in self._declared[use.column]):
            found += (
                u for each in (shape, *declared.near(shape)) for u in declared.with_shape(each)
            )
        return found

    def _uses_elsewhere(self, suspect: Suspect) -> Iterator[Use]:
        shape = shape_of(suspect.spelling)
        for each in self._others.near(shape):
            kind = slip(shape, each)
            if kind is Slip.WORD or (kind and self._stands_out(suspect, kind)):
                yield from self._others.uses(each, is_worth_much=kind is Slip.WORD)

    def _is_overruled(self, suspect: Suspect, nearby: list[Use]) -> bool:
        """Two files agree on it. Only the list of a set can say that both are wrong."""
        listed = (use.spelling for use in nearby if use.column.domain.are_members)
        return (
            not is_listed(suspect.uses)
            and any(slip(suspect.spelling, each) is Slip.WORD for each in listed)
            and not is_listed(self._others.uses(shape_of(suspect.spelling)))
        )

    def _rivals(self, suspect: Suspect, found: list[Use]) -> Iterator[Rival]:
        column, key = suspect.column, self._census.key
        by_shape: dict[str, dict[str, list[Use]]] = {}
        for use in found:
            is_other_set = column.root and use.column.root not in (column.root, "")
            if not is_other_set or (suspect.is_rare and mirror(column, use.column)):
                keys = by_shape.setdefault(key(shape_of(use.spelling)), {})
                keys.setdefault(key(use.spelling), []).append(use)
        by_shape.pop(key(shape_of(suspect.spelling)), None)
        for keys in by_shape.values():
            shapes = set(shapes_of(use.spelling for uses in keys.values() for use in uses))
            if not any(slip(shape_of(suspect.spelling), each) for each in shapes):
                continue
            series = [use for uses in keys.values() for use in uses if use.column is column]
            is_series = suspect.is_rare and len(series) >= RARE
            rivals = list(filter(None, (self._rival(suspect, uses) for uses in keys.values())))
            for rival in rivals:
                fills_gap = is_series and not (rival.is_beside and is_key(column, suspect))
                yield rival._replace(slip=Slip.IN_SERIES) if fills_gap else rival
            if is_series and not rivals:
                meant = in_shape_of(suspect.spelling, usual_spelling(series))
                kind = meant and slip(suspect.spelling, meant)
                if meant and kind and (kind is Slip.WORD or len(series) > _LONG_SERIES):
                    yield Rival(meant, Slip.IN_SERIES, series, False)

    def _rival(self, suspect: Suspect, uses: list[Use]) -> Rival | None:
        meant, column = usual_spelling(uses), suspect.column
        kind = slip(suspect.spelling, meant)
        is_damaged = "\ufffd" in meant or STRAY.search(meant)
        if not kind or is_damaged:
            return None
        if not any(are_related(column, use.column, kind) for use in uses):
            return None
        return Rival(meant, kind, uses, any(use.column is column for use in uses))

    def _prevails(self, rival: Rival, suspect: Suspect) -> bool:
        if rival.slip is Slip.IN_SERIES:
            return True
        ours, theirs = weight(suspect.uses), weight(rival.uses)
        elsewhere = [use for use in rival.uses if use.column is not suspect.column]
        is_left_out = is_listed(elsewhere) and not is_listed(suspect.uses)
        if not (suspect.is_rare or (is_left_out and rival.slip is Slip.WORD)):
            return False
        if rival.is_beside and not is_left_out and are_peers(rival, suspect):
            return False
        is_common = theirs[0] > ours[0] + (len(suspect.column.counts) == 1) or theirs[1] > RARE
        if rival.slip is not Slip.WORD and not (
            self._stands_out(suspect, Slip.SHORT_WORD)
            if takes_its_place(rival, suspect)
            else is_common and self._stands_out(suspect, rival.slip)
        ):
            return False
        if any(use.column.source == MODEL for use in rival.uses):
            return True
        # A set's list outweighs one use, but not if the list has the strange word.
        is_close = ours == theirs or {ours, theirs} == {(1, 1), (2, 2)}
        if is_close and (lead := self._lead(rival, suspect)):
            return lead > 0
        return theirs > ours or (theirs == ours and wins_tie(rival, suspect))

    def _lead(self, rival: Rival, suspect: Suspect) -> float:
        """Between equals: above 0 if the rival is the likelier spelling, below if the suspect."""
        typed, meant, uses_of = suspect.spelling, rival.spelling, self._census.uses_of
        mentions = self._mentions
        in_other_sets = len(uses_of(meant)) > len(rival.uses)
        return (
            (mentions and mentions.knows(meant, typed) - mentions.knows(typed, meant))
            or self._familiarity(meant, typed) - self._familiarity(typed, meant)
            or in_other_sets
            or (len(typed) == len(meant)) * odder(typed, meant)
        )

    def _familiarity(self, element: str, other: str) -> bool:
        """Whether the words in which it differs from the other stand in a third element."""
        own = set(words_in(element)) - set(words_in(other))
        shapes = self._census.uses.keys() - {fold_case(shape_of(each)) for each in (element, other)}
        return bool(own) and all(
            any(word in words_in(shape) for shape in shapes if word in shape) for word in own
        )

    def _stands_out(self, suspect: Suspect, kind: Slip) -> bool:
        """It is written once, and nearly all else in its column is known from elsewhere."""
        column = suspect.column
        if not suspect.is_rare or suspect.uses[0].times > 1:
            return False
        if column not in self._known:
            sample = nsmallest(_COMPANIONS, column.counts)
            self._known[column] = {word: self._is_known(word, column) for word in sample}
        known = [flag for word, flag in self._known[column].items() if word != suspect.spelling]
        is_long = len(known) >= RARE or column.counts.total() > _LONG_COLUMN
        return (is_long or kind is not Slip.CODE) and sum(known) >= 0.9 * len(known)

    def _is_known(self, word: str, column: ElementCounts) -> bool:
        return (
            column.counts[word] > 1
            or len(self._census.uses_of(word)) > 1
            or any(declared.uses_of(word) for declared in self._declared[column])
            or self._others.has(shape_of(word), False)
        )
