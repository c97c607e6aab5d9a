from collections.abc import Iterator
from contextlib import suppress

from aimms_lsp.rules.base import WARNING, Finding, Rule
from aimms_lsp.rules.context import Context
from aimms_lsp.rules.encoding._damage import placed_words_with, words_with
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.encoding import FALLBACK, UTF8, Encoding, SourceError
from aimms_lsp.source.lines import Position
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.nodes import shorten
from aimms_lsp.syntax.sections import Section

RULE = Rule(
    "wrong-encoding",
    WARNING,
    "The file is saved in one encoding and read in another",
    "AIMMS reads a file without a byte-order mark in the `Encoding` of its `File`, or else in the"
    " project's `default_input_character_encoding`, by default UTF-8. If it was saved in another,"
    " accented names become other elements, and where a letter becomes two the rest of its row"
    " shifts; `format` leaves such a table alone. Save the file as UTF-8 with a byte-order mark,"
    " which AIMMS always follows. Text that has been garbled in this way already is reported too.",
    bad="Stock(d) := DATA { 'MalmÃ¶' : 12 } ;",
    good="Stock(d) := DATA { 'Malmö' : 12 } ;",
    needs_evidence=True,
)

_BEYOND_ASCII = lazy(r"[^\0-\x7f]")
# What Windows-1252 makes of the bytes of UTF-8. `Å–` and `Ä’` may well be meant.
_REST = "[\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]"
_GARBLED = lazy(f"[Â-ÅÎ-Ñâ-í](?:(?<=[ÂÃ])|(?![–—’”\xa0]))(?:(?<=[Â-Å])|(?=.[^\0-\x7f])){_REST}")


@RULE.searches(File)
def _misread(file: File) -> Iterator[Finding]:
    saved = next((each for each in file.given(Encoding) if each.expected), None)
    finding = _saved_otherwise(file, saved) if saved else _garbled(file)
    yield from filter(None, [finding])


def _as_expected(saved: Encoding, text: str) -> str:
    return Encoding(saved.expected or saved.name).decode(saved.encode(text), "replace")


def _saved_otherwise(file: File, saved: Encoding) -> Finding | None:
    advice = "save it as UTF-8 with a byte-order mark"
    if _as_expected(saved, "A;") != "A;":
        return RULE.finding(Position(0, 0), Position(0, 1), f"{saved.mismatch}; {advice}")
    for start, end, word in placed_words_with(_BEYOND_ASCII, file.document):
        with suppress(SourceError):  # an editor's text may be ahead of the file
            if not word.in_comment and (read := _as_expected(saved, word.text)) != word.text:
                effect = f"{shorten(word.text)} becomes {shorten(read)}"
                return RULE.finding(start, end, f"{saved.mismatch}, so {effect}; {advice}")
    return None


def _garbled(file: File) -> Finding | None:
    """Without quotes it is an illegal character."""
    for start, end, word in placed_words_with(_GARBLED, file.document):
        with suppress(SourceError, UnicodeError):
            if word.text[0] in "'\"" and not word.in_comment and "ï¿½" not in word.text:
                meant = Encoding(FALLBACK).encode(word.text).decode(UTF8)
                cause = "saved as UTF-8 and read as Windows-1252"
                message = f"{shorten(word.text)} is {shorten(meant)}, {cause}"
                return RULE.finding(start, end, message)
    return None


def shifts_columns(section: Section, context: Context) -> str | None:
    """Why AIMMS would count the positions in a table otherwise than we do, if it would."""
    for saved in context.given(Encoding):
        words = (word for run in section.runs for word in words_with(_BEYOND_ASCII, run))
        if saved.expected and saved.name == UTF8 and not all(word.in_comment for word in words):
            return f"{saved.mismatch}, and so count other positions"
    return None
