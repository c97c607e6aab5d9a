"""The text that we parse, within the file that the user sees: all of it, or a model's tables."""

from aimms_lsp.source.lines import BYTE_ORDER_MARK, LineEdit, Position

# Stands for a left side that only a model's own language allows, such as `Cost(i | Open(i))`.
UNKNOWN_TARGET = "_"


class Embedding:
    """Relates the `text` that we parse to the file that the user sees, its *host*."""

    def __init__(self, text: str) -> None:
        self.text = text
        # What the host has before and after the part of a line that is in `text`.
        self.margins: dict[int, tuple[str, str]] = {}
        # Lines that are never edited. Those of our own making stand for the given columns.
        self.frozen: dict[int, tuple[int, int] | None] = {}

    def to_host(self, position: Position, is_end: bool = False) -> Position:
        line, column = position
        if columns := self.frozen.get(line):
            return Position(line, columns[is_end])
        return (
            Position(line, column + len(self.margins[line][0]))
            if line in self.margins
            else position
        )

    def from_host(self, position: Position) -> Position:
        margin = self.margins.get(position.line, ("", ""))[0]
        return Position(position.line, max(position.column - len(margin), 0))

    def host_edits(self, edits: list[LineEdit]) -> list[LineEdit]:
        if not self.margins and not self.frozen:
            return edits
        pieces = (piece for edit in edits for piece in edit.by_line())
        return [self._with_margins(piece) for piece in pieces if piece.start not in self.frozen]

    def _with_margins(self, edit: LineEdit) -> LineEdit:
        margin = self.margins.get(edit.start, ("", ""))[0]
        lines = [margin + line for line in edit.lines]
        if margin == BYTE_ORDER_MARK:
            lines[1:] = edit.lines[1:]
        if rest := self.margins.get(edit.stop - 1, ("", ""))[1]:
            lines[-1:] = [(lines or [margin])[-1] + rest]
        return edit._replace(lines=lines)


def whole_file(text: str) -> Embedding:
    embedding = Embedding(text.removeprefix(BYTE_ORDER_MARK))
    if len(embedding.text) < len(text):
        embedding.margins[0] = (BYTE_ORDER_MARK, "")
    return embedding
