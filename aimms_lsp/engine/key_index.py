"""This module finds the keys that occur more than once among many runs, by their hashes."""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import Any, Generic, TypeVar

from aimms_lsp.engine.work import Work
from aimms_lsp.syntax.runs import Run


class Hashed:
    """This is a run with a hash for each of its keys."""

    run: Run
    hashes: array[int] = array("q")
    # The report whose hashes, from this index on, this one has inherited.
    ancestor: Any = None
    inherited_from = 0


R = TypeVar("R", bound=Hashed)

_BYTES_PER_SET_ENTRY = 100
_hashes = attrgetter("hashes")


def _repeated(hashes: Sequence[int]) -> set[int]:
    return {value for value, count in Counter(hashes).items() if count > 1}


def _share(reports: list[R], share: int, passes: int) -> Iterator[Sequence[int]]:
    for report in reports:
        yield report.hashes if passes == 1 else [h for h in report.hashes if h % passes == share]


def _repeats_in_share(reports: list[R], share: int, passes: int, room: int) -> set[int] | None:
    """None if the distinct hashes need more room."""
    # Most tables have no repeats, which adding the hashes up shows soonest.
    seen: set[int] = set()
    added = 0
    for hashes in _share(reports, share, passes):
        seen.update(hashes)
        added += len(hashes)
        if len(seen) > room:
            return None
    repeated: set[int] = set()
    for hashes in _share(reports, share, passes) if len(seen) < added else ():
        distinct = set(hashes)
        repeated |= distinct - seen
        repeated |= _repeated(hashes) if len(distinct) < len(hashes) else set()
        seen -= distinct
    return repeated


def find_repeats(reports: list[R]) -> dict[R, set[int]]:
    """For one look. Short keys take several passes, to keep the set near the text's size."""
    count = sum(map(len, map(_hashes, reports)))
    room = (2 * sum(len(report.run.text) for report in reports) + 2**21) // _BYTES_PER_SET_ENTRY
    repeated = _repeats_in_share(reports, 0, 1, room)
    if repeated is None:
        passes = -(-count // room)
        shares = (_repeats_in_share(reports, share, passes, count) for share in range(passes))
        repeated = set().union(*filter(None, shares))
    found = ((report, repeated.intersection(report.hashes)) for report in reports if repeated)
    return {report: hashes for report, hashes in found if hashes}


class _Lineage(Generic[R]):
    """A lineage is a report, or the heirs that hold its hashes now. So a cut moves no key."""

    def __init__(self, report: R) -> None:
        self.reports = {report}


class KeyIndex(Generic[R]):
    """A key index follows a text that is being edited, and looks only at keys that came or went."""

    def __init__(self) -> None:
        self._lineages: dict[R, _Lineage[R]] = {}
        self._first: dict[int, _Lineage[R]] = {}
        self._others: dict[int, list[_Lineage[R]]] = {}

    def update(self, reports: list[R]) -> Work[dict[R, set[int]]]:
        """While this is paused, another update for the same text may run to its end."""
        current = set(reports)
        gone, new = self._lineages.keys() - current, current.difference(self._lineages)
        heirs: dict[R, list[R]] = defaultdict(list)
        for report in new:
            if report.ancestor and report.ancestor in gone:
                heirs[report.ancestor].append(report)
        if len(gone) == len(self._lineages) and not heirs:
            self._lineages, self._first, self._others = {}, {}, {}
        for report in gone:
            if report in self._lineages:
                self._retire(report, heirs[report])
                yield
        for report in new:
            if report not in self._lineages:
                self._add(report)
                yield
        return self._repeats()

    def _repeats(self) -> dict[R, set[int]]:
        by_lineage: dict[_Lineage[R], set[int]] = defaultdict(set)
        for value, others in self._others.items():
            for lineage in (self._first[value], *others):
                by_lineage[lineage].add(value)
        found = (
            (report, values if len(lineage.reports) == 1 else values.intersection(report.hashes))
            for lineage, values in by_lineage.items()
            for report in lineage.reports
        )
        return {report: values for report, values in found if values}

    def _add(self, report: R) -> None:
        lineage = self._lineages[report] = _Lineage(report)
        new = dict.fromkeys(report.hashes, lineage)
        if len(new) == len(report.hashes) and self._first.keys().isdisjoint(new):
            self._first.update(new)
            return
        for value in report.hashes:
            if value in self._first:
                self._others.setdefault(value, []).append(lineage)
            else:
                self._first[value] = lineage

    def _retire(self, report: R, heirs: list[R]) -> None:
        lineage = self._lineages.pop(report)
        lineage.reports.remove(report)
        done = 0
        for heir in sorted(heirs, key=lambda heir: heir.inherited_from):
            self._remove(report.hashes[done : heir.inherited_from], lineage)
            done = heir.inherited_from + len(heir.hashes)
            self._lineages[heir], heir.ancestor = lineage, None
            lineage.reports.add(heir)
        self._remove(report.hashes[done:], lineage)

    def _remove(self, hashes: Sequence[int], lineage: _Lineage[R]) -> None:
        for value in hashes:
            others = self._others.get(value)
            if not others:
                del self._first[value]
                continue
            if self._first[value] is lineage:
                self._first[value] = others.pop()
            else:
                others.remove(lineage)
            if not others:
                del self._others[value]
