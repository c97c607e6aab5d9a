"""The entries of a file can be used only if none of them is in doubt."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from aimms_lsp.data.batches import Batch, Entry
from aimms_lsp.data.inference import IndexColumns
from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import finish
from aimms_lsp.rules.base import Doubt, Finding
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.syntax import invalid_range
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import ranges
from aimms_lsp.syntax.nodes import Header
from aimms_lsp.workspace.analysis import Analysis

_LIMIT = 10_000_000


def obstacles(analysis: Analysis) -> list[Finding]:
    analysis = analysis.data_only()
    found = analysis.linter.doubts(Doubt.KEY, Doubt.ANY_KEY)
    return sorted(map(analysis.in_host, found or _too_large(analysis)), key=lambda f: f.start)


def _too_large(analysis: Analysis) -> Iterator[Finding]:
    readers = analysis.linter.readers()
    for batch in chain.from_iterable(
        reader.batches() for reader in readers if reader.may_have_ranges
    ):
        for each in batch.assignments() if batch.has_ranges else ():
            if ranges.size(each.parts) > _LIMIT:
                message = f"this stands for more than the limit of {_LIMIT:,} entries"
                span = Position(each.line, 0), Position(each.line, 1)
                yield invalid_range.RULE.finding(*span, message)


def cautions(analysis: Analysis) -> Iterator[tuple[int, str]]:
    """What a reader of the entries should know, by line."""
    analysis = analysis.data_only()
    linter = analysis.linter
    for finding in linter.all_findings():
        if RULES[finding.rule].doubt is Doubt.VALUE:
            yield finding.start.line, f"{finding.message}; both are exported"
    for line, header, indices in composite_tables(linter):
        if indices.certain < indices.most:
            names = ", ".join(map(header.name, range(indices.likely)))
            yield line, f"guessing that the index columns are {names}"


def composite_tables(linter: Linter) -> Iterator[tuple[int, Header, IndexColumns]]:
    """Each with its line, and with the index columns that its check has settled on."""
    for line, section in linter.document.placed_sections():
        for part in finish(linter.check(section, linter.context())).parts:
            if part.schema.indices:
                yield line, section.blocks[0].header, part.schema.indices


def read(analysis: Analysis) -> Iterator[Entry]:
    return chain.from_iterable(map(Batch.entries, analysis.linter.batches()))
