"""Tabs in tables: they look different in each editor, and mean something else in a spreadsheet."""

from aimms_lsp.rules.base import INFO, WARNING, Hit, Rule
from aimms_lsp.syntax.nodes import Fault, Header, Repair, Row, shorten
from aimms_lsp.syntax.pasted import TabLayout, code_of
from aimms_lsp.syntax.runs import Run

RULES = (
    Rule(
        "tab-in-table",
        INFO,
        "A table is aligned with tabs",
        "For AIMMS a tab advances to position 9, 17, 25 and so on, whatever the editor shows. "
        "One finding for each table; `format` replaces the tabs.",
        "Cost(i,j) := DATA TABLE\n\tLyon\tGent\nOslo\t1\t2\n;",
        "Cost(i,j) := DATA TABLE\n        Lyon  Gent\n  Oslo     1     2\n;",
    ),
    Rule(
        "pasted-cells",
        WARNING,
        "Counting tabs puts an entry in another column than AIMMS does",
        "A spreadsheet puts one tab between cells. AIMMS goes by position, so a long label pushes "
        "an entry into the next column, often without any error. One finding for each block; "
        "`format` and `export` refuse the table until it is settled.",
        "Cost(i,j) := DATA TABLE\n\tLyon\tGent\nTrondheim\t1\t\n;",
        "Cost(i,j) := DATA TABLE\n             Lyon  Gent\n  Trondheim     1\n;",
        "Unsafe: reads the rows by their tabs, quotes labels that need it, and lays them out.",
    ),
)

_REREAD = (Repair("Re-read the pasted cells by their tabs", False, "tabs"),)


def first_tab(run: Run) -> Hit | None:
    """The first tab that positions something."""
    if "\t" not in run.text:
        return None
    for line in range(run.size + 1):
        code = code_of(run.line_text(line)).rstrip()
        if "\t" in code and "/*" not in code and run.is_body | (line == 0):
            start = run.starts[line] + code.index("\t")
            message = "this table has tabs, which AIMMS takes to positions 9, 17, 25 and so on"
            return Hit(run, Fault("tab-in-table", start, start + 1, message))
    return None


def header_fits(layout: TabLayout, header: Header) -> bool:
    return list(filter(None, layout.names)) == [column.cell.text for column in header.columns]


def split_header(run: Run, layout: TabLayout, header: Header) -> Hit:
    texts = {column.cell.text for column in header.columns}
    name = next((name for name in layout.names if name and name not in texts), layout.names[-1])
    start = max(run.text.find(name), 0)
    message = f"between tabs, {shorten(name)} is one column, but AIMMS reads several"
    return Hit(run, Fault("pasted-cells", start, start + len(name), message, _REREAD))


def misread_entry(run: Run, row: Row, layout: TabLayout, header: Header) -> Hit | None:
    fields = layout.fields(run.line_text(run.position(row.start).line))
    if not fields:
        return None
    shift = len(layout.names) - len(header.columns)
    meant = [(at - shift, text) for at, text in enumerate(fields) if text]
    if row.label:
        if row.label.text != fields[0] and fields[0].startswith(row.label.text):
            message = f"between tabs, {shorten(fields[0])} is one identifier, but not for AIMMS"
            return Hit(run, Fault("pasted-cells", row.start, row.label.end, message, _REREAD))
        meant = meant[bool(fields[0]) :]
    for (column, text), cell in zip(meant, row.cells, strict=False):
        if column != cell.column or text != cell.text:
            read = (
                f"under {header.name(cell.column)}" if cell.column >= 0 else "under no one column"
            )
            message = (
                f"counting tabs, {shorten(text)} belongs under {header.name(column)}, "
                f"but AIMMS reads {shorten(cell.text)} {read}"
            )
            return Hit(run, Fault("pasted-cells", cell.start, cell.end, message, _REREAD))
    return None


def defer_to_rereading(hits: list[Hit]) -> list[Hit]:
    """Any other repair of a pasted table would drop its tabs, the only record of what was meant."""
    if not any(hit.fault.rule == "pasted-cells" for hit in hits):
        return hits
    return [
        hit._replace(fault=hit.fault._replace(repairs=_REREAD))
        if any(repair.action not in ("semicolon", "drop") for repair in hit.fault.repairs)
        else hit
        for hit in hits
    ]
