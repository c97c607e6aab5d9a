from collections.abc import Iterator

from aimms_lsp.rules.base import INFO, Fault, Rule
from aimms_lsp.rules.subjects import RunCheck, StatementFaults, TableBlock, TableLines
from aimms_lsp.source.lines import end_of_line, start_of_line
from aimms_lsp.syntax.lexicon import code_of

RULE = Rule(
    "tab-in-table",
    INFO,
    "A table is aligned with tabs",
    "For AIMMS a tab advances to position 9, 17, 25 and so on, whatever the editor shows. One "
    "finding for each table; `format` replaces the tabs.",
    bad="Cost(i,j) := DATA TABLE\n\tLyon\tGent\nOslo\t1\t2\n;",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
;""",
)


@RULE.plans(TableBlock)
def _plan(_: TableBlock) -> RunCheck:
    return RunCheck(_first_tab)


def _first_tab(lines: TableLines, _: None) -> Iterator[Fault]:
    """The first tab that positions something."""
    text, end = lines.run.text, 0
    while (tab := text.find("\t", end)) >= 0:
        start, end = start_of_line(text, tab), end_of_line(text, tab)[0]
        code = code_of(text[start:end]).rstrip()
        if start and lines.run.segment_count == 1:
            return  # within a comment of several lines
        if "\t" in code and "/*" not in code:
            message = "this table has tabs, which AIMMS takes to positions 9, 17, 25 and so on"
            yield Fault(RULE, tab, tab + 1, message)
            return


@RULE.revises(StatementFaults)
def _once_for_the_table(table: StatementFaults) -> list[Fault]:
    return RULE.only_first(table.faults)
