from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.rules.base import ERROR, WARNING, Doubt, Finding, Related, Rule, plural
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.repairs import Action, Placement, Repair
from aimms_lsp.rules.subjects import File, FileFindings
from aimms_lsp.rules.tables._columns import BEYOND, MISPLACED
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.nodes import Cell, Header, shorten
from aimms_lsp.syntax.widening import read_run

RULE = Rule(
    "entry-changed-column",
    WARNING,
    "An entry has come to stand in another column",
    "A longer or shorter value, a filled or cleared cell or a new row identifier pushes the "
    "entries to its right, and the table may still be valid. Only the earlier text shows that: "
    "the server goes by your edits, and `check --since REV` by that revision. Below, 2100 was "
    "typed into the blank cell left of 1780, which was Gent's.",
    bad="""\
Cost(d,c) := DATA TABLE
        Lyon  Gent  Porto
  Riga  2100      1780
;""",
    good="""\
Cost(d,c) := DATA TABLE
        Lyon  Gent  Porto
  Riga  2100  1780
;""",
    fix="Unsafe: puts back every displaced entry of the row, widening the table if need be.",
    doubt=Doubt.INTENT,
    needs_evidence=True,
)

_MOVES = (Action.MOVE, Action.REALIGN, Action.REFIT)
# The tag of a finding that tells of a move, which for an error is one of another rule.
OF_A_MOVE = "of a move"
_MAX_RELATED = 100
_ONE_FOR_ITS_ROW = "one for its row"


class Home(NamedTuple):
    """The entry that starts at `start` on its line belongs in `column` of today's header.

    One that the user has `touched` is put there by the fix, but not reported. If its column is
    `gone` from the header, that is the name it had, and `column` is -1. If it has come from
    another `row`, that is named. One that `is_label` now reads as its row's identifier.
    """

    start: int
    column: int
    touched: bool = False
    gone: str = ""
    row: str = ""
    is_label: bool = False


class Homes(NamedTuple):
    """Of a row's entries; those that are at home may be left out.

    What the line's comment has `swallowed` was a row, until the two lines were joined.
    """

    line: int
    entries: tuple[Home, ...]
    swallowed: str = ""


class History:
    """The evidence for this rule. It is asked anew for each text, also after a fix.

    `when` ends the clause "… was under Gent". A row with moved entries is one finding, unless the
    history `marks_each_entry`, as an editor does.
    """

    when = ""
    marks_each_entry = False

    def homes(self, file: File) -> Iterable[Homes | None]:
        """Of the rows that may have moved entries, and None where the work may be paused."""
        raise NotImplementedError


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    for history in file.given(History):
        rows = _Rows(file)
        for homes in history.homes(file):
            if homes and homes.entries:
                yield from rows.findings(homes, history)
            if homes and (text := homes.swallowed):
                start = file.document.line(homes.line).rfind(text)
                span = Position(homes.line, start), Position(homes.line, start + len(text))
                row = shorten(" ".join(text.split()))
                yield RULE.finding(*span, f"{row} was a row, and is now a part of this comment")
            yield None


