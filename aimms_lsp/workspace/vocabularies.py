"""The words of a file, found without parsing it, and the elements behind a few of them."""

from __future__ import annotations

from aimms_lsp.engine.work import finish
from aimms_lsp.model.closed_sets import listed_keys
from aimms_lsp.model.lookalikes import MAX_LENGTH, NUMERALS
from aimms_lsp.model.mentions import DATA_IN_MODEL
from aimms_lsp.rules.elements.members.census import Census
from aimms_lsp.rules.elements.members.written import written
from aimms_lsp.rules.subjects import File
from aimms_lsp.source.lines import whole_line_chunks
from aimms_lsp.source.patterns import lazy_bytes
from aimms_lsp.syntax.document import Document
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.workspace.analysis import Analysis, Setup

_PUNCTUATION = bytes.maketrans(b"(),:;{}=[]", b" " * 10)
_UNREAD = {
    b"!": lazy_bytes(r"![^\r\n]*"),
    b"/*": lazy_bytes(r"(?s)/\*.*?(?:\*/|\Z)"),
    b'"': lazy_bytes(r'"[^"\r\n]*"'),
}
_QUOTED = lazy_bytes(r"'([^'\r\n]*)'")
_CHUNK = 2**18
_MAX_BODIES = 3


def data_vocabulary(model_text: str) -> set[str]:
    """Of the lists and tables in a model."""
    found = (data for pattern in DATA_IN_MODEL for data in pattern.findall(model_text))
    return vocabulary("\n".join(found), False)


def vocabulary(text: str, is_model: bool) -> set[str]:
    """The shapes of all elements, and of a few other words. In a model, also those in its code."""
    if is_model:
        quoted = set(_QUOTED.findall(text.encode(errors="surrogatepass")))
        return data_vocabulary(text) | _shapes({word.translate(None, NUMERALS) for word in quoted})
    words: set[bytes] = set()
    for chunk in [text] if "/*" in text else whole_line_chunks(text, _CHUNK):
        code = chunk.encode(errors="surrogatepass").translate(None, NUMERALS)
        for mark, pattern in _UNREAD.items():
            code = pattern.sub(b" ", code) if mark in code else code
        if b"'" in code:
            pieces = _QUOTED.split(code.replace(b"\\'", b"\0"))
            words.update(pieces[1::2])
            code = b" ".join(pieces[::2])
        words.update(code.translate(_PUNCTUATION).split())
    return _shapes(words)


def _shapes(words: set[bytes]) -> set[str]:
    shapes = (word.strip(b" ,").replace(b"\0", b"'") for word in words)
    return {s.decode(errors="surrogatepass") for s in shapes if 1 < len(s) <= MAX_LENGTH}


def excerpt(text: str, shape: str) -> str:
    """A data file less most rows that cannot hold an element of this shape."""
    needle = shape.partition("'")[0].encode(errors="surrogatepass")
    kept: list[str] = []
    bodies = 0
    for section in Document(text).sections:
        holders = []
        for run in section.runs if bodies < _MAX_BODIES else ():
            if needle in run.text.encode(errors="surrogatepass").translate(None, NUMERALS):
                holders.append(run)
                bodies += run.is_body and len(run.text) > _CHUNK // 32
                if bodies >= _MAX_BODIES:
                    break
        runs = section.runs if holders else ()
        kept += (run.text for run in runs if len(run.text) < 4096 or run in holders)
    return "".join(kept)


def take_census(text: str, setup: Setup, source: str) -> Census:
    analysis = Analysis(text, setup)
    context = analysis.linter.context()
    reports = (finish(analysis.linter.check(each, context)) for each in analysis.document.sections)
    statements = [report.statement for report in reports]
    found = written(File(analysis.document, context, statements, ()))
    census = Census(setup.model, setup.options.case_sensitive, source)
    list(census.update([by_domain for *_, by_domain in found]))
    census.forget_text()
    return census


def listed_for(text: str, name: str) -> list[Parts] | None:
    """The members that a data file lists for a set; None if it may fill it in some other way."""
    keys: list[Parts] = []
    for section in Document(text).sections:
        target = section.head and section.head.target
        columns = (column for block in section.blocks for column in block.header.columns)
        names = [target] if target else [column.reference for column in columns]
        if any(each and each.name.text.lower() == name.lower() for each in names):
            if (listed := listed_keys(section)) is None:
                return None
            keys += listed
    return keys
