"""This module checks one section: a list, a table, or what stands between two of those."""

from __future__ import annotations

from collections.abc import Iterator

from aimms_lsp.engine.blocks import check_blocks
from aimms_lsp.engine.hooks import odd_faults, revised
from aimms_lsp.engine.parts import PartReport
from aimms_lsp.engine.scalars import check_scalars
from aimms_lsp.engine.schema import checked_target, list_outline
from aimms_lsp.engine.work import Effort, Work
from aimms_lsp.rules.base import Fault
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.subjects import Statement, StatementFaults
from aimms_lsp.source.lines import count_line_ends
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.oddities import Odd, Oddity
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.sections import Section
from aimms_lsp.syntax.statements import LIST, missing_semicolon

_SCALAR_FAULTS: KeyedCache[list[Fault]] = KeyedCache()


class SectionReport(Statement):
    """A section report has a section's faults, and a part for its list or each sound block."""

    parts: list[PartReport]

    def __init__(
        self, section: Section, parts: list[PartReport], faults: list[Fault], unexamined: int = 0
    ) -> None:
        self.cached = {}
        self.section, self.parts, self.faults, self.unexamined = section, parts, faults, unexamined
        self.is_faulty = bool(faults or unexamined)


def check_section(
    section: Section, context: Context, is_last: bool, effort: Effort
) -> Work[SectionReport]:
    head = section.head
    faults: list[Fault] = []
    if not head:
        inputs = context if context.model else None
        for run in section.runs:
            if run.simple and not (context.model and "=" in run.text):
                continue
            if (own := _SCALAR_FAULTS.get(run, inputs)) is None:
                own = _SCALAR_FAULTS.put(run, inputs, check_scalars(run, context))
                yield
            faults += own
        return SectionReport(section, [], faults)
    target = checked_target(head.target, section.runs[0], context, faults)
    if head.kind == LIST:
        part = PartReport(context, effort)
        yield from part.check_list(section.runs, list_outline(section, target, context))
        parts, found, unexamined = [part], part.faults, part.unexamined
    else:
        parts, found, unexamined = yield from check_blocks(section, target, context, effort)
    faults += found
    if not section.closed:
        run, end = next(_ends_from_last(section))
        open_list = head.kind == LIST and Oddity(Odd.OPEN_LIST, end - 1, end)
        faults += odd_faults([open_list or missing_semicolon(end, is_last)], run)
    faults = revised(faults, StatementFaults, section)
    return SectionReport(section, parts, faults, unexamined)


def _ends_from_last(section: Section) -> Iterator[tuple[Run, int]]:
    for run in reversed(section.runs):
        # Some files end in thousands of empty lines.
        last = run.segment_of(count_line_ends(run.text.rstrip(" \t\r\n")))
        for line in range(last, -1, -1):
            yield from ((run, node.end) for node in reversed(run.parse_line(line).nodes))
