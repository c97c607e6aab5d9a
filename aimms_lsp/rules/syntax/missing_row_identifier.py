from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule
from aimms_lsp.rules.subjects import RunCheck, TableBlock, TableLines
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd

RULE = Rule(
    "missing-row-identifier",
    ERROR,
    "A row of a DATA TABLE starts with an entry",
    "Every row names itself; the identifier of the row above does not carry over. An integer that "
    "stands alone among rows with names is a warning: a line break may have cut it off its row.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
           3     4
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
  Riga     3     4
;""",
    doubt=Doubt.READING,
)

_SAMPLED_CHARACTERS = 2000
_NAMED_ROW = lazy(r"(?m)^[ \t]*+(?:[^\W\d]|['(])")
_NUMBERED_ROW = lazy(r"(?m)^[ \t]*+-?[0-9]++[ \t]++[^\s;!]")
_LONE_INTEGER = lazy(r"\n[ \t]*+-?[0-9]++[ \t]*+[\r\n;!]")


RULE.says(Odd.ROW_WITHOUT_LABEL, "this row has no identifier: it starts with the entry {text}")


@RULE.plans(TableBlock)
def _plan(table: TableBlock) -> RunCheck | None:
    if table.block.header.composite:
        return None
    start = ""
    for run in table.block.runs[1:]:
        start += run.text[: _SAMPLED_CHARACTERS - len(start)]
        if len(start) == _SAMPLED_CHARACTERS:
            break
    has_names = _NAMED_ROW.search(start) and not _NUMBERED_ROW.search(start)
    return RunCheck(_lone_integers) if has_names else None


def _lone_integers(lines: TableLines, _: None) -> Iterator[Fault]:
    if not _LONE_INTEGER.search(f"\n{lines.run.text}\n".replace("\r", "\n")):
        return
    for row in lines.rows():
        if row.label and not row.cells and row.label.text.removeprefix("-").isdecimal():
            message = f"{shorten(row.label.text)} is read as an empty row; is it a stray entry?"
            yield RULE.fault(row.label, message, uncertain=True)
