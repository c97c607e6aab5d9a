from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Rule
from aimms_lsp.rules.repairs import Action, Repair
from aimms_lsp.rules.subjects import FileFindings, StatementFaults
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity
from aimms_lsp.syntax.scanner import STATEMENT_START

RULE = Rule(
    "syntax-error",
    ERROR,
    "Text that is no part of the format",
    "An open quote, bracket or comment, a missing comma or `:=`, a title without `!`, a `;` "
    "before the last row, a merge-conflict marker. "
    "Checking goes on at the next row, item or statement.",
    bad="Depot list\nDepots := DATA { Oslo, Gent } ;",
    good="! Depot list\nDepots := DATA { Oslo, Gent } ;",
    fix="Unsafe: turns a title into a comment, adds a missing `}`, or removes an early `;`.",
    doubt=Doubt.READING,
)


_UNCLOSED_LIST = "this list is not closed: }} is missing"
_TITLE_HINT = "; a title or remark needs a ! in front"
_MAX_TITLE_LINES = 3
# Each round of `--fix` removes one early `;` of a statement.
_MAX_REMOVED = 10
_MAX_BROKEN_LINES = 4
_CLOSES = lazy(r"""[^'"!]*+(?:(?<=\S)['"](?!\w)|['"](?![ ]?\w)|'(?=[ ]+[-0-9]))""")
RULE.says(Odd.ABSENT, "{detail} is missing here")
RULE.says(Odd.UNEXPECTED, "expected {detail}, not {text}")
RULE.says(Odd.CONFLICT_MARKER, "a merge-conflict marker: resolve the conflict")
RULE.says(Odd.OPEN_BRACKET, "this {text} is not closed: {detail} is missing")
RULE.says(Odd.OPEN_UNIT, "this [ is not closed")
RULE.says(Odd.OPEN_COMMENT, "this comment is not closed, so the rest of the file is ignored")
RULE.says(Odd.NO_COMMA, "a comma is missing before {text}")
RULE.says(Odd.TOO_DEEP, "brackets are nested deeper than the limit of {detail}")
RULE.says(Odd.TOO_MANY_CELLS, "this line has more cells than the limit of {detail}")
RULE.says(Odd.LONG_ELEMENT, "an element may have at most {detail} characters")
RULE.says(Odd.TEXT_AFTER_KEYWORDS, "the header of a table must start on a new line")
RULE.says(Odd.OPEN_LIST, _UNCLOSED_LIST)
RULE.says(Odd.SEMICOLON_IN_LIST, _UNCLOSED_LIST, Repair("Add the missing }", False, text="} ;"))


@RULE.on_oddity(Odd.OPEN_WORD)
def _open_word(seen: Oddity) -> Iterator[Fault]:
    name = "quote" if seen.text[0] in "'\"" else "bracket"
    yield RULE.fault(seen, f"the {name} of {shorten(seen.text)} is not closed")


@RULE.on_oddity(Odd.EARLY_SEMICOLON)
def _semicolon_before_more(seen: Oddity) -> Iterator[Fault]:
    repair = Repair("Remove this ;", False, Action.REOPEN)
    if seen.detail == "items":
        repair = Repair("Write a comma", False, text=",")
    whole = "list" if seen.detail == "items" else "table"
    yield RULE.fault(seen, f"this ; ends the {whole}, but more {seen.detail} follow", repair)


@RULE.revises(StatementFaults)
def _one_early_semicolon(statement: StatementFaults) -> list[Fault]:
    """It may be the `;` that the end lacks, or stand after every row."""
    early = [fault for fault in statement.faults if fault.tag is Odd.EARLY_SEMICOLON]
    if not early:
        return statement.faults
    first = early[0]
    if len(early) > 1:
        first = first._replace(message=f"{first.message} ({len(early):,} such lines)")
        first = first._replace(repairs=first.repairs if len(early) < _MAX_REMOVED else ())
    effects = (Odd.EARLY_SEMICOLON, Odd.NO_SEMICOLON, Odd.NO_FINAL_SEMICOLON)
    return [first, *(fault for fault in statement.faults if fault.tag not in effects)]


@RULE.on_oddity(Odd.NOT_A_STATEMENT)
def _title(seen: Oddity) -> Iterator[Fault]:
    comment = Repair("Make this line a comment", False, text="! " + seen.text)
    yield RULE.fault(seen, f"{shorten(seen.text)} is not a statement{_TITLE_HINT}", comment)


@RULE.revises(FileFindings)
def _one_for_each_cause(file: FileFindings) -> list[Finding]:
    kept: list[Finding] = []
    conflict = None
    for finding in _with_broken_quotes_joined(file):
        is_marker = finding.tag is Odd.CONFLICT_MARKER
        marker = file.document.line(finding.start.line)[:1] if is_marker else ""
        if marker == ">" and conflict is not None:
            del kept[conflict + 1 :]
            conflict = None
            continue
        if marker == "<":
            conflict = len(kept)
        elif finding.tag is Odd.OPEN_COMMENT and kept and _is_about_the_end(kept[-1]):
            kept.pop()
        elif finding.tag is Odd.NOT_A_STATEMENT and not _is_title(finding, file.document):
            finding = finding._replace(
                message=finding.message.removesuffix(_TITLE_HINT), repairs=()
            )
        kept.append(finding)
    return kept


def _with_broken_quotes_joined(file: FileFindings) -> Iterator[Finding]:
    """A quote that closes on a later line explains all that is found up to there."""
    explained = range(0)
    for finding in file.findings:
        if finding.start.line in explained:
            continue
        if finding.tag is Odd.OPEN_WORD and (last := _closing_line(finding, file.document)):
            explained = range(finding.start.line + 1, last + 1)
            text = file.document.line(finding.start.line)[finding.start.column :].rstrip()
            message = f"{shorten(text)} has a line break inside its quotes: join the lines"
            finding = finding._replace(message=message)
        yield finding


def _closing_line(finding: Finding, document: Document) -> int | None:
    first, column = finding.start
    rest = document.line(first)[column:]
    quote = rest[0]
    # With more on its line, the word has rather lost its closing quote.
    if quote not in "'\"" or rest.count(quote) > 1 or "  " in rest.rstrip():
        return None
    for number in range(first + 1, first + _MAX_BROKEN_LINES):
        line = document.line(number)
        if quote in line:
            closing = _CLOSES.match(line)
            return number if closing and line.count(quote) % 2 else None
    return None


def _is_about_the_end(finding: Finding) -> bool:
    unfinished = finding.tag in (Odd.ABSENT, Odd.NO_SEMICOLON, Odd.NO_FINAL_SEMICOLON)
    return unfinished or finding.message.endswith("} is missing")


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
