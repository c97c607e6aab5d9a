"""This module says whether AIMMS takes an entry or skips it, and what keeps us from knowing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from aimms_lsp.model.closed_sets import Restriction, closed_members, conditions
from aimms_lsp.model.declarations import Conventions, Declaration, Model
from aimms_lsp.model.reads import Read
from aimms_lsp.model.timeslots import Period, TimeslotFormat, format_of, period_of
from aimms_lsp.model.units import units_of
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.ranges import fold_case

_Key = tuple[str, ...]

_COMPARISON = lazy(r"([\w:]+)\s*(<>|=)\s*([\w:]+|'[^'\\]*')")


class Intake(NamedTuple):
    """An intake is how one file gets into its model.

    Unless they `are_certain`, the `reads` have computed names, and may be of other files.
    """

    model: Model
    reads: tuple[Read, ...]
    are_certain: bool
    conventions: Conventions | None
    case_sensitive: bool

    def unit_of(self, declaration: Declaration) -> str | None:
        """Gives the unit of an identifier's bare numbers; None if we cannot tell."""
        usual = units_of(self.model).in_file(declaration, self.conventions)
        taking = (read for read in self.reads if read.takes(declaration))
        units = {dict(read.units).get(declaration, usual) for read in taking} or {usual}
        return units.pop() if len(units) == 1 else None


class Hurdle(NamedTuple):
    """A hurdle is something that may make AIMMS skip an entry, and `what` names it.

    `passes` judges the elements in some `places` of a key. Without it, only a run can tell.
    """

    what: str
    places: tuple[int, ...] = ()
    passes: Callable[[_Key], bool | None] | None = None


class Admission(NamedTuple):
    """This has the hurdles for the entries of one identifier, in each way that it is read."""

    ways: tuple[tuple[Hurdle, ...], ...]
    are_certain: bool
    dimension: int

    @property
    def unknown(self) -> list[str]:
        """Names the hurdles that we cannot judge."""
        return list(dict.fromkeys(h.what for way in self.ways for h in way if not h.passes))

    def takes(self, key: _Key | None) -> bool | None:
        """Whether AIMMS takes the entry with this whole key; None if we cannot tell."""
        key = key if key is not None and len(key) == self.dimension else None
        verdicts = {_all(_passes(hurdle, key) for hurdle in way) for way in self.ways}
        if self.are_certain and True in verdicts:
            return True
        return verdicts.pop() if len(verdicts) == 1 else None


def _passes(hurdle: Hurdle, key: _Key | None) -> bool | None:
    if key is None or not hurdle.passes:
        return None
    return hurdle.passes(tuple(key[place] for place in hurdle.places))


def _all(verdicts: Iterable[bool | None]) -> bool | None:
    found = set(verdicts)
    return False if False in found else None if None in found else True


@lru_cache(maxsize=1024)
def admission(intake: Intake, declaration: Declaration) -> Admission:
    sets = intake.model.domain_sets(declaration)
    own = tuple(_of_declaration(intake, declaration, sets))
    reads = [each for each in intake.reads if each.takes(declaration) or not intake.are_certain]
    ways = [own + tuple(_of_read(intake, read, declaration)) for read in reads]
    return Admission(tuple(ways or [own]), intake.are_certain, len(sets or ()))


def _of_declaration(
    intake: Intake, declaration: Declaration, sets: Sequence[Declaration | None] | None
) -> Iterator[Hurdle]:
    model = intake.model
    if attribute := declaration.unknown_attribute:
        yield Hurdle(f"the attribute {attribute} of {declaration.name}")
        return
    if sets is None or None in sets:
        yield Hurdle(f"the index domain {_shown(declaration.code('indexdomain'))}")
        return
    for place, own in enumerate(filter(None, sets)):
        for each in model.lineage(own):
            if each.kind == "calendar":
                yield _calendar(intake, each, place)
            elif each.code("definition"):
                yield _membership(intake, each, (place,), f"the definition of {each.name}")
    for test in conditions(model, declaration):
        if isinstance(test, Restriction):
            yield _membership(intake, test.within, test.places, f"the domain {test.within.name}")
        else:
            yield _condition(intake, declaration, test)


def _of_read(intake: Intake, read: Read, declaration: Declaration) -> Iterator[Hurdle]:
    model, where = intake.model, f"the READ in {read.routine.name}"
    if not read.takes(declaration):
        yield Hurdle(f"whether {where}, which leaves it out, is of this file")
        return
    for about, text in read.unknown:
        if about in (None, declaration):
            yield Hurdle(f"{_shown(text)} in {where}")
    domain, sets = model.domain(declaration) or [], model.domain_sets(declaration) or []
    for keyword, indices, within in read.filters:
        own = list(map(model.range_set, indices))
        # CHECKING skips nothing: it stops the READ.
        if keyword == "filtering" and all(any(model.related(a, b) for b in sets) for a in own):
            what, limit = f"the FILTERING of {where}", within or own[0]
            if limit and (within or len(own) == 1) and all(each in domain for each in indices):
                yield _membership(intake, limit, tuple(map(domain.index, indices)), what)
            else:
                yield Hurdle(what)


def _shown(code: str) -> str:
    return shorten(" ".join(code.split()), 60)


def _membership(intake: Intake, within: Declaration, places: tuple[int, ...], what: str) -> Hurdle:
    members = closed_members(within, intake.case_sensitive, intake.model)
    fits = members and len(members.keys[0]) == len(places)
    return Hurdle(what, places, members.__contains__ if members and fits else None)


def _calendar(intake: Intake, calendar: Declaration, place: int) -> Hurdle:
    slot_format = format_of(intake.model, calendar, intake.conventions)
    period = slot_format and period_of(intake.model, calendar, slot_format)
    passes = partial(_in_period, slot_format, period) if slot_format and period else None
    return Hurdle(f"the extent of the calendar {calendar.name}", (place,), passes)


def _in_period(slot_format: TimeslotFormat, period: Period, elements: _Key) -> bool | None:
    if (fields := slot_format.fields(elements[0])) is None:
        return None
    return period.holds(fields) and (period.surely_holds(fields) or None)


def _condition(intake: Intake, declaration: Declaration, code: str) -> Hurdle:
    """We can only compare an index with another, or with an element."""
    model, what = intake.model, f"the condition {_shown(code)}"
    if not (found := _COMPARISON.fullmatch(code)):
        return Hurdle(what)
    left, operator, right = found.groups()
    given = (right[1:-1],) if right[0] == "'" else ()
    domain = model.domain(declaration) or []
    indices = [model.find(name, declaration.scope) for name in (left, right)[: 2 - len(given)]]
    if not all(index in domain for index in indices):
        return Hurdle(what)

    def passes(elements: _Key) -> bool:
        both = elements + given
        return (len(set(both if intake.case_sensitive else map(fold_case, both))) == 1) == (
            operator == "="
        )

    return Hurdle(what, tuple(map(domain.index, indices)), passes)
