from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from aimms_lsp.rules.base import ERROR, WARNING, Finding, Rule
from aimms_lsp.rules.catalog import RULES, doubt_of
from aimms_lsp.rules.history.entry_changed_column import OF_A_MOVE, as_one, is_displaced
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import File, FileFindings
from aimms_lsp.source.lines import Position
from aimms_lsp.syntax.oddities import Odd
from aimms_lsp.syntax.sections import Section

RULE = Rule(
    "values-changed-key",
    WARNING,
    "Values are as they were, but under other labels",
    "Headers were swapped, rolled on, inserted or deleted without their values; labels or one "
    "column were sorted alone; a column was pasted a row too low; or a label has run into its "
    "first value. Only the earlier text shows "
    "that: the server goes by the file as it was opened or saved, and `check --since REV` by that "
    "revision. Below, the years were 2030 and 2031, over the same figures.",
    bad="""\
Demand(d,y) := DATA TABLE
        2031  2032
  Oslo   410   425
;""",
    good="""\
Demand(d,y) := DATA TABLE
        2031  2032
  Oslo   425   440
;""",
    fix="Unsafe: where a header has been pushed aside, puts the entries back under theirs.",
    needs_evidence=True,
)


class MovedPart(Enum):
    """This says what has moved, and so which other findings follow from it."""

    COLUMNS = auto()
    ROWS = auto()
    LOST_HEADER = auto()
    CELLS = auto()  # two of them have run together
    HEADER = auto()  # it was edited, which is reported only in place of what that has caused


# Whatever else is found on their lines follows from these.
_UNREADABLE = MovedPart.LOST_HEADER, MovedPart.CELLS


class Rekeying(NamedTuple):
    """This tells of values under other keys. What follows from that is found on these `lines`."""

    start: Position
    end: Position
    message: str
    moved_part: MovedPart
    lines: range | frozenset[int]

    def lower_by(self, count: int) -> "Rekeying":
        start, end = (Position(each.line + count, each.column) for each in (self.start, self.end))
        return self._replace(start=start, end=end, lines=frozenset(n + count for n in self.lines))


class KeyHistory:
    """This is the evidence for this rule. It is asked anew for each text."""

    def rekeyings(self, file: File) -> Iterable[Rekeying | None]:
        """None is for where the work may be paused."""
        raise NotImplementedError


@RULE.searches(File)
def _search(file: File) -> Iterator[Finding | None]:
    for history in file.given(KeyHistory):
        for each in history.rekeyings(file):
            yield each and RULE.finding(each.start, each.end, each.message)._replace(tag=each)


@RULE.revises(FileFindings)
def _only_the_cause(file: FileFindings) -> list[Finding]:
    causes = [each for each in file.findings if isinstance(each.tag, Rekeying)]
    by_line: dict[int, list[Finding]] = {}
    for finding in file.findings:
        if finding.rule != RULE.name:
            by_line.setdefault(finding.start.line, []).append(finding)
    kept: list[Finding] = []
    told: set[tuple[Section | None, MovedPart]] = set()
    for cause in causes:
        assert isinstance(cause.tag, Rekeying)
        moved_part = cause.tag.moved_part
        lines = [line for line in by_line if line in cause.tag.lines]
        effects = [each for line in lines for each in by_line[line] if _follows(each, moved_part)]
        if moved_part is MovedPart.HEADER and not (
            len(effects) > 1 and any(map(is_displaced, effects))
        ):
            continue
        for line in lines:
            by_line[line] = [each for each in by_line[line] if not _follows(each, moved_part)]
        # Years that are rolled on in each `+` block of a statement are one mistake.
        place = file.document.run_at(cause.start)
        mistake = place.section if place else None, moved_part
        if effects or mistake not in told or moved_part is MovedPart.CELLS:
            kept.append(_in_place_of(effects, cause._replace(tag=OF_A_MOVE), moved_part))
        told.add(mistake)
    kept += (finding for findings in by_line.values() for finding in findings)
    return sorted(kept, key=lambda finding: finding.start)


def _follows(finding: Finding, moved_part: MovedPart) -> bool:
    if moved_part in _UNREADABLE:
        return finding.tag not in (Odd.NO_SEMICOLON, Odd.NO_FINAL_SEMICOLON, Odd.OPEN_COMMENT)
    # Cells that are read in other columns or rows leave keys blank, or give them twice.
    family = RULES.families[finding.rule]
    if family == "keys":
        return moved_part is MovedPart.HEADER or doubt_of(finding) is not None
    return family == "tables" or finding.tag is Odd.ROW_WITHOUT_LABEL or is_displaced(finding)


def _in_place_of(effects: list[Finding], cause: Finding, moved_part: MovedPart) -> Finding:
    """An error stays one, under its own rule: AIMMS rejects the table, whatever the cause."""
    if moved_part in _UNREADABLE and len(effects) == 1:
        return effects[0]._replace(message=f"{effects[0].message}; {cause.message}", tag=OF_A_MOVE)
    if any(repair.action is Action.REREAD for each in effects for repair in each.repairs):
        # Cells that were pasted with tabs say best what is wrong, and how to mend it.
        return as_one([each for each in effects if RULES.families[each.rule] != "history"])
    if error := next((each for each in effects if each.severity == ERROR), None):
        message = f"{cause.message}; on line {error.start.line + 1}, {error.message}"
        cause = cause._replace(rule=error.rule, severity=ERROR, message=message)
    repairs = {r for each in effects for r in each.repairs if r.action is Action.PLACE}
    if placements := tuple(sorted(each for repair in repairs for each in repair.placements)):
        repair = Repair(
            "Put the entries of all rows back", False, Action.PLACE, placements=placements
        )
        cause = cause._replace(repairs=(repair,) if moved_part is not MovedPart.ROWS else ())
    return cause
