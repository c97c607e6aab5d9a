"""Checks one list or table, examining only the runs that it has not seen under the same schema.

The methods are generators that yield after each piece of work, so that a server can pause them.
"""

from collections.abc import Generator, Iterable, Iterator
from itertools import chain
from operator import attrgetter
from typing import NamedTuple, TypeVar

from aimms_lsp.rules import catalog, duplicates, placement, tabs
from aimms_lsp.rules.base import ERROR, Hit
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.declared import Target
from aimms_lsp.rules.examination import Claim, Examination, Report
from aimms_lsp.rules.examine_items import ItemsExamination
from aimms_lsp.rules.examine_rows import RowsExamination
from aimms_lsp.rules.inheritance import inherited_report
from aimms_lsp.rules.key_index import KeyIndex, Repeats, find_repeats
from aimms_lsp.rules.overlaps import earlier_overlaps
from aimms_lsp.rules.schema import Schema, composite_schema, head_target, list_schema, table_schema
from aimms_lsp.syntax import bulk, ranges
from aimms_lsp.syntax.nodes import Fault, Header
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section
from aimms_lsp.syntax.statements import LIST, TABLE, missing_semicolon
from aimms_lsp.syntax.widening import Rows, Widening

T = TypeVar("T")
Work = Generator[None, None, T]

# With more ranges than this, comparing all keys at once is sooner done than run by run.
_FEW_PATTERNS = 64
_SAMPLED_RUNS = 24
_is_notable = attrgetter("is_notable")


class Effort(NamedTuple):
    """`live`: the text will be edited. Past `limit` errors, the rest of a block is estimated."""

    live: bool = False
    limit: int | None = None
    fast: bool = True


class StatementCheck:
    def __init__(self, section: Section, context: Context, effort: Effort) -> None:
        assert section.head
        self._section, self._head, self._context, self._effort = (
            section,
            section.head,
            context,
            effort,
        )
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
        claims = yield from self._candidates(reports)
        self.hits += duplicates.repeated_keys(list(chain(*claims.values())), schema, None)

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
        while True:
            assert schema.indices
            reports = yield from self._examine_block(block, _interned(block.runs[0], schema))
            claims = list(chain(*(yield from self._candidates(reports)).values()))
            hits = list(duplicates.repeated_keys(claims, schema, block.header))
            doubts = sum(hit.fault.uncertain for hit in hits)
            # The first rows did not show it, but the key must be longer than we guessed.
            if doubts <= 1 or doubts * 50 <= sum(len(report.hashes) for report in reports):
                self.hits += hits
                return reports
            count = schema.indices.likely + 1
            schema = schema._replace(dimension=count, indices=schema.indices._replace(likely=count))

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
                allowed -= sum(self._is_error(hit.fault) for hit in report.hits)
                if allowed < 0:
                    yield from self._count_suspects(block.runs[at + 1 :], block.header)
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
            self.unexamined += suspects * sum(run.size for run in runs) // sampled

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
            run, cell, header_run = (
                adopting[0].run,
                adopting[0].adopted[0],
                adopting[0].schema.header_run,
            )
            assert header_run and header_run.header
            count = sum(len(report.adopted) for report in adopting)
            hit = placement.outside_header(run, cell, header_run, header_run.header, count)
            self.hits.append(placement.without_repair_if_adrift(hit, self.hits))

    def _check_row_keys(
        self, columns: list[dict[int, Claim]], examined: list[list[Report]]
    ) -> Work[None]:
        droppable = self._head.operator.startswith(":")
        for family in _families(columns):
            found = yield from self._candidates([r for block in family for r in examined[block]])
            if not found:
                continue
            rows = [[c for r in examined[block] for c in found.get(r, ())] for block in family]
            for claims in rows:
                self.hits += duplicates.duplicate_rows(claims, droppable)
            if len(family) > 1:
                blocks = [
                    (columns[block], claims) for block, claims in zip(family, rows, strict=True)
                ]
                self.hits += duplicates.across_blocks(blocks, self._context.options.case_sensitive)

    def _candidates(self, reports: list[Report]) -> Work[dict[Report, list[Claim]]]:
        """In the order of the text, the rows or items whose keys may be given twice."""
        repeats: Repeats
        if self._effort.live and len(reports) > 8:
            first = reports[0]
            index = first.run.remember(("index", first.schema.dimension), None, KeyIndex)
            repeats = yield from index.update(reports)
        else:
            repeats = find_repeats(reports)
        patterns = [c.parts for report in filter(_is_notable, reports) for c in report.patterns]
        found = {}
        for report in reports if patterns else filter(repeats.__contains__, reports):
            hashes = repeats.get(report, set())
            inputs = report, hashes, patterns if len(patterns) <= _FEW_PATTERNS else None
            if report.run.memo.get("claims", [None])[0] != inputs:
                report.run.memo["claims"] = inputs, self._claims(*inputs)
                yield
            if claims := report.run.memo["claims"][1]:
                found[report] = claims
        return found

    def _claims(
        self, report: Report, hashes: set[int], patterns: list[ranges.Parts] | None
    ) -> list[Claim]:
        if not report.hashes:
            return report.patterns
        examination = self._examine_again(report)
        keys = examination.keys
        wanted: Iterable[int] = range(len(keys))
        if patterns is not None:
            overlaps = earlier_overlaps(patterns + keys) if patterns else {}
            wanted = [
                at for at in wanted if report.hashes[at] in hashes or at + len(patterns) in overlaps
            ]
        return sorted([*map(examination.claim, wanted), *report.patterns], key=attrgetter("start"))

    def _examine_again(self, report: Report) -> Examination:
        run, header_run = report.run, report.schema.header_run
        if not header_run:
            return ItemsExamination(run, report.schema)
        assert header_run.header
        entry = (report.reach and report.reach.entry) or {}
        return RowsExamination(
            Rows(run, header_run.header, lambda: entry, self._effort.fast), report.schema
        )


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
