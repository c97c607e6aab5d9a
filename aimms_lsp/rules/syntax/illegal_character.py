from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Fault, Finding, Rule
from aimms_lsp.rules.catalog import RULES
from aimms_lsp.rules.repairs import Repair
from aimms_lsp.rules.subjects import FileFindings
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax import words
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.oddities import Odd, Oddity

RULE = Rule(
    "illegal-character",
    ERROR,
    "A control character, or one that only looks right",
    "Word processors and web pages bring in no-break spaces, typographic quotes and dashes. "
    "Joining two files leaves a byte-order mark in the middle.",
    bad="Balance := −12 ;",
    good="Balance := -12 ;",
    fix="Safe: puts in the plain character, or removes the mark. Unsafe for a dash within a name, "
    "for a space between two words of a table, and for a space of double width.",
    doubt=Doubt.READING,
)

_IN_NAME = lazy(r"(?<=[^\W\d])\s[^\W\d]")


RULE.says(
    Odd.MISDECODED, "{text} looks like UTF-8 that is read as Windows-1252: check the encoding"
)
RULE.says(Odd.END_OF_FILE_MARK, "an end-of-file mark (Ctrl-Z) stands before the end of the file")


def _code(character: str) -> str:
    return f"U+{ord(character):04X}"


@RULE.on_oddity(Odd.ODD_BLANK, Odd.ODD_BLANK_IN_NAME)
def _blank(seen: Oddity) -> Iterator[Fault]:
    first = seen.text[0]
    name = "no-break space" if first in "\u00a0\u2007\u202f" else "typographic space"
    # A plain one would split a name, or hide that the line was aligned by eye.
    is_safe = seen.kind is Odd.ODD_BLANK and "\u3000" not in seen.text
    repair = Repair("Replace with a plain blank", is_safe, text=" " * len(seen.text))
    yield RULE.fault(seen, f"a {name} ({_code(first)}) stands here, not a blank", repair)


@RULE.on_oddity(Odd.BYTE_ORDER_MARK)
def _mark(seen: Oddity) -> Iterator[Fault]:
    message = "a byte-order mark (U+FEFF) stands within the file, as where two were joined"
    yield RULE.fault(seen, message, Repair("Remove the mark", True, text=seen.detail))


@RULE.on_oddity(Odd.TYPOGRAPHIC_QUOTES)
def _quotes(seen: Oddity) -> Iterator[Fault]:
    inner = seen.text[1:-1]
    plain = words.quote(inner) if seen.text[0] in "‘’‚" else '"' + inner.replace('"', '\\"') + '"'
    repair = Repair("Use plain quotes", True, text=plain)
    yield RULE.fault(seen, f"{shorten(seen.text)} has typographic quotes", repair)


@RULE.on_oddity(Odd.TYPOGRAPHIC_DASH)
def _dash(seen: Oddity) -> Iterator[Fault]:
    plain = "".join("-" if character in words.DASHES else character for character in seen.text)
    repair = Repair("Use a plain minus sign", words.is_number(plain), text=plain)
    message = f"{shorten(seen.text)} has a typographic minus sign or dash ({_code(seen.detail)})"
    yield RULE.fault(seen, message, repair)


@RULE.on_oddity(Odd.CONTROL_CHARACTER, Odd.INVISIBLE_CHARACTER)
def _unseen(seen: Oddity) -> Iterator[Fault]:
    what = "control" if seen.kind is Odd.CONTROL_CHARACTER else "invisible"
    message = f"the {what} character {_code(seen.text)} is illegal"
    yield RULE.fault(seen, "an element cannot hold a tab" if seen.text == "\t" else message)


@RULE.revises(FileFindings)
def _allow_final_mark(file: FileFindings) -> list[Finding]:
    return [finding for finding in file.findings if not _is_final_mark(finding, file.document)]


@RULE.revises(FileFindings)
def _allow_blanks_in_models(file: FileFindings) -> list[Finding]:
    """AIMMS takes a no-break space in a model for a blank."""

    def is_no_break_space(finding: Finding) -> bool:
        text = file.document.line(finding.start.line)[finding.start.column : finding.end.column]
        return finding.tag is Odd.ODD_BLANK and not text.strip("\u00a0")

    in_model = file.context.options.in_model
    return [each for each in file.findings if not (in_model and is_no_break_space(each))]


@RULE.revises(FileFindings)
def _only_the_cause(file: FileFindings) -> list[Finding]:
    """What cannot be seen splits a name, or pushes a row aside. The rest follows from that."""

    def is_cause(finding: Finding) -> bool:
        line, column = finding.start
        is_in_name = _IN_NAME.match(file.document.line(line), column)
        return finding.tag is Odd.BYTE_ORDER_MARK or bool(finding.rule == RULE.name and is_in_name)

    lines = {finding.start.line for finding in file.findings if is_cause(finding)}
    return [
        each
        for each in file.findings
        if each.start.line not in lines
        or each.rule == RULE.name
        or RULES.families[each.rule] not in ("syntax", "tables", "keys")
    ]


def _is_final_mark(finding: Finding, document: Document) -> bool:
    if finding.tag is not Odd.END_OF_FILE_MARK:
        return False
    line, column = finding.start
    rest = map(document.line, range(line + 1, document.last_line + 1))
    return not document.line(line)[column:].strip("\x1a \t") and not any(map(str.strip, rest))
