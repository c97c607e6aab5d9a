"""Weighs the evidence that an element is a misspelling of another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from heapq import nsmallest
from itertools import chain
from operator import attrgetter

from aimms_lsp.model.constants import given_members
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.lookalikes import difference, shape_of, shapes_of
from aimms_lsp.model.mentions import mentions_of
from aimms_lsp.rules.elements.members.census import MODEL, RARE, Census, Column, OtherFiles, Use
from aimms_lsp.rules.elements.members.quoted import misquoted
from aimms_lsp.rules.elements.members.slips import Slip, in_shape_of, oddness, slip, words_in
from aimms_lsp.rules.subjects import Domain, Elements
from aimms_lsp.source.encoding import STRAY
from aimms_lsp.source.records import NamedTuple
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
    witness: Column


class _Suspect(NamedTuple):
    spelling: str
    uses: list[Use]
    column: Column
    is_rare: bool


class _Rival(NamedTuple):
    spelling: str
    slip: Slip
    uses: list[Use]
    is_beside: bool


def _in_model(model: Model, declaration: Declaration, case_sensitive: bool) -> Census:
    """The members that the declaration of a set gives it."""
    domain = Domain(None, "", (declaration.scope + declaration.name).lower(), 0, True)
    members = Elements(domain, Run("", TOP), "\n".join(sorted(given_members(declaration))))
    census = Census(model, case_sensitive, MODEL)
    list(census.update([{domain: [members]}]))
    return census


def _is_listed(uses: list[Use]) -> bool:
    return any(use.column.domain.are_members for use in uses)


def _spelling(uses: list[Use]) -> str:
    if len(uses) == 1:
        return uses[0].spelling
    tally: Counter[str] = Counter()
    for use in uses:
        tally[use.spelling] += use.times
    return min(tally, key=lambda spelling: (-tally[spelling], spelling))


def _weight(uses: list[Use]) -> tuple[int, int]:
    """A set's list counts as two columns."""
    extra = _is_listed(uses)
    return len({use.column for use in uses}) + extra, sum(use.times for use in uses) + extra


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
        self._known: dict[Column, dict[str, bool]] = {}
        columns, model = census.columns.values(), census.model
        self._mentions = mentions_of(model) if model else None
        own = {column.owner for column in columns}
        self._has_lists = any(column.domain.are_members for column in columns)
        self._crowds = [column for column in columns if column.is_crowded]
        self._declared: dict[Column, list[Census]] = {column: [] for column in columns}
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
        if _is_listed(uses):
            return len(uses) == 1
        return bool(declared) or self._has_lists or sum(use.times for use in uses) <= RARE

    def _verdict(self, shape: str, uses: list[Use]) -> Typo | None:
        found = self._uses_nearby(shape, uses)
        if not (found or (self._others.exist and sum(use.times for use in uses) <= RARE)):
            return None
        column = min((use.column for use in uses), key=attrgetter("order"))
        is_rare = len(uses) == 1 and uses[0].times <= RARE
        suspect = _Suspect(_spelling(uses), uses, column, is_rare)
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
        best = _sole(suspect, list(self._rivals(suspect, found)))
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

    def _uses_elsewhere(self, suspect: _Suspect) -> Iterator[Use]:
        shape = shape_of(suspect.spelling)
        for each in self._others.near(shape):
            kind = slip(shape, each)
            if kind is Slip.WORD or (kind and self._stands_out(suspect, kind)):
                yield from self._others.uses(each, is_worth_much=kind is Slip.WORD)

    def _is_overruled(self, suspect: _Suspect, nearby: list[Use]) -> bool:
        """Two files agree on it. Only the list of a set can say that both are wrong."""
        listed = (use.spelling for use in nearby if use.column.domain.are_members)
        return (
            not _is_listed(suspect.uses)
            and any(slip(suspect.spelling, each) is Slip.WORD for each in listed)
            and not _is_listed(self._others.uses(shape_of(suspect.spelling)))
        )

    def _rivals(self, suspect: _Suspect, found: list[Use]) -> Iterator[_Rival]:
        column, key = suspect.column, self._census.key
        by_shape: dict[str, dict[str, list[Use]]] = {}
        for use in found:
            is_other_set = column.root and use.column.root not in (column.root, "")
            if not is_other_set or (suspect.is_rare and _mirror(column, use.column)):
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
                fills_gap = is_series and not (rival.is_beside and _is_key(column, suspect))
                yield rival._replace(slip=Slip.IN_SERIES) if fills_gap else rival
            if is_series and not rivals:
                meant = in_shape_of(suspect.spelling, _spelling(series))
                kind = meant and slip(suspect.spelling, meant)
                if meant and kind and (kind is Slip.WORD or len(series) > _LONG_SERIES):
                    yield _Rival(meant, Slip.IN_SERIES, series, False)

    def _rival(self, suspect: _Suspect, uses: list[Use]) -> _Rival | None:
        meant, column = _spelling(uses), suspect.column
        kind = slip(suspect.spelling, meant)
        is_damaged = "\ufffd" in meant or STRAY.search(meant)
        if not kind or is_damaged:
            return None
        if not any(_are_related(column, use.column, kind) for use in uses):
            return None
        return _Rival(meant, kind, uses, any(use.column is column for use in uses))

    def _prevails(self, rival: _Rival, suspect: _Suspect) -> bool:
        if rival.slip is Slip.IN_SERIES:
            return True
        ours, theirs = _weight(suspect.uses), _weight(rival.uses)
        elsewhere = [use for use in rival.uses if use.column is not suspect.column]
        is_left_out = _is_listed(elsewhere) and not _is_listed(suspect.uses)
        if not (suspect.is_rare or (is_left_out and rival.slip is Slip.WORD)):
            return False
        if rival.is_beside and not is_left_out and _are_peers(rival, suspect):
            return False
        is_common = theirs[0] > ours[0] + (len(suspect.column.counts) == 1) or theirs[1] > RARE
        if rival.slip is not Slip.WORD and not (
            self._stands_out(suspect, Slip.SHORT_WORD)
            if _takes_its_place(rival, suspect)
            else is_common and self._stands_out(suspect, rival.slip)
        ):
            return False
        if any(use.column.source == MODEL for use in rival.uses):
            return True
        # A set's list outweighs one use, but not if the list has the strange word.
        is_close = ours == theirs or {ours, theirs} == {(1, 1), (2, 2)}
        if is_close and (lead := self._lead(rival, suspect)):
            return lead > 0
        return theirs > ours or (theirs == ours and _wins_tie(rival, suspect))

    def _lead(self, rival: _Rival, suspect: _Suspect) -> float:
        """Between equals: above 0 if the rival is the likelier spelling, below if the suspect."""
        typed, meant, uses_of = suspect.spelling, rival.spelling, self._census.uses_of
        mentions = self._mentions
        in_other_sets = len(uses_of(meant)) > len(rival.uses)
        return (
            (mentions and mentions.knows(meant, typed) - mentions.knows(typed, meant))
            or self._familiarity(meant, typed) - self._familiarity(typed, meant)
            or in_other_sets
            or (len(typed) == len(meant)) * _odder(typed, meant)
        )

    def _familiarity(self, element: str, other: str) -> bool:
        """Whether the words in which it differs from the other stand in a third element."""
        own = set(words_in(element)) - set(words_in(other))
        shapes = self._census.uses.keys() - {fold_case(shape_of(each)) for each in (element, other)}
        return bool(own) and all(
            any(word in words_in(shape) for shape in shapes if word in shape) for word in own
        )

    def _stands_out(self, suspect: _Suspect, kind: Slip) -> bool:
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

    def _is_known(self, word: str, column: Column) -> bool:
        return (
            column.counts[word] > 1
            or len(self._census.uses_of(word)) > 1
            or any(declared.uses_of(word) for declared in self._declared[column])
            or self._others.has(shape_of(word), False)
        )


