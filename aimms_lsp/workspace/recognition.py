"""This module tells AIMMS data from other text by its first lines of code.

The Neovim plugin has the same procedure in Lua; both are run on the cases in `tests/recognition`.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import filterfalse, islice

from aimms_lsp.source.encoding import Encoding, SourceError, decode, evident_encoding, is_binary
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import to_lf
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.lexicon import COMMENT

EXTENSIONS = (".txt", ".dat", ".inp")

_ENOUGH_LINES = 200
_FIRST_READ = 32 * 1024
_LAST_READ = 32 * 1024 * 1024

# Plainer than the parser's, as Lua's patterns must be able to do the same.
_COMMENT_OR_QUOTE = lazy(rf"""('[^'\n]*+'|"[^"\n]*+"|{COMMENT})""")
_FOREIGN = lazy(r"(?:param|set|var|let)(?:\s+\w.*:=|\s*:[^=])|data\s*;|(?:model|section) \w+ \{")
_HEAD = lazy(
    r"\(?\s*(?:::\s*)?[^\W\d](?:[\w.]++|\s*+::\s*+)*\s*"
    r"(?:\([^()]*\)?[\w.]*+\s*|\[[^\]]*\][\w.]*+\s*)?"
    r"\)?\s*(?:\[[^\]]*\]\s*)?[-+*/^:]=\$?\s*(.*)"
)
# A keyword may have a typo, but `Comparison table` and `Status: acceptable` are prose.
_COMPOSITE = lazy(r"comp(?:o?s+ite?|oste)\s*ta[ble]{1,4}\s*:?")
_LOOSE_HEAD = lazy(
    r"[\w:.(), '\[\]]*(?:[=:)]\s*data\s*(?:table\s*$|\{)|:=\s*[a-z]{3,9}[\s_]+table\s*$)"
)
_CONSTANT = lazy(
    r"$|data\b|table\b|[{\[('\"#]|[-+.]*\d[^\s;]*\s*(?:[;\[]|$)|[-+]?(?:inf|na|zero)\b"
)
_MAY_BE_STATEMENT = lazy(r"[=:{]|data|comp")
_MARKER = lazy(r"<{7}|={7}$|>{7}")
_TABLE_OR_LIST = lazy(r"table\s*:?$|data\s*\{")
_ROW_OR_ITEM = lazy(r"\S(?:  |\s?\t|;|\s*,$)")
_FOREIGN_COMMENT = ("#", "//", "%", "--")
_PROSE = lazy(r"[^\W\d]{2,},? [^\W\d]+,? [^\W\d]{2,}")


def _code_lines(text: str) -> list[str]:
    pieces = _COMMENT_OR_QUOTE.split(to_lf(text))
    pieces[1::2] = ["''" if each[0] in "'\"" else " " for each in pieces[1::2]]
    lines = "".join(pieces).split("\n")
    stripped = (line.strip().strip("\x1a\ufeff") for line in lines)
    return list(islice(filterfalse(_MARKER.match, filter(None, stripped)), _ENOUGH_LINES))


def _judge(lines: list[str]) -> bool:
    statements = body = doubt = 0
    inside = has_rows = False
    # Lines before the first statement may be a title, or one statement that is broken.
    opening: list[str] | None = []
    for whole in lines:
        line = whole[:300].lower()
        # Most lines are rows, which lack the marks of any statement.
        if inside and not _MAY_BE_STATEMENT.search(line):
            body, inside = body + 1, ";" not in whole
            continue
        head = _HEAD.match(line)
        if _FOREIGN.match(line):
            return False
        if (
            (head and _CONSTANT.match(head[1]))
            or _COMPOSITE.fullmatch(line)
            or _LOOSE_HEAD.match(line)
        ):
            statements += 1
            has_rows = bool(_TABLE_OR_LIST.search(line))
            doubt += sum(not (has_rows and x.startswith(_FOREIGN_COMMENT)) for x in opening or ())
            inside, opening = True, None
        elif head:
            doubt += 1 if opening is None else 1 + len(opening)
            inside, opening = True, None
        elif inside:
            body += 1
        elif opening is None:
            # A row after a `;` that came too early, or that parts the cells of a CSV file.
            is_row = has_rows and _ROW_OR_ITEM.search(line)
            doubt += 3 if _PROSE.search(line) else 0 if is_row else 1
        else:
            opening.append(line)
            if line.endswith(";") and sum(bool(_PROSE.search(each)) for each in opening) < 2:
                doubt, opening = doubt + 1, None
        inside = inside and ";" not in whole
    return statements > 0 and doubt <= 2 + statements // 4 + body // 20


def _recognise(start: Callable[[int], tuple[str, bool]]) -> bool:
    """`start` gives about so much of the text, and says if that is all."""
    size = _FIRST_READ
    while True:
        text, is_all = start(size)
        if is_binary(text):
            return False
        lines = _code_lines(text)
        if is_all or len(lines) >= 20 or sum(map(len, lines)) > 4096 or size >= _LAST_READ:
            return _judge(lines)
        size *= 4


def is_data(text: str) -> bool:
    return _recognise(lambda size: (text[:size], size >= len(text)))


def is_data_file(path: str, encoding: str | None) -> bool:
    """Reads no further than the first lines of code, however many comments come first."""

    def start(size: int) -> tuple[str, bool]:
        with open(path, "rb") as file:
            data = file.read(size)
        codec = evident_encoding(data) or Encoding(encoding or "utf-8")
        return codec.decode(data, "replace").replace("\ufffd", "x"), len(data) < size

    try:
        return _recognise(start)
    except OSError as error:
        raise SourceError(f"cannot be read: {error.strerror or error}") from error


def is_model_with_data(path: str, encoding: str | None) -> bool:
    from aimms_lsp.model.extraction import has_data

    return has_data(decode(read_bytes(path), encoding)[0])