class _Rows:
    """This reads the rows that a history names, to tell where their entries stand now."""

    def __init__(self, file: File) -> None:
        self._document = file.document
        self._read_run = lru_cache(maxsize=1)(read_run)

    def findings(self, homes: Homes, history: History) -> Iterator[Finding]:
        when, tag = history.when, None if history.marks_each_entry else _ONE_FOR_ITS_ROW
        place = self._document.run_at(Position(homes.line, homes.entries[0].start))
        if not place or not (block := place.block) or block.header.broken:
            return
        section, first, run, start = place
        header, number = block.header, homes.line - start
        if (parsed := run.parse_line(number)).has_stray:
            parsed = self._read_run(block, run).parse_line(number)
        cells = [cell for row in parsed.rows for cell in row.cells]
        standing = {run.position(cell.start, start): cell for cell in cells}
        away = [
            (home, cell)
            for home in homes.entries
            if (cell := standing.get(Position(homes.line, home.start)))
            and (cell.column != home.column or home.row)
            and not (home.gone and cell.column < 0)
        ]
        movable = [(home, cell) for home, cell in away if not (home.gone or home.row)]
        repairs = _put_back(homes.line, movable, cells, header)
        top = section.placed(block.runs[0], first)
        for home in (home for home in homes.entries if home.is_label):
            for label in (row.label for row in parsed.rows if row.label):
                was = home.gone or header.name(home.column)
                message = f"{shorten(label.text)} was under {was}{when}, and now names its row"
                yield RULE.finding(*place.span(label.start, label.end), message)
        for home, cell in away:
            span = place.span(cell.start, cell.end)
            if cell.column < 0:
                # It has an error of its own, which takes the repair and the place of this.
                yield RULE.finding(*span, "", *repairs, tag=tag)
            elif not home.touched:
                was = home.gone or header.name(home.column)
                message = f"{shorten(cell.text)} was under {was}"
                message += f" in the row {shorten(home.row)}" * bool(home.row) + f"{when}, "
                message += "which is gone, " * bool(home.gone)
                message += f"and is now under {header.name(cell.column)}"
                message += " in this row" * bool(home.row)
                name = header.columns[home.column].cell
                above = Related(*top.span(name.start, name.end), f"column {was}")
                related = () if home.gone else (above,)
                yield RULE.finding(*span, message, *repairs, related=related, tag=tag)


def _put_back(
    line: int, away: list[tuple[Home, Cell]], cells: list[Cell], header: Header
) -> list[Repair]:
    # A long row identifier can make the first column look like a caption.
    first = min([header.captions, *(home.column for home, _ in away)])
    if not away or len(cells) > len(header.columns) - first:
        return []
    title = f"Put {plural(len(away), 'entry', 'entries')} of this row back"
    if len(away) == 1:
        title = f"Put {shorten(away[0][1].text)} back under {header.name(away[0][0].column)}"
    placements = tuple(
        Placement(line, home.start, home.start + len(cell.text), home.column) for home, cell in away
    )
    return [Repair(title, False, Action.PLACE, placements=placements)]


@RULE.revises(FileFindings)
def _one_fix_for_a_row(file: FileFindings) -> list[Finding]:
    """An entry pushed under two columns or none has its own error. We know where it belongs."""
    put_back = {f.start.line: f.repairs for f in file.findings if f.rule == RULE.name and f.repairs}
    rows: dict[int, list[Finding]] = {
        f.start.line: [] for f in file.findings if f.tag == _ONE_FOR_ITS_ROW
    }
    kept: list[Finding] = []
    for finding in (each for each in file.findings if each.message):
        line = finding.start.line
        if line in put_back and _is_misplaced(finding):
            finding = finding._replace(repairs=put_back[line])
        is_of_the_move = is_displaced(finding) or RULES.families[finding.rule] == "tables"
        (rows[line] if line in rows and is_of_the_move else kept).append(finding)
    return sorted([*kept, *(as_one(each) for each in rows.values() if each)], key=lambda f: f.start)


def as_one(findings: list[Finding]) -> Finding:
    """Gives one finding for those of one move. An error stays one, under its own rule."""
    # The rules that doubt the user's intent are those that can name a cause.
    cause = next((each for each in findings if RULES[each.rule].doubt is Doubt.INTENT), findings[0])
    shown = next((each for each in findings if each.severity == ERROR), cause)
    others = [each for each in findings if each is not shown]
    message = shown.message if shown is cause else f"{shown.message}; {cause.message}"
    told = {shown.start, cause.start}
    if more := len({each.start for each in others if is_displaced(each)} - told):
        message += f", with {plural(more, 'more entry', 'more entries')} displaced"
    related = (*shown.related, *(Related(f.start, f.end, f.message) for f in others[:_MAX_RELATED]))
    return shown._replace(message=message, related=related, tag=OF_A_MOVE)


def _is_misplaced(finding: Finding) -> bool:
    return finding.tag in (MISPLACED, BEYOND) or any(r.action in _MOVES for r in finding.repairs)


def is_displaced(finding: Finding) -> bool:
    """Says whether a finding is about an entry in another column than its own, or in none."""
    is_put_back = any(repair.action is Action.PLACE for repair in finding.repairs)
    is_told = finding.rule == RULE.name or finding.tag == OF_A_MOVE
    return is_told or is_put_back or _is_misplaced(finding)
