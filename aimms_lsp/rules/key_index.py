"""Finds the keys that occur more than once among many runs, by their hashes."""

from collections import Counter, defaultdict, deque
from collections.abc import Generator, Iterator, Sequence
from itertools import filterfalse

from aimms_lsp.rules.examination import Report

Repeats = dict[Report, set[int]]

_BYTES_PER_SET_ENTRY = 100


def _repeated(hashes: Sequence[int]) -> set[int]:
    return {value for value, count in Counter(hashes).items() if count > 1}


def _share(reports: list[Report], share: int, passes: int) -> Iterator[Sequence[int]]:
    for report in reports:
        yield report.hashes if passes == 1 else [h for h in report.hashes if h % passes == share]


def find_repeats(reports: list[Report]) -> Repeats:
    """For one look. Short keys take several passes, to keep the set near the text's size."""
    count = sum(len(report.hashes) for report in reports)
    budget = 2 * sum(len(report.run.text) for report in reports) + 2**21
    passes = -(-count * _BYTES_PER_SET_ENTRY // budget)
    repeated: set[int] = set()
    for share in range(passes):
        # Most tables have no repeats, which adding the hashes up shows soonest.
        seen: set[int] = set()
        added = 0
        for hashes in _share(reports, share, passes):
            seen.update(hashes)
            added += len(hashes)
        if len(seen) < added:
            for hashes in _share(reports, share, passes):
                before = len(seen)
                repeated.update(filterfalse(seen.__contains__, hashes))
                seen.difference_update(hashes)
                if before - len(seen) < len(hashes):
                    repeated |= _repeated(hashes)
    found = ((report, repeated.intersection(report.hashes)) for report in reports if repeated)
    return {report: hashes for report, hashes in found if hashes}


class KeyIndex:
    """For a text that is being edited: only the runs that came or went are looked at."""

    def __init__(self) -> None:
        self._reports: set[Report] = set()
        self._first: dict[int, Report] = {}
        self._others: dict[int, list[Report]] = {}

    def update(self, reports: list[Report]) -> Generator[None, None, Repeats]:
        current = set(reports)
        if self._reports.isdisjoint(current):
            self._reports, self._first, self._others = set(), {}, {}
        # While this is paused, another update for the same text may run to its end.
        for report in filter(self._reports.__contains__, self._reports - current):
            self._remove(report)
            yield
        for report in filterfalse(self._reports.__contains__, current - self._reports):
            self._add(report)
            yield
        repeats: Repeats = defaultdict(set)
        for value, others in self._others.items():
            for report in (self._first[value], *others):
                repeats[report].add(value)
        return repeats

    def _add(self, report: Report) -> None:
        self._reports.add(report)
        new = dict.fromkeys(report.hashes, report)
        if len(new) == len(report.hashes) and self._first.keys().isdisjoint(new):
            self._first.update(new)
            return
        for value in report.hashes:
            if value in self._first:
                self._others.setdefault(value, []).append(report)
            else:
                self._first[value] = report

    def _remove(self, report: Report) -> None:
        self._reports.remove(report)
        hashes = report.hashes.tolist()
        if self._others.keys().isdisjoint(hashes):
            deque(map(self._first.__delitem__, hashes), maxlen=0)
            return
        for value in hashes:
            others = self._others.get(value)
            if not others:
                del self._first[value]
                continue
            if self._first[value] is report:
                self._first[value] = others.pop()
            else:
                others.remove(report)
            if not others:
                del self._others[value]
