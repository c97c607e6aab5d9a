"""The entries of a file, provided that none of them is in doubt."""

from __future__ import annotations

from collections.abc import Iterator
from json.encoder import encode_basestring_ascii

from aimms_lsp.editing import entries
from aimms_lsp.engine.work import finish
from aimms_lsp.rules.base import Doubt, Finding
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.syntax import invalid_range
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax import ranges
from aimms_lsp.workspace.analysis import Analysis

_LIMIT = entries.MAX_EXPANSION


def obstacles(analysis: Analysis) -> list[Finding]:
    found = analysis.linter.doubts(Doubt.KEY, Doubt.ANY_KEY)
    return sorted(map(analysis.in_host, found or _too_large(analysis)), key=lambda f: f.start)


def _too_large(analysis: Analysis) -> Iterator[Finding]:
    linter, context = analysis.linter, analysis.linter.context()
    for first, section in analysis.document.placed_sections():
        if any(".." in run.text or "[" in run.text for run in section.runs):
            schemas = finish(linter.check(section, context)).schemas
            for each in entries.section_assignments(section, schemas, first):
                if not ranges.is_plain(each.parts) and ranges.size(each.parts) > _LIMIT:
                    message = f"this stands for more than the limit of {_LIMIT:,} entries"
                    span = Position(each.line, 0), Position(each.line, 1)
                    yield invalid_range.RULE.finding(*span, message)


def cautions(analysis: Analysis) -> Iterator[tuple[int, str]]:
    """What a reader of the entries should know, by line."""
    linter = analysis.linter
    for finding in linter.all_findings():
        if RULES[finding.rule].doubt is Doubt.VALUE:
            yield finding.start.line, f"{finding.message}; both are exported"
    context = linter.context()
    for line, section in analysis.document.placed_sections():
        for schema in finish(linter.check(section, context)).schemas:
            if schema.indices and schema.indices.certain < schema.indices.most:
                names = ", ".join(map(section.blocks[0].header.name, range(schema.indices.likely)))
                yield line, f"guessing that the index columns are {names}"


def read(analysis: Analysis) -> Iterator[entries.Entry]:
    return entries.entries(entries.assignments(analysis.linter))


def json_lines(analysis: Analysis) -> Iterator[str]:
    """As `json.dumps` would write each entry, but several times as fast."""
    quote = encode_basestring_ascii
    for identifier, index, value, line, _, unit, operator in read(analysis):
        spelt = quote(value) if isinstance(value, str) else "true" if value is True else value
        more = f', "unit": {quote(unit)}' if unit else ""
        more += f', "operator": {quote(operator)}' if operator != ":=" else ""
        yield (
            f'{{"identifier": {quote(identifier)}, "index": [{", ".join(map(quote, index))}], '
            f'"value": {spelt}, "line": {line}{more}}}\n'
        )
