"""Checks one list or table, looking only at the runs that it has not seen under the same schema."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from operator import attrgetter

from aimms_lsp.engine.candidates import candidates, repeats_in, surplus
from aimms_lsp.engine.composite import composite_outline
from aimms_lsp.engine.hooks import faults_of, odd_faults, revised
from aimms_lsp.engine.inheritance import keep, known_report
from aimms_lsp.engine.items import ItemsChecker
from aimms_lsp.engine.key_index import Repeats
from aimms_lsp.engine.overlaps import earlier_overlaps
from aimms_lsp.engine.repeats import across_blocks, column_claims, repeated_keys, repeated_labels
from aimms_lsp.engine.reports import RunReport
from aimms_lsp.engine.rows import RowsChecker
from aimms_lsp.engine.schema import Outline, Schema, checked_target, list_outline, table_outline
from aimms_lsp.engine.work import Effort, Work
from aimms_lsp.model.targets import Target
from aimms_lsp.rules.base import ERROR, Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import (
    Among,
    BlockFaults,
    Claim,
    Domain,
    Elements,
    RepeatedKey,
    StatementFaults,
)
from aimms_lsp.syntax.bulk import bulk_of
from aimms_lsp.syntax.caches import Cache, KeyedCache
from aimms_lsp.syntax.nodes import Header
from aimms_lsp.syntax.oddities import Odd, Oddity
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section, size_of
from aimms_lsp.syntax.statements import LIST, TABLE, missing_semicolon
from aimms_lsp.syntax.widening import Widening

Found = dict[RunReport, list[Claim]]
Comparison = Callable[[Found], Iterator[RepeatedKey]]

_SAMPLED_RUNS = 24
_SUSPECTS: Cache[int] = Cache()
_SCHEMAS: KeyedCache[Schema] = KeyedCache()
_COLUMNS: KeyedCache[tuple[dict[int, Claim], list[Fault]]] = KeyedCache()
_is_notable = attrgetter("is_notable")


class StatementChecker:
    def __init__(self, section: Section, context: Context, effort: Effort) -> None:
        assert section.head
        self._section, self._head = section, section.head
        self._context, self._effort = context, effort
        self._parts: list[tuple[list[Domain], list[RunReport]]] = []
        self.faults: list[Fault] = []
        self.unexamined = 0

    @property
    def schemas(self) -> list[Schema]:
        return [reports[0].schema for _, reports in self._parts]

    def elements(self) -> Iterator[Elements]:
        for domains, reports in self._parts:
            run, schema = reports[0].run, reports[0].schema
            keys = (
                (column.key for column in run.header.columns[run.header.captions :])
                if run.header
                else ()
            )
            labels = [key.parts_for(schema.column_dimension) for key in keys if key]
            rows, columns = schema.dimension or 0, schema.column_dimension or 0
            for at, domain in enumerate(domains[rows : rows + columns]):
                names = (parts[at] for parts in labels if at < len(parts))
                yield Elements(domain, run, "\n".join(n for n in names if isinstance(n, str)))
            in_rows = domains[:rows] + domains[rows + columns :]
            for report in reports:
                pairs = zip(in_rows, report.elements, strict=False)
                yield from (Elements(domain, report.run, text) for domain, text in pairs if text)

    def work(self, is_last: bool) -> Work[None]:
        section = self._section
        target = checked_target(self._head.target, section.runs[0], self._context, self.faults)
        if self._head.kind == LIST:
            yield from self._check_list(target)
        else:
            yield from self._check_table(target)
        if not section.closed:
            run, end = next(_ends_from_last(section))
            open_list = self._head.kind == LIST and Oddity(Odd.OPEN_LIST, end - 1, end)
            self.faults += odd_faults([open_list or missing_semicolon(end, is_last)], run)
        self.faults = revised(self.faults, StatementFaults)

    def _check_list(self, target: Target) -> Work[None]:
        runs = self._section.runs
        schema, domains, faults = list_outline(self._section, target, self._context)
        schema = _interned(runs[0], schema)
        reports = []
        for run in runs:
            if not (report := known_report(run, schema)):
                report = keep(ItemsChecker(run, schema).report)
                yield
            reports.append(report)
        self._parts.append((domains, reports))
        self.faults += chain(faults, *(report.faults for report in filter(_is_notable, reports)))
        repeats = yield from repeats_in(reports, self._effort)
        yield from self._compare_keys(reports, repeats, partial(_in_order, schema, None))

    def _check_table(self, target: Target) -> Work[None]:
        section = self._section
        broken = [run for block in section.blocks if block.header.broken for run in block.runs[:1]]
        for run in section.lead + broken:
            if not (run.is_flawless or (run.is_body and run.state.header)):
                self.faults += odd_faults(chain(*(parsed.oddities for parsed in run.parse())), run)
        columns = []
        for block in section.blocks:
            if block.header.broken:
                continue
            if block.header.composite:
                outline = composite_outline(block, self._context, self._effort.fast)
                outline, reports = yield from self._check_composite(block, outline)
            else:
                outline = table_outline(section, block, target, self._context, self._effort.fast)
                reports = yield from self._check_block(block, outline.schema)
            self._parts.append((outline.domains, reports))
            self._collect(outline.faults, reports)
            claims, faults = _columns(block.header, reports[0].schema)
            columns.append(claims)
            self.faults += faults
        if self._head.kind == TABLE:
            yield from self._check_row_keys(columns, [reports for _, reports in self._parts])

    def _check_composite(
        self, block: Block, outline: Outline
    ) -> Work[tuple[Outline, list[RunReport]]]:
        def with_key_of(count: int) -> Work[tuple[Outline, list[RunReport], Repeats]]:
            tried = (
                composite_outline(block, self._context, self._effort.fast, count)
                if count > likely
                else outline
            )
            reports = yield from self._check_block(block, tried.schema)
            return tried, reports, (yield from repeats_in(reports, self._effort))

        assert outline.schema.indices
        likely, _, most = outline.schema.indices
        chosen, reports, repeats = yield from with_key_of(likely)
        tolerated = max(sum(map(size_of, block.runs)) // 50, 1) if repeats else 0
        if likely < most and surplus(repeats) > tolerated:
            # The first rows did not show it, but the key may be longer than we guessed.
            tolerated += surplus((yield from with_key_of(most))[2])
            for count in range(likely + 1, most + 1):
                if surplus(repeats) > tolerated:
                    chosen, reports, repeats = yield from with_key_of(count)
        compare = partial(_in_order, reports[0].schema, block.header)
        yield from self._compare_keys(reports, repeats, compare)
        return chosen._replace(faults=outline.faults), reports

    def _check_block(self, block: Block, schema: Schema) -> Work[list[RunReport]]:
        schema = _interned(block.runs[0], schema)
        widening = Widening(block.header, self._effort.fast)
        allowed = self._effort.limit
        reports = []
        for at, run in enumerate(block.runs):
            report = known_report(run, schema)
            if not (report and widening.skip(report.reach)):
                report = keep(RowsChecker(widening.read(run), schema).report)
                yield
            reports.append(report)
            if report.is_notable and allowed is not None:
                allowed -= sum(map(self._is_error, report.faults))
                # One keystroke in a header can leave every narrow entry outside it.
                allowed -= report.adopted if self._effort.live else 0
                if allowed < 0:
                    # Rows past the header's end are one finding, however many they are.
                    rest = block.runs[at + 1 :] if report.rows_beyond * 2 < run.size else []
                    yield from self._count_suspects(rest, block.header)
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
        if sampled := sum(run.size for run in sample):
            self.unexamined += suspects * sum(map(size_of, runs)) // sampled

    def _collect(self, header_faults: list[Fault], reports: list[RunReport]) -> None:
        # Each block finds the same fault with the left side.
        faults = [f for f in header_faults if f.run is reports[0].run or f not in self.faults]
        notable = list(filter(_is_notable, reports))
        faults += chain(*map(attrgetter("faults"), notable))
        faults += chain.from_iterable(map(attrgetter("line_faults"), reports))
        beyond = sum(report.rows_beyond for report in notable)
        rows = sum(len(report.hashes) + len(report.patterns) for report in reports) if beyond else 0
        self.faults += revised(faults, BlockFaults, rows, beyond)

    def _check_row_keys(
        self, columns: list[dict[int, Claim]], checked: list[list[RunReport]]
    ) -> Work[None]:
        for family in _families(columns):
            blocks = [(columns[block], checked[block]) for block in family]
            reports = [report for _, own in blocks for report in own]
            repeats = yield from repeats_in(reports, self._effort)
            yield from self._compare_keys(reports, repeats, partial(self._in_blocks, blocks))

    def _in_blocks(
        self, blocks: list[tuple[dict[int, Claim], list[RunReport]]], found: Found
    ) -> Iterator[RepeatedKey]:
        rows = [
            (columns, [c for r in reports for c in found.get(r, ())]) for columns, reports in blocks
        ]
        for _, claims in rows:
            yield from repeated_labels(Among.ROWS, claims, self._head.operator)
        if len(rows) > 1:
            yield from across_blocks(rows, self._context.options.case_sensitive)

    def _compare_keys(
        self, reports: list[RunReport], repeats: Repeats, compare: Comparison
    ) -> Work[None]:
        found = yield from candidates(reports, repeats, self._effort)
        faults = _faults(compare(found)) if found else []
        if not found.keys() >= repeats.keys():
            # A flood of repeats may be cut short only if it cannot hide the first error.
            is_set = reports[0].schema.stars == (True,) and self._head.kind == LIST
            shown = [
                fault for fault in faults if fault.rule.name not in self._context.options.disabled
            ]
            if sum(is_set or self._is_error(fault) for fault in shown) * 2 > len(faults):
                self.unexamined += max(surplus(repeats) - len(faults), 0)
            else:
                found = yield from candidates(reports, repeats, self._effort._replace(limit=None))
                faults = _faults(compare(found))
        self.faults += faults


def _in_order(schema: Schema, header: Header | None, found: Found) -> Iterator[RepeatedKey]:
    return repeated_keys(list(chain(*found.values())), schema, header)


def _faults(repeats: Iterable[RepeatedKey]) -> list[Fault]:
    return [fault for repeat in repeats for fault in faults_of(repeat, repeat.claim.run)]


def _interned(run: Run, schema: Schema) -> Schema:
    """The same object for as long as the schema is the same, so that a run can tell at a glance."""
    return _SCHEMAS.recall(run, schema, lambda: schema, schema.indices and schema.indices.likely)


def _columns(header: Header, schema: Schema) -> tuple[dict[int, Claim], list[Fault]]:
    def compute() -> tuple[dict[int, Claim], list[Fault]]:
        claims = column_claims(header, schema)
        return claims, _faults(repeated_labels(Among.COLUMNS, list(claims.values())))

    assert schema.header_run
    return _COLUMNS.recall(schema.header_run, schema, compute)


def _families(columns: list[dict[int, Claim]]) -> list[list[int]]:
    """Groups the blocks that share a column: only they can give one entry twice."""
    owners = [block for block, claims in enumerate(columns) for _ in claims]
    leaders = list(range(len(columns)))

    def leader(block: int) -> int:
        while leaders[block] != block:
            leaders[block] = leaders[leaders[block]]
            block = leaders[block]
        return block

    if len(columns) > 1:
        keys = [claim.parts for claims in columns for claim in claims.values()]
        for at, earlier in earlier_overlaps(keys).items():
            for other in earlier:
                leaders[leader(owners[at])] = leader(owners[other])
    families: dict[int, list[int]] = {}
    for block in range(len(columns)):
        families.setdefault(leader(block), []).append(block)
    return list(families.values())


def _ends_from_last(section: Section) -> Iterator[tuple[Run, int]]:
    for run in reversed(section.runs):
        for line in range(run.size if run.is_body else 0, -1, -1):
            yield from ((run, node.end) for node in reversed(run.parse_line(line).nodes))
