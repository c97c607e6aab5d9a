from aimms_lsp.rules.base import ERROR, Doubt, Finding, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import FileFindings
from aimms_lsp.syntax.oddities import Odd

RULE = Rule(
    "missing-semicolon",
    ERROR,
    "A statement is not closed by `;`",
    "At the end of the file it is a warning, since files in use end that way.",
    bad="Budget := 900\nFleet := 4 ;",
    good="Budget := 900 ;\nFleet := 4 ;",
    fix="Safe: adds it. Unsafe if the file seems to be cut off in the middle of a row.",
    doubt=Doubt.READING,
)

_ADD = Repair("Add the missing ;", True, Action.CLOSE)


RULE.says(Odd.NO_SEMICOLON, "this statement lacks its ;", _ADD)
RULE.says(Odd.NO_FINAL_SEMICOLON, "the last statement lacks its ;", _ADD, uncertain=True)


@RULE.revises(FileFindings)
def _mind_a_cut(file: FileFindings) -> list[Finding]:
    """A `;` would hide that a last row, shorter than the one above and with no line end, is cut."""
    document, findings = file.document, list(file.findings)
    last = document.last_line
    is_short = len(document.line(last)) < len(document.line(last - 1).rstrip())
    for at, finding in enumerate(findings if is_short and document.sections[-1].blocks else ()):
        if finding.tag is Odd.NO_FINAL_SEMICOLON and finding.end.line == last:
            message = f"{finding.message}; the file may be cut off"
            findings[at] = finding._replace(message=message, repairs=(_ADD._replace(safe=False),))
    return findings
