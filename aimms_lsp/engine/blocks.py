"""This module checks the blocks of a table, and their rows against each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from operator import attrgetter

from aimms_lsp.engine.candidates import repeats_in
from aimms_lsp.engine.hooks import odd_faults
from aimms_lsp.engine.overlaps import earlier_overlaps, linked
from aimms_lsp.engine.parts import Found, PartReport
from aimms_lsp.engine.repeats import across_blocks, column_claims, repeated_labels
from aimms_lsp.engine.schema import Entries, table_entries, table_outline
from aimms_lsp.engine.work import Effort, Memo, Work
from aimms_lsp.model.targets import Target
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import Among, RepeatedKey
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.ranges import is_plain
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Block, Section

_TABLES: KeyedCache[TableChecker] = KeyedCache()
_reports, _faults = attrgetter("reports"), attrgetter("faults")


class TableChecker:
    """A table checker keeps the reports on the blocks of one table, so that an edit checks one."""

    def __init__(self, entries: Entries | None, context: Context, effort: Effort) -> None:
        self._entries, self._context, self._effort = entries, context, effort
        self._parts: Memo[tuple[Run, ...], PartReport] = Memo()
        self._repeats: Memo[tuple[PartReport, ...], PartReport] = Memo()

    def check(self, blocks: list[Block]) -> Work[tuple[list[PartReport], list[PartReport]]]:
        """The reports on the sound blocks, and those on their repeated rows."""
        runs = [tuple(block.runs) for block in blocks]
        parts = yield from self._parts.each_of(runs, self._check_block)
        families = _families(parts) if self._entries else []
        return parts, (yield from self._repeats.each_of(families, self._compare))

    def _check_block(self, runs: tuple[Run, ...]) -> Work[PartReport]:
        assert runs[0].header
        block, part = Block(runs[0].header, list(runs)), PartReport(self._context, self._effort)
        if self._entries:
            outline = table_outline(self._entries, block, self._context)
            yield from part.check_table(block, outline)
        else:
            yield from part.check_composite(block)
        return part

    def _compare(self, family: tuple[PartReport, ...]) -> Work[PartReport]:
        assert self._entries
        reports = list(chain.from_iterable(map(_reports, family)))
        found = PartReport(self._context, self._effort)
        twice = yield from repeats_in(reports, self._effort)
        how = partial(_in_blocks, family, self._entries.head.operator)
        yield from found.compare(reports, twice, how)
        return found


def check_blocks(
    section: Section, target: Target, context: Context, effort: Effort
) -> Work[tuple[list[PartReport], list[Fault], int]]:
    """The report on each sound block, all faults, and how many more there may be."""
    faults: list[Fault] = []
    for run in chain(section.lead, (block.runs[0] for block in section.broken_blocks)):
        if not (run.is_flawless or (run.is_body and run.state.header)):
            faults += odd_faults([odd for parsed in run.parse() for odd in parsed.oddities], run)
    if not (blocks := section.sound_blocks):
        return [], faults, 0
    entries = None if blocks[0].header.composite else table_entries(section, target, context)
    table = TableChecker(entries, context, effort)
    if effort.live:
        table = _TABLES.recall(section.runs[0], (entries, context, effort), lambda: table)
    parts, repeats = yield from table.check(blocks)
    faulty = [part for part in parts + repeats if part.faults or part.unexamined]
    own = chain.from_iterable(map(_faults, faulty))
    # Each block finds the same fault with the left side.
    faults += dict.fromkeys(own) if len(parts) > 1 else own
    return parts, faults, sum(map(attrgetter("unexamined"), faulty))


def _in_blocks(parts: Sequence[PartReport], operator: str, found: Found) -> Iterator[RepeatedKey]:
    rows = [(part, [c for report in part.reports for c in found.get(report, ())]) for part in parts]
    rows = [(part, claims) for part, claims in rows if claims]
    for _, claims in rows:
        yield from repeated_labels(Among.ROWS, claims, operator)
    if len(rows) > 1:
        headers = ((part.reports[0].run.header, part.schema, claims) for part, claims in rows)
        blocks = [
            (column_claims(header, schema), claims) for header, schema, claims in headers if header
        ]
        yield from across_blocks(blocks, parts[0].schema.case_sensitive)


def _families(parts: list[PartReport]) -> list[tuple[PartReport, ...]]:
    """Blocks that share a column are one family: only they can give one entry twice."""
    keys = list(chain.from_iterable(part.columns for part in parts))
    if len(parts) == 1 or (len(set(keys)) == len(keys) and is_plain(tuple(chain(*keys)))):
        return list(zip(parts))
    owners = [part for part in parts for _ in part.columns]
    marks: dict[PartReport, list[int]] = {part: [] for part in parts}
    for at, earlier in earlier_overlaps(keys).items():
        for other in (at, *earlier):
            marks[owners[other]].append(at)
    return list(map(tuple, linked(marks)))
