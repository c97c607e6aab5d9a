"""An edit cuts a body in pieces. If nothing was wrong with it, they need no new examination."""

from collections.abc import Hashable

from aimms_lsp.rules.examination import Report
from aimms_lsp.rules.schema import Schema
from aimms_lsp.rules.tabs import first_tab
from aimms_lsp.source.lines import count_line_ends
from aimms_lsp.syntax.runs import Run
from aimms_lsp.syntax.widening import deferred_reach


def inherited_report(run: Run, slot: Hashable, schema: Schema) -> Report | None:
    whole, start = run.memo.pop("cut from", (None, 0))
    known: Report | None = whole and whole.memo.get(slot)
    if not known or known.schema is not schema or known.is_notable or not known.is_all_bulk:
        return None
    report = Report(run, schema)
    report.is_all_bulk = True
    if header := run.state.header:
        first, count = count_line_ends(whole.text[:start]), run.line_count
        report.reach, report.tab = deferred_reach(run, header), first_tab(run)
    elif whole.text.count(",") == len(known.hashes):
        first, count = whole.text.count(",", 0, start), run.text.count(",")
    else:
        return None
    report.hashes = known.hashes[first : first + count]
    report.ancestor, report.inherited_from, known.ancestor = known, first, None
    return report
