"""One cause gives one finding: drops those that only the whole file shows to be consequences."""

from aimms_lsp.model import constants
from aimms_lsp.model.declarations import Model
from aimms_lsp.rules.base import Finding
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.scanner import STATEMENT_START, UNCLOSED_COMMENT
from aimms_lsp.syntax.statements import TITLE_HINT
from aimms_lsp.syntax.words import CONFLICT, END_OF_FILE_MARK

_MAX_TITLE_LINES = 3


def one_for_each_cause(
    findings: list[Finding], document: Document, model: Model | None
) -> list[Finding]:
    kept: list[Finding] = []
    conflict = None
    for finding in findings:
        marker = document.line(finding.start.line)[:1] if finding.message == CONFLICT else ""
        if marker == ">" and conflict is not None:
            del kept[conflict + 1 :]
            conflict = None
            continue
        if marker == "<":
            conflict = len(kept)
        elif finding.message == UNCLOSED_COMMENT and kept and _is_about_the_end(kept[-1]):
            kept.pop()
        elif finding.message.endswith(TITLE_HINT) and not _is_title(finding, document):
            finding = finding._replace(message=finding.message.removesuffix(TITLE_HINT), repairs=())
        if not (_is_final_mark(finding, document) or _is_timeslot(finding, document, model)):
            kept.append(finding)
    return kept


def _is_about_the_end(finding: Finding) -> bool:
    unfinished = finding.message.endswith(("} is missing", "is missing here"))
    return unfinished or finding.rule == "missing-semicolon"


def _is_title(finding: Finding, document: Document) -> bool:
    """Longer stray text may be the rows of a table, which no fix may turn into comments."""
    first = finding.start.line + 1
    texts = 1
    for line in map(document.line, range(first, min(first + 200, document.last_line + 1))):
        if STATEMENT_START.match(line):
            break
        texts += line.strip()[:1] not in ("", "!")
        if texts > _MAX_TITLE_LINES or ";" in line.partition("!")[0]:
            return False
    return True


def _is_final_mark(finding: Finding, document: Document) -> bool:
    if finding.message != END_OF_FILE_MARK:
        return False
    line, column = finding.start
    rest = map(document.line, range(line + 1, document.last_line + 1))
    return not document.line(line)[column:].strip("\x1a \t") and not any(map(str.strip, rest))


def _is_timeslot(finding: Finding, document: Document, model: Model | None) -> bool:
    """The parser knows the usual spellings of a date; the model knows its own."""
    if finding.rule != "needs-quotes" or not model:
        return False
    text = document.line(finding.start.line)[finding.start.column : finding.end.column]
    return any(pattern.fullmatch(text) for pattern in constants.calendar_patterns(model))
