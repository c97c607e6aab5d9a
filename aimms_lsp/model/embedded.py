"""This module relates the text that we parse to the file that the user sees."""

from __future__ import annotations

from collections.abc import Mapping

from aimms_lsp.source.lines import BYTE_ORDER_MARK, LineEdit, Position
from aimms_lsp.syntax.document import Document

# Stands for a left side that only a model's own language allows, such as `Cost(i | Open(i))`.
UNKNOWN_TARGET = "_"
# Follows the name that we put before the data in a declaration's own attribute.
OWN_DATA = " /*own*/"
# Opens a comment around the source of a READ statement.
READ_SOURCE = "/*read "
# Stands before such a source if a fix may have to change it, which none does in a comment.
READ_STRING = f"{UNKNOWN_TARGET} {READ_SOURCE}*/ := "
# Is the left side for the names in an `Interface`, `Public` or `Protected` attribute.
NAME_LIST = "AllIdentifiers"
# Opens the string that stands for a value which is an expression.
CODE_VALUE = '"<code: '


def has_lone_backslash(string: str) -> bool:
    return "\\" in string.replace("\\\\", "")


class Embedding:
    """An embedding relates the `text` that we parse to the file that the user sees, its *host*.

    Both have the same line numbers. Here the host is a data file, perhaps with a byte-order mark.
    """

    def __init__(self, host: str) -> None:
        self.text = host.removeprefix(BYTE_ORDER_MARK)
        # What the host has before and after the part of a line that is in `text`.
        self.margins: Mapping[int, tuple[str, str]] = {}
        # Lines that are never laid out. Those with text of our own stand for the given columns.
        self.frozen: Mapping[int, tuple[int, int] | None] = {}
        self._set_mark(host[: len(host) - len(self.text)])

    def _set_mark(self, mark: str) -> None:
        self._mark, self.margins = mark, {0: (mark, "")} if mark else {}

    @property
    def is_plain(self) -> bool:
        """Whether the host is the text itself."""
        return not self._mark

    def host_text(self, document: Document) -> str:
        return self._mark + document.text

    def host_line(self, document: Document, number: int) -> str:
        return document.line(number) if number else self._mark + document.line(0)

    def edit(self, document: Document, start: Position, end: Position, text: str) -> None:
        """Follows an edit of the host in the document that was made of `text`."""
        origin = Position(0, 0)
        if start == origin and self._mark:
            document.edit(origin, origin, self._mark)
            self._set_mark("")
        document.edit(self.from_host(start), self.from_host(end), text)
        if start == origin and document.line(0).startswith(BYTE_ORDER_MARK):
            document.edit(origin, Position(0, 1), "")
            self._set_mark(BYTE_ORDER_MARK)

    def to_host(self, position: Position, is_end: bool = False) -> Position:
        return position if position.line else Position(0, position.column + len(self._mark))

    def from_host(self, position: Position) -> Position:
        return position if position.line else Position(0, max(position.column - len(self._mark), 0))

    def host_edits(self, edits: list[LineEdit]) -> list[LineEdit]:
        if not (self._mark and edits and edits[0].start == 0):
            return edits
        first, *others = edits[0].lines or [""]
        return [edits[0]._replace(lines=[self._mark + first, *others]), *edits[1:]]
