"""This finds the words of another file without parsing it, and its elements if they matter."""

from __future__ import annotations

from aimms_lsp.engine.linter import Linter
from aimms_lsp.engine.work import finish
from aimms_lsp.model.closed_sets import listed_keys
from aimms_lsp.model.lookalikes import NUMERALS, stems_of
from aimms_lsp.rules.elements.members.known import KnownMembers
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import whole_line_chunks
from aimms_lsp.source.patterns import lazy, lazy_bytes
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.lexicon import COMMENT_OR_QUOTED
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.workspace.analysis import Analysis, Setup

_PUNCTUATION = bytes.maketrans(b"(),:;{}=[]", b" " * 10)
_COMMENT_OR_QUOTED = lazy_bytes(f"({COMMENT_OR_QUOTED})")
# Each starts with plain letters, for which a search is many times quicker.
_DATA_IN_MODEL = [
    *(lazy(rf"{data}\s*\{{([^}}]*)") for data in ("ata", "ATA")),
    *(lazy(rf"{table}\b:?[ \t]*\r?\n([^;}}]*)") for table in ("able", "ABLE")),
]
_CHUNK = 2**18


def vocabulary(text: str, is_model: bool, case_sensitive: bool) -> set[str]:
    """The stems of all elements, and of a few other words. In a model, of its lists and tables."""
    if is_model:
        text = "\n".join(data for pattern in _DATA_IN_MODEL for data in pattern.findall(text))
    words: set[bytes] = set()
    for chunk in [text] if "/*" in text else whole_line_chunks(text, _CHUNK):
        code = chunk.encode(errors="surrogatepass").translate(None, NUMERALS)
        if any(map(code.__contains__, (b"'", b'"', b"!", b"/*"))):
            pieces = _COMMENT_OR_QUOTED.split(code)
            quoted = (each for each in set(pieces[1::2]) if each.startswith(b"'"))
            words.update(each[1:-1].replace(b"\\'", b"'") for each in quoted)
            code = b" ".join(pieces[::2])
        words.update(code.translate(_PUNCTUATION).split())
    return set(stems_of(b"\n".join(words).decode(errors="surrogatepass"), case_sensitive))


def checked_file(linter: Linter) -> File:
    """A file as the rules see it. Its sections are checked, if they have not been."""
    context = linter.context()
    reports = [finish(linter.check(each, context)) for each in linter.document.sections]
    return File(linter.document, context, reports, ())


def members_in(text: str, setup: Setup, source: str) -> KnownMembers:
    known = KnownMembers(setup.model, setup.options.case_sensitive, source)
    finish(known.update(checked_file(Analysis(text, setup).linter)))
    return known


def listed_for(text: str, name: str) -> list[Parts] | None:
    """The members that a data file lists for a set; None if it may fill it in some other way."""
    keys: list[Parts] = []
    for section in Document(text).sections:
        columns = (column for block in section.blocks for column in block.header.columns)
        names = [section.target] if section.target else [column.reference for column in columns]
        if any(each and each.name.text.lower() == name.lower() for each in names):
            if (listed := listed_keys(section)) is None:
                return None
            keys += listed
    return keys
