from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from sys import maxsize

from aimms_lsp.rules.base import ERROR, WARNING, Doubt, Fault, Finding, Rule
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import (
    BlockFaults,
    FileFindings,
    RunCheck,
    StatementFaults,
    TableBlock,
    TableLines,
)
from aimms_lsp.rules.tables import (
    blank_index_cell,
    entry_outside_header,
    invalid_index_cell,
    tab_in_table,
)
from aimms_lsp.rules.tables._columns import BEYOND, MISPLACED, rests_on_column
from aimms_lsp.source.lines import split_lines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import code_of
from aimms_lsp.syntax.nodes import Header, Row, shorten
from aimms_lsp.syntax.oddities import Odd
from aimms_lsp.syntax.pasted import TabbedHeader, is_padded, lone_fields, tabbed_header
from aimms_lsp.syntax.sections import Block

RULE = Rule(
    "pasted-cells",
    WARNING,
    "Counting tabs puts an entry in another column than AIMMS does",
    "A spreadsheet puts one tab between cells. AIMMS goes by position, so a long label pushes "
    "an entry into the next column, often without any error. One finding for each block, "
    "which is an error if AIMMS cannot read the rows; `format` and `export` refuse the table "
    "until it is settled.",
    bad="Cost(i,j) := DATA TABLE\n\tLyon\tGent\nTrondheim\t1\t\n;",
    good="""\
Cost(i,j) := DATA TABLE
             Lyon  Gent
  Trondheim     1
;""",
    fix="Unsafe: reads the rows by their tabs, quotes labels that need it, and lays them out.",
    doubt=Doubt.INTENT,
)

_REREAD = Repair("Re-read the pasted cells by their tabs", False, Action.REREAD)
_SAMPLE_ROWS = 40
_EFFECTS = {
    each.RULE.name
    for each in (tab_in_table, blank_index_cell, invalid_index_cell, entry_outside_header)
}
_EFFECT_TAGS = (MISPLACED, BEYOND, Odd.UNQUOTED_ELEMENT, Odd.UNQUOTED_WORDS, Odd.ROW_WITHOUT_LABEL)
_BLANK_FIELD = lazy(r"\t *+(?:[\t!;/]|\Z)")
_tabbed_header = lru_cache(maxsize=1)(tabbed_header)
_SUPPRESSED = lazy(rf"aimms-lsp:\s*+[\w-]*+\s*+(?!\[(?![^\]]*{RULE.name}))")


def _tabbed(block: Block) -> TabbedHeader | None:
    run = block.runs[0]
    if "\t" not in run.text:
        return None
    header = run.line_text(0)
    # Only a header with one tab between any two cells can have been pasted.
    if "\t\t" in code_of(header).strip():
        return None
    rest = (line for each in block.runs[1:] for line in split_lines(each.text))
    rows = tuple(islice(filter(None, rest), _SAMPLE_ROWS))
    return _tabbed_header(header, rows, block.header.composite)


def _header_fits(tabbed: TabbedHeader, header: Header) -> bool:
    return list(filter(None, tabbed.names)) == [column.cell.text for column in header.columns]


@RULE.on(TableBlock)
def _split_header(table: TableBlock) -> Iterator[Fault]:
    header, tabbed = table.block.header, _tabbed(table.block)
    if tabbed and not header.composite and not _header_fits(tabbed, header):
        texts = {column.cell.text for column in header.columns}
        name = next((name for name in tabbed.names if name and name not in texts), tabbed.names[-1])
        start = max(table.block.runs[0].text.find(name), 0)
        message = f"between tabs, {shorten(name)} is one column, but AIMMS reads several"
        yield Fault(RULE, start, start + len(name), message, (_REREAD,))


@RULE.plans(TableBlock)
def _plan(table: TableBlock) -> RunCheck | None:
    tabbed = _tabbed(table.block)
    if not tabbed:
        return RunCheck(_lone_rows, "\t" in table.block.runs[0].text)
    return RunCheck(_rows, tabbed) if _header_fits(tabbed, table.block.header) else None


def _is_just_its_cells(text: str, cells: Sequence[str]) -> bool:
    """With one tab between any two."""
    return text.strip(" \t") == "\t".join(cells).rstrip("\t") or (
        all(cells) and list(map(str.strip, text.strip().split("\t"))) == list(cells)
    )


