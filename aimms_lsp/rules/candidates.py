"""Narrows the keys of a statement down to the few that may be given twice."""

from collections.abc import Iterable
from math import inf
from operator import attrgetter

from aimms_lsp.rules.examination import Claim, Examination, Report
from aimms_lsp.rules.examine_items import ItemsExamination
from aimms_lsp.rules.examine_rows import RowsExamination
from aimms_lsp.rules.key_index import KeyIndex, Repeats, find_repeats
from aimms_lsp.rules.overlaps import earlier_overlaps
from aimms_lsp.rules.work import Effort, Work
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.syntax.widening import Rows

# With more ranges than this, comparing all keys at once is sooner done than run by run.
_FEW_PATTERNS = 64
# Fewer runs are looked through sooner than an index is kept up.
_FEW_RUNS = 8


def repeats_in(reports: list[Report], effort: Effort) -> Work[Repeats]:
    if not effort.live or len(reports) <= _FEW_RUNS:
        return find_repeats(reports)
    first = reports[0]
    index = first.run.remember(("index", first.schema.dimension), None, KeyIndex)
    return (yield from index.update(reports))


def surplus(repeats: Repeats) -> int:
    """How many keys repeat an earlier one."""
    occurrences = sum(sum(map(hashes.__contains__, r.hashes)) for r, hashes in repeats.items())
    return occurrences - len(set().union(*repeats.values()))


def candidates(
    reports: list[Report], repeats: Repeats, effort: Effort
) -> Work[dict[Report, list[Claim]]]:
    """In the order of the text: the repeats, the ranges, and the keys within those ranges.

    Past the limit of the effort, the later runs are left out.
    """
    patterns = [
        c.parts for report in filter(attrgetter("patterns"), reports) for c in report.patterns
    ]
    few_patterns = patterns if len(patterns) <= _FEW_PATTERNS else None
    found = {}
    wanted = effort.limit if effort.limit is not None and not patterns else inf
    for report in reports if patterns else filter(repeats.__contains__, reports):
        inputs, memo = (report, repeats.get(report, set()), few_patterns), report.run.memo
        if memo.get("claims", [None])[0] != inputs:
            memo["claims"] = inputs, _claims(*inputs, effort)
            yield
        if claims := memo["claims"][1]:
            found[report] = claims
            if (wanted := wanted - len(claims)) < 0:
                break
    return found


def _claims(
    report: Report, hashes: set[int], patterns: list[Parts] | None, effort: Effort
) -> list[Claim]:
    if not report.hashes:
        return report.patterns
    examination = _examine_again(report, effort)
    wanted: Iterable[int] = range(len(examination.keys))
    if patterns is not None:
        overlaps = earlier_overlaps(patterns + examination.keys) if patterns else {}
        wanted = [
            at for at in wanted if report.hashes[at] in hashes or at + len(patterns) in overlaps
        ]
    return sorted([*map(examination.claim, wanted), *report.patterns], key=attrgetter("start"))


def _examine_again(report: Report, effort: Effort) -> Examination:
    run, header_run = report.run, report.schema.header_run
    if not header_run:
        return ItemsExamination(run, report.schema)
    assert header_run.header
    entry = (report.reach and report.reach.entry) or {}
    return RowsExamination(Rows(run, header_run.header, lambda: entry, effort.fast), report.schema)
