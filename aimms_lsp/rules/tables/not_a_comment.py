"""This rule reports a remark or a ruler that lacks its `!`."""

from collections.abc import Iterator

from aimms_lsp.data.block_rows import all_cells
from aimms_lsp.rules.base import ERROR, Doubt, Fault, Rule, alone_on_line
from aimms_lsp.rules.repairs import Action, Repair, with_mark
from aimms_lsp.rules.subjects import RunCheck, StatementFaults, TableBlock, TableLines
from aimms_lsp.rules.tables._columns import in_doubt
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import BARE_RULER
from aimms_lsp.syntax.oddities import Odd, Oddity, Span

RULE = Rule(
    "not-a-comment",
    ERROR,
    "A remark or a ruler does not start with `!`",
    "`#`, `//`, `%`, `*` and `--` start a comment in other languages, but not in AIMMS, and "
    "neither is a line of dashes one. Dashes are a legal element, so a row that AIMMS can read is "
    "a warning.",
    bad="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
# Riga     3     4
;""",
    good="""\
Cost(i,j) := DATA TABLE
        Lyon  Gent
  Oslo     1     2
! Riga     3     4
;""",
    fix="Safe for a ruler: adds the `!`. Unsafe: puts a `!` in place of the other mark, which may "
    "also be the start of an element that lacks its quotes.",
    doubt=Doubt.READING,
)

_RULER = lazy(BARE_RULER)
_DASHES = lazy(r"--+(?:[ \t]++(?=[^\s;!])|(?=[\w']))")
_STARS = lazy(r"\*++(?=[ \t]++[\w'(])")


def _ruler(span: Span, line: str, uncertain: bool = False) -> Fault:
    repair = Repair("Make the ruler a comment", True, Action.REWRITE, with_mark("!", line))
    message = "a ruler needs a ! in front, or AIMMS reads it as data"
    return RULE.fault(span, message, repair, uncertain=uncertain)


def _remark(span: Span, mark: str, line: str, uncertain: bool = False) -> Fault:
    """Without its `line`, it stands after code."""
    title, text = "Start the comment with !", "!".ljust(len(mark))
    repair = Repair(title, False, text=text)
    if line:
        repair = Repair(title, False, Action.REWRITE, line.replace(mark, text, 1))
    message = f"a comment starts with !, not {mark[:3]}"
    if line and not uncertain:
        message += "; an element that starts so needs single quotes"
    return RULE.fault(span, message, repair, uncertain=uncertain)


@RULE.on_oddity(Odd.RULER)
def _unread_ruler(seen: Oddity) -> Iterator[Fault]:
    yield _ruler(seen, seen.detail)


@RULE.on_oddity(Odd.FOREIGN_COMMENT)
def _unread_remark(seen: Oddity) -> Iterator[Fault]:
    yield _remark(seen, seen.text, seen.detail)


@RULE.plans(TableBlock)
def _plan(_: TableBlock) -> RunCheck:
    return RunCheck(_rows)


def _rows(lines: TableLines, _: None) -> Iterator[Fault]:
    """The parser takes dashes for elements, as AIMMS does."""
    text = lines.run.text
    rows = (row for drawn in ("--", "___") for row in lines.rows_with(drawn, ("-", "_", "+")))
    for row in {row.start: row for row in rows}.values():
        line = lines.line_of(row)
        if _RULER.match(text, row.start):
            yield _ruler(row, line, uncertain=True)
        elif mark := _DASHES.match(text, row.start):
            # Apart from the rest of a sound row, they are its element.
            is_sound = not row.broken and all(cell.column >= 0 for cell in row.cells)
            dashes = mark[0].rstrip()
            if not (is_sound and len(mark[0]) > len(dashes) + 1):
                span = Oddity(Odd.FOREIGN_COMMENT, row.start, row.start + len(dashes))
                yield _remark(span, dashes, line, uncertain=True)
    # A star that starts a row is never an element, but further right it is an entry.
    edge = lines.header.rights[0] if lines.header.composite else lines.header.lefts[0]
    for row in lines.rows_with("*", "*"):
        if (mark := _STARS.match(text, row.start)) and all_cells(row)[0].left < edge:
            yield _remark(Oddity(Odd.FOREIGN_COMMENT, *mark.span()), mark[0], lines.line_of(row))


@RULE.revises(StatementFaults)
def _only_the_cause(table: StatementFaults) -> list[Fault]:
    return in_doubt(alone_on_line(table.faults, lambda fault: fault.rule is RULE), RULE)
