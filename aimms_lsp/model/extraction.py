"""Takes the tables out of an .ams file, as a data file with the same line numbers."""

import re
from collections.abc import Iterator
from os.path import commonprefix

from aimms_lsp.model.ams import OPAQUE, Node, Value, read_outline
from aimms_lsp.model.embedded import UNKNOWN_TARGET, Embedding
from aimms_lsp.source.lines import BYTE_ORDER_MARK, Locator, to_lf
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.scanner import STATEMENT_START

_KEYWORDS = r"(?<![\w:.])(?i:(?P<data>data)\s++|composite[ \t]++)(?i:table)\b:?(?=[ \t]*+[\n!])"
_TABLE = lazy(rf"{OPAQUE}|(?P<table>{_KEYWORDS})", re.DOTALL)
_END = lazy(r"\"[^\"\n]*\"|'[^'\n]*'|![^\n]*|/\*.*?\*/|(?P<end>;)|\n", re.DOTALL)
_NAME = r"[^\W\d](?:[\w.]++|::)*"
_LEFT_SIDE = lazy(rf"(?:^|;)[ \t]*+((?:{_NAME} *+(?:\([\w\s,':-]*+\))?)\s*+:=\s*+)\Z", re.M)
_DIRECTIVE = lazy(r"(?m)^[ \t]*(![ \t]*(?:aimms-lsp|fmt):.*)")


def _values(nodes: list[Node]) -> Iterator[tuple[Node, str, Value]]:
    for node in nodes:
        for key in ("initialdata", "body"):
            if key in node.attributes:
                yield node, key, node.attributes[key]
        yield from _values(node.children)


class Extraction:
    def __init__(self, text: str) -> None:
        self._text = text = to_lf(text).removeprefix(BYTE_ORDER_MARK)
        self._lines: dict[int, str] = {}
        self._locator = Locator(text)
        self.embedding = Embedding("")
        lowered = text.lower()
        if "data" in lowered or "composite" in lowered:
            values = sorted(_values(read_outline(text)[0]), key=lambda found: found[2].start)
            for node, key, value in values:
                if "table" in text[value.start : value.end].lower():
                    self._extract(value, node.name if key == "initialdata" else None)
        last = max(self._lines, default=-1)
        self.embedding.text = "".join(self._lines.get(at, "") + "\n" for at in range(last + 1))

    def _extract(self, value: Value, name: str | None) -> None:
        at = value.start
        while found := _TABLE.search(self._text, at, value.end):
            previous, at = at, found.end()
            if found["table"]:
                at, closed = self._table_end(at, value.end)
                self._copy_table(found, at, value, name, max(previous - 1, value.start))
                if name and not closed:
                    self._close(value.end)
            elif found[0][0] == "!" and _DIRECTIVE.match(found[0]):
                self._invent(found.start(), found.end(), found[0])

    def _table_end(self, at: int, limit: int) -> tuple[int, bool]:
        for mark in _END.finditer(self._text, at, limit):
            if mark["end"]:
                return mark.end(), True
            if mark[0] == "\n" and STATEMENT_START.match(self._text, mark.end()):
                return mark.start(), False
        return at + len(self._text[at:limit].rstrip()), False

    def _close(self, end: int) -> None:
        """An attribute needs no `;` of its own."""
        line = self._locator.position(end).line
        line += line in self._lines
        self._lines[line] = ";"
        self.embedding.frozen[line] = (0, 1)

    def _invent(self, start: int, end: int, text: str) -> None:
        line, column = self._locator.position(start)
        if line not in self._lines:
            self._lines[line] = text
            self.embedding.frozen[line] = (column, column + end - start)

    def _copy_table(
        self, keywords: re.Match[str], end: int, value: Value, name: str | None, floor: int
    ) -> None:
        text, start = self._text, keywords.start()
        first_row = text.find("\n", keywords.end()) + 1
        rows = text[first_row:end].split("\n") if end > first_row else []
        step = "\t" if any(row.startswith(value.indentation + "\t") for row in rows) else "    "
        margin = commonprefix([value.indentation + step, *filter(str.strip, rows)])
        left = _LEFT_SIDE.search(text, max(floor, start - 500), start) if keywords["data"] else None
        if keywords["data"] and (name or not left):
            head = f"{name or UNKNOWN_TARGET} := DATA TABLE"
            self._invent(start, keywords.end(), head)
        else:
            start = left.start(1) if left else start
            line, column = self._locator.position(start)
            for at, piece in enumerate(text[start : first_row - 1].split("\n"), line):
                indentation = " " * max(column - len(margin), 0) if at == line else ""
                self._lines[at] = indentation + piece
                self.embedding.frozen[at] = None
                self.embedding.margins[at] = (" " * (column - len(indentation)) * (at == line), "")
        line = self._locator.position(first_row).line
        for at, row in enumerate(rows, line):
            self._lines[at] = row[len(margin) :]
            self.embedding.margins[at] = (margin, "")
        if rows:
            rest = (
                text[end : text.find("\n", end)] if "\n" in text[end : end + 10_000] else text[end:]
            )
            if rest.lstrip().startswith("!"):
                self._lines[at] += rest
            else:
                self.embedding.margins[at] = (margin, rest)
