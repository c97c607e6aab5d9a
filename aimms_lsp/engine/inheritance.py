"""An edit cuts a body in two. If nothing was wrong with it, both halves inherit its report."""

from __future__ import annotations

from aimms_lsp.engine.reports import RunReport
from aimms_lsp.engine.row_checks import line_faults
from aimms_lsp.engine.schema import Schema
from aimms_lsp.rules.subjects import TableLines
from aimms_lsp.source.lines import count_line_ends
from aimms_lsp.syntax.bulk import bulk_of
from aimms_lsp.syntax.caches import KeyedCache
from aimms_lsp.syntax.runs import CUT_FROM, Run
from aimms_lsp.syntax.widening import deferred_reach

# A composite table may be checked under keys of several lengths: those are the variants.
_REPORTS: KeyedCache[RunReport] = KeyedCache()
_SCHEMAS: KeyedCache[Schema] = KeyedCache()


def interned(run: Run, schema: Schema) -> Schema:
    """The same object for as long as the schema is the same, so that a run can tell at a glance."""
    return _SCHEMAS.recall(run, schema, lambda: schema, _variant(schema))


def keep(report: RunReport) -> RunReport:
    return _REPORTS.put(report.run, report.schema, report, _variant(report.schema))


def known_report(run: Run, schema: Schema) -> RunReport | None:
    return _REPORTS.get(run, schema, _variant(schema)) or _inherited(run, schema)


def _variant(schema: Schema) -> int:
    return schema.indices.likely if schema.indices else 0


def _inherited(run: Run, schema: Schema) -> RunReport | None:
    whole, start = CUT_FROM.pop(run) or (run, 0)
    known = _REPORTS.get(whole, schema, _variant(schema))
    if not known or known.is_notable or not known.is_all_bulk:
        return None
    report = RunReport(run, schema)
    report.is_all_bulk = True
    if header := run.state.header:
        first, count = count_line_ends(whole.text[:start]), run.line_count
        report.reach = deferred_reach(run, header)
        if known.line_faults:
            lines = TableLines(run, header, run.parse_line, bulk_of(run, header))
            report.line_faults = line_faults(lines, schema)
    elif whole.text.count(",") == len(known.hashes):
        first, count = whole.text.count(",", 0, start), run.text.count(",")
    else:
        return None
    report.hashes = known.hashes[first : first + count]
    report.elements = [
        "\n".join(text.split("\n")[first : first + count]) for text in known.elements
    ]
    report.ancestor, report.inherited_from, known.ancestor = known, first, None
    return keep(report)
