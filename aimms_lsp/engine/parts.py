"""This module checks a *part*, a list or one block of a table, in the runs that are new to it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, repeat
from operator import attrgetter

from aimms_lsp.data.shapes import key_length
from aimms_lsp.engine.candidates import Repeats, candidates, repeats_in, surplus
from aimms_lsp.engine.composite import composite_outline
from aimms_lsp.engine.hooks import faults_of, revised
from aimms_lsp.engine.inheritance import interned, keep, known_report
from aimms_lsp.engine.items import ItemsChecker
from aimms_lsp.engine.repeats import column_claims, repeated_keys, repeated_labels
from aimms_lsp.engine.reports import RunReport
from aimms_lsp.engine.row_checks import RowsChecker
from aimms_lsp.engine.schema import Outline, Schema
from aimms_lsp.engine.work import Effort, Work
from aimms_lsp.rules.base import ERROR, Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import (
    Among,
    BlockFaults,
    CheckedPart,
    Claim,
    Domain,
    RepeatedKey,
    RunElements,
)
from aimms_lsp.syntax.bulk import bulk_of
from aimms_lsp.syntax.caches import Cache
from aimms_lsp.syntax.nodes import Header
from aimms_lsp.syntax.ranges import Parts, is_plain
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, size_of
from aimms_lsp.syntax.widening import Widening

Found = dict[RunReport, list[Claim]]
Comparison = Callable[[Found], Iterator[RepeatedKey]]

_SAMPLED_RUNS = 24
_SUSPECTS: Cache[int] = Cache()
_is_notable = attrgetter("is_notable")
_line_faults = attrgetter("line_faults")


class PartReport(CheckedPart):
    """A part report is the outcome of checking one list or block.

    `unexamined` estimates its faults past the limit. `columns` are the keys of a header.
    """

    def __init__(self, context: Context, effort: Effort) -> None:
        self.cached = {}
        self._context, self._effort = context, effort
        self.reports: list[RunReport] = []
        self.faults: list[Fault] = []
        self.unexamined = 0
        self.columns: tuple[Parts, ...] = ()
        self._domains: list[Domain] = []

    @property
    def schema(self) -> Schema:
        return self.reports[0].schema

    def elements(self) -> Iterator[RunElements]:
        run, schema, domains = self.reports[0].run, self.schema, self._domains
        rows, columns = schema.dimension or 0, schema.column_dimension or 0
        if columns and run.header:
            yield from map(RunElements, domains[rows:], repeat(run), self._header_texts())
            domains = domains[:rows] + domains[rows + columns :]
        for report in self.reports:
            for domain, text in zip(domains, report.elements, strict=False):
                if text:
                    yield RunElements(domain, report.run, text)

    def _header_texts(self) -> list[str]:
        header, dimension = self.reports[0].run.header, self.schema.column_dimension or 0
        assert header
        keys = (column.key for column in header.columns[header.captions :])
        labels = [key.parts_for(dimension) for key in keys if key]
        places = ([parts[at] for parts in labels if at < len(parts)] for at in range(dimension))
        return ["\n".join([name for name in own if isinstance(name, str)]) for own in places]

    def check_list(self, runs: list[Run], outline: Outline) -> Work[None]:
        schema, self._domains, self.faults = outline
        live, reports = self._effort.live, self.reports
        schema = interned(runs[0], schema) if live else schema
        for run in runs:
            if not (report := live and known_report(run, schema)):
                report = ItemsChecker(run, schema).report
                if live:
                    keep(report)
                yield
            reports.append(report)
        for report in filter(_is_notable, reports):
            self.faults += report.faults
        repeats = yield from repeats_in(reports, self._effort)
        yield from self.compare(reports, repeats, partial(_in_order, schema, None), schema.stars[0])

    def check_table(self, block: Block, outline: Outline) -> Work[None]:
        self.reports = yield from self._check_runs(block, outline.schema)
        self._collect(block.header, outline)

    def check_composite(self, block: Block) -> Work[None]:
        context, effort = self._context, self._effort
        outline = composite_outline(block, context)
        assert outline.schema.indices
        chosen, indices = outline, outline.schema.indices
        self.reports = yield from self._check_runs(block, outline.schema)
        repeats = yield from repeats_in(self.reports, effort)
        # The first rows did not show it, but with many repeats the key may be longer.
        if repeats and surplus(repeats) > max(sum(map(size_of, block.runs)) // 50, 1):
            count = key_length(block, indices, context.options.case_sensitive)
            if count > indices.likely:
                chosen = composite_outline(block, context, count)
                self.reports = yield from self._check_runs(block, chosen.schema)
                repeats = yield from repeats_in(self.reports, effort)
        self._collect(block.header, chosen._replace(faults=outline.faults))
        yield from self.compare(
            self.reports, repeats, partial(_in_order, self.schema, block.header)
        )

    def _check_runs(self, block: Block, schema: Schema) -> Work[list[RunReport]]:
        live, allowed = self._effort.live, self._effort.limit
        schema = interned(block.runs[0], schema) if live else schema
        widening = Widening(block.header)
        reports = []
        for at, run in enumerate(block.runs):
            report = live and known_report(run, schema)
            if not (report and widening.skip(report.reach)):
                report = RowsChecker(widening.read(run), schema).report
                if live:
                    keep(report)
                yield
            reports.append(report)
            if report.is_notable and allowed is not None:
                allowed -= sum(map(self._is_error, report.faults))
                # One keystroke in a header can leave every narrow entry outside it.
                allowed -= report.adopted if live else 0
                # Rows past the header's end are one finding, which must not hide the others.
                allowed += 0 if live else report.rows_beyond
                if allowed < 0:
                    yield from self._count_suspects(block.runs[at + 1 :], block.header)
                    break
        return reports

    def _is_error(self, fault: Fault) -> bool:
        options, rule = self._context.options, fault.rule
        severity = dict(options.severities).get(rule.name, rule.severity)
        return severity == ERROR and not fault.uncertain and rule.name not in options.disabled

    def _count_suspects(self, runs: list[Run], header: Header) -> Work[None]:
        sample = runs[:: len(runs) // _SAMPLED_RUNS + 1]
        suspects = 0
        for run in sample:
            if (count := _SUSPECTS.get(run)) is None:
                bulk = bulk_of(run, header)
                count = len(bulk.suspects) if bulk else 0
                yield
            suspects += _SUSPECTS.put(run, count)
        if any(run.is_body for run in runs):
            estimate = suspects * sum(map(size_of, runs)) // max(sum(map(size_of, sample)), 1)
            # Never 0, so that the user is told that rows were left out.
            self.unexamined += max(estimate, 1)

    def _collect(self, header: Header, outline: Outline) -> None:
        reports, schema, self._domains = self.reports, self.schema, outline.domains
        faults, beyond = [*outline.faults, *chain.from_iterable(map(_line_faults, reports))], 0
        for report in filter(_is_notable, reports):
            faults += report.faults
            beyond += report.rows_beyond
        rows = sum(len(report.hashes) + len(report.patterns) for report in reports) if beyond else 0
        self.faults = revised(faults, BlockFaults, rows, beyond)
        claims = list(column_claims(header, schema).values())
        self.columns = keys = tuple([claim.parts for claim in claims])
        if len(set(keys)) < len(keys) or not is_plain(tuple(chain(*keys))):
            self.faults += _faults(repeated_labels(Among.COLUMNS, claims))

    def compare(
        self,
        reports: list[RunReport],
        repeats: Repeats,
        how: Comparison,
        is_set: bool | None = False,
    ) -> Work[None]:
        """Adds the faults for the keys that these runs give twice."""
        if not (repeats or any(map(attrgetter("patterns"), reports))):
            return
        found = yield from candidates(reports, repeats, self._effort)
        faults = _faults(how(found)) if found else []
        if not found.keys() >= repeats.keys():
            # A flood of repeats may be cut short only if it cannot hide the first error.
            shown = (f for f in faults if f.rule.name not in self._context.options.disabled)
            if sum(bool(is_set) or self._is_error(fault) for fault in shown) * 2 > len(faults):
                self.unexamined += max(surplus(repeats) - len(faults), 0)
            else:
                found = yield from candidates(reports, repeats, self._effort._replace(limit=None))
                faults = _faults(how(found))
        self.faults += faults


def _in_order(schema: Schema, header: Header | None, found: Found) -> Iterator[RepeatedKey]:
    return repeated_keys(list(chain(*found.values())), schema, header)


def _faults(repeats: Iterator[RepeatedKey]) -> list[Fault]:
    return [fault for repeat in repeats for fault in faults_of(repeat, repeat.claim.run)]