def _mirror(one: Column, other: Column) -> bool:
    """Two sets with nearly the same members, such as the months of a year and of a horizon."""
    shared = sum(word in other.counts for word in one.counts)
    return shared >= 2 and shared >= len(one.counts) - 1


def _are_related(one: Column, other: Column, kind: Slip) -> bool:
    """Whether they may hold members of one set."""
    ours, theirs = one.domain, other.domain
    return bool(
        (one.root and other.root)
        or (ours.index_name and ours.index_name == theirs.index_name)
        or (ours.identifier, ours.position) == (theirs.identifier or None, theirs.position)
        or (kind is Slip.WORD and min(len(one.counts), len(other.counts)) <= 2)
        or not _keys_of(one).isdisjoint(_keys_of(other))
    )


def _keys_of(column: Column) -> set[str]:
    return set(fold_case("\n".join(column.counts)).split("\n")) - {""}


def _is_key(column: Column, suspect: _Suspect) -> bool:
    """Whether no other element repeats in it."""
    return column.counts.total() - suspect.uses[0].times < len(column.counts)


def _are_peers(rival: _Rival, suspect: _Suspect) -> bool:
    """Both are in one column. A slip would have taken the other's place, unless that repeats."""
    column, times = suspect.column, suspect.uses[0].times
    beside = [use.times for use in rival.uses if use.column is column]
    if column.domain.are_members:
        return True
    usual = Counter(column.counts.values()).most_common(1)[0][0]
    if sum(beside) >= 2 * times or sum(beside) + times == usual:
        return False
    return len(beside) == len(rival.uses) or _is_key(column, suspect)