def _lone_rows(lines: TableLines, header_has_tabs: bool) -> Iterator[Fault]:
    """Rows that were pasted into a table that is aligned."""
    header = lines.header
    if "\t" not in lines.run.text:
        return
    # A spreadsheet writes a tab for each blank cell, even at the end of a row.
    tabs = header.places - 1

    def may_be_pasted(text: str) -> bool:
        has_tabs = (
            text.lstrip(" \t").count("\t") == tabs if header_has_tabs else "\t" in text.strip()
        )
        return has_tabs and "  \t" not in text.strip() and not is_padded(text)

    def is_settled(text: str, cells: Sequence[str]) -> bool:
        return not may_be_pasted(text) or _is_just_its_cells(text, cells)

    if not (candidates := list(filter(may_be_pasted, split_lines(lines.run.text)))):
        return
    # A row that is in order and has every cell can be read in only one way.
    are_full = header_has_tabs and not any(map(_BLANK_FIELD.search, map(str.lstrip, candidates)))
    names = [""] * (not header.composite) + [c.cell.text for c in header.columns[header.captions :]]
    for row in lines.rows(unless=is_settled, width=-1 if are_full else maxsize):
        text = lines.line_of(row)
        if may_be_pasted(text) and (fields := lone_fields(text, header)):
            aligned = all(c.column >= 0 and c.left == header.lefts[c.column] for c in row.cells)
            ends_in_tabs = len(fields) == header.places and not fields[-1]
            is_pasted = not aligned or (ends_in_tabs and not header_has_tabs)
            if is_pasted and (
                fault := _misread(row, fields, TabbedHeader(0, tuple(names)), header)
            ):
                yield fault
                return


def _rows(lines: TableLines, tabbed: TabbedHeader) -> Iterator[Fault]:
    def is_as_pasted(text: str, cells: Sequence[str]) -> bool:
        return _is_just_its_cells(text, cells) or tabbed.fields(text) in (None, list(cells))

    # A long identifier under the first column makes that a caption, and the rows seem sound.
    has_places = len(tabbed.names) == lines.header.places
    if has_places and tabbed.keeps_to_stops(lines.header, lines.run.text):
        return
    for row in lines.rows(unless=is_as_pasted if has_places else None):
        fields = tabbed.fields(lines.line_of(row))
        if fields and (fault := _misread(row, fields, tabbed, lines.header)):
            yield fault
            return


def _misread(row: Row, fields: list[str], tabbed: TabbedHeader, header: Header) -> Fault | None:
    shift = len(tabbed.names) - len(header.columns)
    meant = [(at - shift, text) for at, text in enumerate(fields) if text]
    if row.label:
        if row.label.text != fields[0] and fields[0].startswith(row.label.text):
            message = f"between tabs, {shorten(fields[0])} is one identifier, but not for AIMMS"
            return RULE.fault(row.label, message, _REREAD)
        meant = meant[bool(fields[0]) :]
    for (column, text), cell in zip(meant, row.cells, strict=False):
        if column != cell.column or text != cell.text:
            read = header.name(cell.column) if cell.column >= 0 else "no one column"
            message = (
                f"counting tabs, {shorten(text)} belongs under {header.name(column)}, "
                f"but AIMMS reads {shorten(cell.text)} under {read}"
            )
            return RULE.fault(cell, message, _REREAD)
    return None


@RULE.revises(BlockFaults)
def _once_for_the_block(block: BlockFaults) -> list[Fault]:
    return RULE.only_first(block.faults)


@RULE.revises(StatementFaults)
def _reread_first(table: StatementFaults) -> list[Fault]:
    """Any other repair of a pasted table would drop its tabs, the only record of what was meant."""
    return [
        fault._replace(repairs=(_REREAD,))
        if any(repair.action not in (Action.CLOSE, Action.DROP_ROW) for repair in fault.repairs)
        else fault
        for fault in table.faults
    ]


@RULE.revises(FileFindings)
def _only_the_cause(file: FileFindings) -> list[Finding]:
    """Unless the user may have silenced this rule, which must not hide an error."""
    document, options = file.document, file.context.options
    is_configured = RULE.name in options.disabled or RULE.name in dict(options.severities)
    if is_configured or _SUPPRESSED.search(document.text):
        return file.findings

    def is_effect(finding: Finding) -> bool:
        if RULES.families[finding.rule] == "history":
            return finding.start.line in lines
        may_be = finding.tag in _EFFECT_TAGS or finding.rule in _EFFECTS or rests_on_column(finding)
        has_tab = may_be and "\t" in document.line(finding.start.line)
        return has_tab and block_at(finding.start) in pasted

    causes, block_at = [f.start for f in file.findings if f.rule == RULE.name], document.block_at
    pasted, lines = set(map(block_at, causes)) - {None}, {start.line for start in causes}
    effects = set(filter(is_effect, file.findings))
    unread = {block_at(f.start) for f in effects if f.severity == ERROR}
    return [
        f._replace(severity=ERROR) if f.rule == RULE.name and block_at(f.start) in unread else f
        for f in file.findings
        if f not in effects
    ]
