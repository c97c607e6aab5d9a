"""Checks one list or table, examining only the runs that it has not seen under the same schema."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from operator import attrgetter

from aimms_lsp.rules import catalog, duplicates, placement, tabs
from aimms_lsp.rules.base import ERROR, Hit
from aimms_lsp.rules.candidates import candidates, repeats_in, surplus
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.declared import Target
from aimms_lsp.rules.examination import Claim, Report
from aimms_lsp.rules.examine_items import ItemsExamination
from aimms_lsp.rules.examine_rows import RowsExamination
from aimms_lsp.rules.inheritance import inherited_report
from aimms_lsp.rules.key_index import Repeats
from aimms_lsp.rules.overlaps import earlier_overlaps
from aimms_lsp.rules.schema import Schema, composite_schema, head_target, list_schema, table_schema
from aimms_lsp.rules.work import Effort, Work
from aimms_lsp.syntax import bulk
from aimms_lsp.syntax.nodes import Fault, Header
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section, size_of
from aimms_lsp.syntax.statements import LIST, TABLE, missing_semicolon
from aimms_lsp.syntax.widening import Widening

Found = dict[Report, list[Claim]]
Comparison = Callable[[Found], Iterator[Hit]]

_SAMPLED_RUNS = 24
_is_notable = attrgetter("is_notable")


class StatementCheck:
    def __init__(self, section: Section, context: Context, effort: Effort) -> None:
        assert section.head
        self._section, self._head = section, section.head
        self._context, self._effort = context, effort
        self.hits: list[Hit] = []
        self.schemas: list[Schema] = []
        self.unexamined = 0

    def work(self, is_last: bool) -> Work[None]:
        section = self._section
        target = head_target(section.runs[0], self._context, self.hits)
        if self._head.kind == LIST:
            yield from self._check_list(target)
        else:
            yield from self._check_table(target)
        if not section.closed:
            self.hits.append(self._unclosed(is_last))

    def _unclosed(self, is_last: bool) -> Hit:
        run, end = next(_ends_from_last(self._section))
        if self._head.kind == LIST:
            message = "this list is not closed: } is missing"
            return Hit(run, Fault("syntax-error", end - 1, end, message))
        return Hit(run, missing_semicolon(end, is_last))

    def _check_list(self, target: Target) -> Work[None]:
        runs = self._section.runs
        schema = _interned(runs[0], list_schema(self._section, target, self._context, self.hits))
        self.schemas.append(schema)
        reports = []
        for run in runs:
            report = run.memo.get("items")
            if report is None or report.schema is not schema:
                report = (
                    inherited_report(run, "items", schema) or ItemsExamination(run, schema).report
                )
                run.memo["items"] = report
                yield
            reports.append(report)
        self.hits += chain.from_iterable(report.hits for report in filter(_is_notable, reports))
        repeats = yield from repeats_in(reports, self._effort)
        yield from self._compare_keys(reports, repeats, partial(_in_order, schema, None))

    def _check_table(self, target: Target) -> Work[None]:
        section = self._section
        broken = [run for block in section.blocks if block.header.broken for run in block.runs[:1]]
        for run in section.lead + broken:
            if run.parsed or not (run.state.header and run.state.header.broken):
                self.hits += (Hit(run, fault) for parsed in run.parse() for fault in parsed.faults)
        blocks = [block for block in section.blocks if not block.header.broken]
        examined = []
        for block in blocks:
            if block.header.composite:
                reports = yield from self._check_composite(block)
            else:
                found: list[Hit] = []
                schema = table_schema(section, block, target, self._context, found)
                self.hits += (
                    hit for hit in found if hit.run is block.runs[0] or hit not in self.hits
                )
                reports = yield from self._examine_block(block, _interned(block.runs[0], schema))
            self.schemas.append(reports[0].schema)
            self._collect(reports)
            examined.append(reports)
        columns = [
            _columns(block.header, schema)
            for block, schema in zip(blocks, self.schemas, strict=True)
        ]
        self.hits += chain.from_iterable(hits for _, hits in columns)
        if self._head.kind == TABLE:
            yield from self._check_row_keys([claims for claims, _ in columns], examined)
        self._once_for_table(list(chain(*examined)))
        self.hits = tabs.defer_to_rereading(self.hits)

    def _check_composite(self, block: Block) -> Work[list[Report]]:
        schema = composite_schema(block, self._context, self.hits)
        indices = schema.indices
        assert indices
        reports, repeats = yield from self._with_key_of(indices.likely, block, schema)
        tolerated = max(sum(map(size_of, block.runs)) // 50, 1) if repeats else 0
        if indices.likely < indices.most and surplus(repeats) > tolerated:
            # The first rows did not show it, but the key may be longer than we guessed.
            tolerated += surplus((yield from self._with_key_of(indices.most, block, schema))[1])
            for count in range(indices.likely + 1, indices.most + 1):
                if surplus(repeats) > tolerated:
                    reports, repeats = yield from self._with_key_of(count, block, schema)
        compare = partial(_in_order, reports[0].schema, block.header)
        yield from self._compare_keys(reports, repeats, compare)
        return reports

    def _with_key_of(
        self, count: int, block: Block, schema: Schema
    ) -> Work[tuple[list[Report], Repeats]]:
        assert schema.indices
        schema = schema._replace(dimension=count, indices=schema.indices._replace(likely=count))
        reports = yield from self._examine_block(block, _interned(block.runs[0], schema))
        return reports, (yield from repeats_in(reports, self._effort))

    def _examine_block(self, block: Block, schema: Schema) -> Work[list[Report]]:
        widening = Widening(block.header, self._effort.fast)
        slot = schema.indices.likely if schema.indices else 0
        allowed = self._effort.limit
        reports = []
        for at, run in enumerate(block.runs):
            report = run.memo.get(slot)
            if report is None:
                report = run.memo[slot] = inherited_report(run, slot, schema)
            if report is None or report.schema is not schema or not widening.skip(report.reach):
                report = run.memo[slot] = RowsExamination(widening.read(run), schema).report
                yield
            reports.append(report)
            if report.is_notable and allowed is not None:
                allowed -= sum(self._is_error(hit.fault) for hit in report.hits + report.beyond)
                # One keystroke in a header can leave every narrow entry outside it.
                allowed -= len(report.adopted) if self._effort.live else 0
                if allowed < 0:
                    # Rows past the header's end are one finding, however many they are.
                    rest = block.runs[at + 1 :] if report.rows_beyond * 2 < run.size else []
                    yield from self._count_suspects(rest, block.header)
                    break
        return reports

    def _is_error(self, fault: Fault) -> bool:
        options, rule = self._context.options, fault.rule
        severity = dict(options.severities).get(rule, catalog.RULES[rule].severity)
        return severity == ERROR and not fault.uncertain and rule not in options.disabled

    def _count_suspects(self, runs: list[Run], header: Header) -> Work[None]:
        sample = runs[:: len(runs) // _SAMPLED_RUNS + 1]
        for run in sample:
            if "suspects" not in run.memo:
                countable = run.is_body and bulk.suits(header, run.size)
                run.memo["suspects"] = len(bulk.Bulk(run.text, header).suspects) if countable else 0
                yield
        if sampled := sum(run.size for run in sample):
            suspects = sum(run.memo["suspects"] for run in sample)
            self.unexamined += suspects * sum(map(size_of, runs)) // sampled

    def _collect(self, reports: list[Report]) -> None:
        notable = list(filter(_is_notable, reports))
        self.hits += chain.from_iterable(report.hits for report in notable)
        self.hits += [report.misread for report in notable if report.misread][:1]
        if beyond := [hit for report in notable for hit in report.beyond]:
            rows = sum(len(report.hashes) + len(report.patterns) for report in reports)
            rows_beyond = sum(report.rows_beyond for report in notable)
            self.hits += placement.beyond_last_column(beyond, rows_beyond, rows)

    def _once_for_table(self, reports: list[Report]) -> None:
        if tab := next(filter(None, map(attrgetter("tab"), reports)), None):
            self.hits.append(tab)
        if adopting := list(filter(attrgetter("adopted"), reports)):
            first = adopting[0]
            run, cell, header_run = first.run, first.adopted[0], first.schema.header_run
            assert header_run and header_run.header
            count = sum(len(report.adopted) for report in adopting)
            hit = placement.outside_header(run, cell, header_run, header_run.header, count)
            self.hits.append(placement.without_repair_if_adrift(hit, self.hits))

    def _check_row_keys(
        self, columns: list[dict[int, Claim]], examined: list[list[Report]]
    ) -> Work[None]:
        for family in _families(columns):
            blocks = [(columns[block], examined[block]) for block in family]
            reports = [report for _, own in blocks for report in own]
            repeats = yield from repeats_in(reports, self._effort)
            yield from self._compare_keys(reports, repeats, partial(self._in_blocks, blocks))

    def _in_blocks(
        self, blocks: list[tuple[dict[int, Claim], list[Report]]], found: Found
    ) -> Iterator[Hit]:
        rows = [
            (columns, [c for r in reports for c in found.get(r, ())]) for columns, reports in blocks
        ]
        for _, claims in rows:
            yield from duplicates.duplicate_rows(claims, droppable=self._head.operator[0] == ":")
        if len(rows) > 1:
            yield from duplicates.across_blocks(rows, self._context.options.case_sensitive)

    def _compare_keys(
        self, reports: list[Report], repeats: Repeats, compare: Comparison
    ) -> Work[None]:
        found = yield from candidates(reports, repeats, self._effort)
        hits = list(compare(found)) if found else []
        if not found.keys() >= repeats.keys():
            # A flood of repeats may be cut short only if it cannot hide the first error.
            is_set = reports[0].schema.stars == (True,) and self._head.kind == LIST
            is_set &= "duplicate-key" not in self._context.options.disabled
            if sum(is_set or self._is_error(hit.fault) for hit in hits) * 2 > len(hits):
                self.unexamined += max(surplus(repeats) - len(hits), 0)
            else:
                found = yield from candidates(reports, repeats, self._effort._replace(limit=None))
                hits = list(compare(found))
        self.hits += hits


def _in_order(schema: Schema, header: Header | None, found: Found) -> Iterator[Hit]:
    return duplicates.repeated_keys(list(chain(*found.values())), schema, header)


def _interned(run: Run, schema: Schema) -> Schema:
    """The same object for as long as the schema is the same, so that a run can tell at a glance."""
    return run.remember(
        ("schema", schema.indices and schema.indices.likely), schema, lambda: schema
    )


def _columns(header: Header, schema: Schema) -> tuple[dict[int, Claim], list[Hit]]:
    def compute() -> tuple[dict[int, Claim], list[Hit]]:
        claims = duplicates.column_claims(header, schema)
        return claims, list(duplicates.duplicate_columns(list(claims.values())))

    assert schema.header_run
    return schema.header_run.remember("columns", schema, compute)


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