def _takes_its_place(rival: _Rival, suspect: _Suspect) -> bool:
    """By the model, one is in the list of a set, and the other is taken for a member of it."""
    own, theirs = suspect.column, [use.column for use in rival.uses]
    return not rival.is_beside and any(
        other.owner in own.lineage or own.owner in other.lineage for other in theirs
    )


def _is_one_short(rival: _Rival, suspect: _Suspect) -> bool:
    """The elements of the column repeat equally often, but for this one."""
    counts = suspect.column.counts
    usual = Counter(counts.values()).most_common(1)[0][0]
    return usual > RARE and counts[rival.spelling] + counts[suspect.spelling] == usual


def _sole(suspect: _Suspect, rivals: list[_Rival]) -> _Rival | None:
    """Beside several look-alikes, an element is rather one more of their kind."""
    clearest = [rival for rival in rivals if rival.slip == max(each.slip for each in rivals)]
    missing = [rival for rival in clearest if not rival.is_beside] or clearest
    missing = [rival for rival in missing if _is_one_short(rival, suspect)] or missing
    if len(missing) > 1 and missing[0].slip is Slip.WORD:
        typed = suspect.spelling.lower()
        changes = {(difference(typed, rival.spelling.lower()) or ())[:2] for rival in missing}
        if len(changes) > 1 or any(len(rival.spelling) != len(typed) for rival in missing):
            return max(missing, key=lambda rival: (_weight(rival.uses), rival.spelling))
    return missing[0] if len(missing) == 1 else None


def _odder(one: str, other: str) -> float:
    return oddness(one, other) - oddness(other, one)


def _wins_tie(rival: _Rival, suspect: _Suspect) -> bool:
    """Between two files nothing may say which is right: then each is told of the other."""
    column = suspect.column
    other = min((use.column for use in rival.uses), key=lambda c: (not c.source, c.order))
    depths = len(column.lineage), len(other.lineage)
    if column.owner and other.owner and depths[0] != depths[1]:
        return depths[0] > depths[1]
    if odder := _odder(suspect.spelling, rival.spelling):
        return odder > 0
    if _is_listed(suspect.uses) != _is_listed(rival.uses):
        return _is_listed(rival.uses)
    return bool(other.source) or other.order < column.order
