from collections.abc import Iterator

from aimms_lsp.rules.base import ERROR, Doubt, Finding, Rule
from aimms_lsp.rules.encoding._damage import placed_words_with, without_effects
from aimms_lsp.rules.subjects import File, FileFindings
from aimms_lsp.source.encoding import FALLBACK, STRAY, Encoding
from aimms_lsp.syntax.nodes import shorten

RULE = Rule(
    "stray-byte",
    ERROR,
    "A UTF-8 file holds a byte of another encoding",
    "That happens when a script appends Windows-1252 text to a UTF-8 file. No one encoding reads"
    " all of such a file. The rest is read as UTF-8, and the byte is never changed. In a comment"
    " it is a warning. Below, `<E9>` stands for that one byte.",
    bad="Depots := DATA { 'Malmö', 'Orl<E9>ans' } ;",
    good="Depots := DATA { 'Malmö', 'Orléans' } ;",
    doubt=Doubt.READING,
    needs_evidence=True,
)


@RULE.searches(File)
def _stray(file: File) -> Iterator[Finding]:
    for start, end, word in placed_words_with(STRAY, file.document):
        byte = STRAY.findall(word.text)[0].encode(errors="surrogateescape")
        shown = STRAY.sub(lambda stray: f"<{ord(stray[0]) & 0xFF:02X}>", word.text)
        message = (
            f"the byte 0x{byte[0]:02X} in {shorten(shown)} is not UTF-8, unlike the rest;"
            f" in Windows-1252 it is {shorten(Encoding(FALLBACK).decode(byte))}: retype it"
        )
        yield RULE.finding(start, end, message, uncertain=word.in_comment)


@RULE.revises(FileFindings)
def _only_the_cause(file: FileFindings) -> list[Finding]:
    return without_effects(RULE, STRAY, file.findings)
