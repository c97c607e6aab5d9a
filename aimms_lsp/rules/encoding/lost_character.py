from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Finding, Rule
from aimms_lsp.rules.encoding._damage import placed_words_with, without_effects
from aimms_lsp.rules.subjects import File, FileFindings
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "lost-character",
    ERROR,
    "A letter was destroyed when the file was opened in the wrong encoding",
    "An editor that opens a Windows-1252 file as UTF-8 shows the replacement character U+FFFD for"
    " each accented letter, and saving makes that final. There is no fix, since the text no longer"
    " says which letter it was. If you have not saved yet, reopen the file as Windows-1252."
    " Otherwise take the letters from an earlier version.",
    bad="Stock(d) := DATA { 'Malm\ufffd' : 12 } ;",
    good="Stock(d) := DATA { 'Malmö' : 12 } ;",
    doubt=Doubt.READING,
)

# The second is the first, saved as UTF-8 and read as Windows-1252 again.
_LOST = lazy("\ufffd|ï¿½")


@RULE.searches(File)
def _lost(file: File) -> Iterator[Finding]:
    for start, end, word in placed_words_with(_LOST, file.document):
        if not word.in_comment:
            cause = "the file was opened as UTF-8 while in another encoding, such as Windows-1252"
            advice = "reopen it in that encoding, or if it was saved since, retype the letter"
            message = f"{shorten(word.text)} has lost a letter (U+FFFD): {cause}; {advice}"
            yield RULE.finding(start, end, message)


@RULE.revises(FileFindings)
def _only_the_cause(file: FileFindings) -> list[Finding]:
    return without_effects(RULE, _LOST, file.findings)
