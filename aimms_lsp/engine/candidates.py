"""This module narrows the keys of a statement down to the few that may be given twice."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress
from math import inf
from operator import attrgetter

from aimms_lsp.engine.items import ItemsChecker
from aimms_lsp.engine.key_index import KeyIndex, find_repeats
from aimms_lsp.engine.overlaps import earlier_overlaps
from aimms_lsp.engine.reports import LAST_CHECKERS, RunChecker, RunReport
from aimms_lsp.engine.row_checks import RowsChecker
from aimms_lsp.engine.work import Effort, Work
from aimms_lsp.rules.subjects import Claim
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.widening import Rows

Repeats = dict[RunReport, set[int]]

# With more ranges than this, comparing all keys at once is sooner done than run by run.
_FEW_PATTERNS = 64
# Fewer runs are looked through sooner than an index is kept up.
_FEW_RUNS = 8
_INDEXES: KeyedCache[KeyIndex[RunReport]] = KeyedCache()
_CLAIMS: KeyedCache[list[Claim]] = KeyedCache()


def repeats_in(reports: list[RunReport], effort: Effort) -> Work[Repeats]:
    if not effort.live or len(reports) <= _FEW_RUNS:
        return find_repeats(reports)
    first = reports[0]
    index = _INDEXES.recall(first.run, None, KeyIndex, first.schema.dimension)
    return (yield from index.update(reports))


def surplus(repeats: Repeats) -> int:
    """How many keys repeat an earlier one."""
    occurrences = sum(sum(map(hashes.__contains__, r.hashes)) for r, hashes in repeats.items())
    return occurrences - len(set().union(*repeats.values()))


def candidates(
    reports: list[RunReport], repeats: Repeats, effort: Effort
) -> Work[dict[RunReport, list[Claim]]]:
    """In the order of the text: the repeats, the ranges, and the keys within those ranges.

    Past the limit of the effort, the later runs are left out.
    """
    patterns = [
        parts for report in filter(attrgetter("patterns"), reports) for parts in report.patterns
    ]
    if patterns and not any(report.hashes for report in reports):
        # Among ranges alone, only those that meet another need a claim.
        overlaps = earlier_overlaps(patterns)
        meeting = {patterns[at] for later, earlier in overlaps.items() for at in (later, *earlier)}
        if all(overlaps.values()):
            reports = [r for r in reports if meeting and not meeting.isdisjoint(r.patterns)]
    few_patterns = patterns if len(patterns) <= _FEW_PATTERNS else None
    found = {}
    wanted = effort.limit if effort.limit is not None and not patterns else inf
    for report in reports if patterns else filter(repeats.__contains__, reports):
        inputs = report, repeats.get(report, set()), few_patterns
        if (claims := _CLAIMS.get(report.run, inputs)) is None:
            claims = _CLAIMS.put(report.run, inputs, _claims(*inputs))
            yield
        if claims:
            found[report] = claims
            if (wanted := wanted - len(claims)) < 0:
                break
    return found


def _claims(report: RunReport, hashes: set[int], patterns: list[Parts] | None) -> list[Claim]:
    if not (report.hashes or report.patterns):
        return []
    checker = check_again(report)
    wanted: Iterable[int] = range(len(report.hashes))
    if patterns is not None:
        overlaps = earlier_overlaps(patterns + checker.keys) if patterns else {}
        is_repeat = map(hashes.__contains__, report.hashes)
        wanted = {
            *compress(wanted, is_repeat),
            *(at - len(patterns) for at in overlaps if at >= len(patterns)),
        }
    ranged = map(checker.ranged_claim, range(len(report.patterns)))
    return sorted([*map(checker.claim, wanted), *ranged], key=attrgetter("start"))


def check_again(report: RunReport) -> RunChecker:
    if known := next((each for each in LAST_CHECKERS if each.report is report), None):
        return known
    run, header_run = report.run, report.schema.header_run
    if not header_run:
        return ItemsChecker(run, report.schema)
    assert header_run.header
    entry = (report.reach and report.reach.entry) or {}
    rows = Rows(run, header_run.header, lambda: entry)
    return RowsChecker(rows, report.schema)
