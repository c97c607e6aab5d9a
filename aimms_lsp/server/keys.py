"""By the requests `aimms/keepColumns` and `aimms/key`, a client passes on its keys."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from aimms_lsp.editing.keyboard.line_changes import changes_from
from aimms_lsp.editing.keyboard.moves import Arrival, MoveKey, move
from aimms_lsp.editing.keyboard.repair import keep_columns
from aimms_lsp.editing.keyboard.text import KeyOutcome, Text
from aimms_lsp.editing.keyboard.typed_table import LONG, ObstacleError
from aimms_lsp.editing.proof import ProofError
from aimms_lsp.server.session import OutdatedError, RefusalError, Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.server.text_edits import text_edits
from aimms_lsp.source.lines import (
    LineEdit,
    Position,
    edited_lines,
    split_lines,
    to_units,
)


def _text_edits(file: OpenFile, edits: list[LineEdit]) -> list[types.TextEdit]:
    if sum(len(each.lines) for each in edits) <= LONG:
        return text_edits(file, edits, by_word=True)
    # One edit, so that the header moves together with its rows.
    file.expect(edits)
    span = range(edits[0].start, edits[-1].stop)
    whole = edited_lines(split_lines(file.analysis.text), span, edits)
    return [file.text_edit(LineEdit(span.start, span.stop, whole))]


def _selection(file: OpenFile, edits: list[LineEdit], *ends: Position) -> types.Range:
    """It lies in one line of the new text: an old one, or the first that is put in."""
    number = ends[0].line
    line = next((edit.lines[0] for edit in edits if edit.start == number), file.line(number))
    units = (to_units(line, end.column, file.encoding) for end in ends)
    return types.Range(*(types.Position(number, each) for each in units))


def register(session: Session) -> None:
    def answer(
        params: Any, decide: Callable[[OpenFile, Text], KeyOutcome | None]
    ) -> dict[str, Any] | None:
        file = session.files.get(params.textDocument.uri)
        if file is None or file.version != params.textDocument.version:
            raise OutdatedError
        text = Text(file.analysis.document, file.analysis.embedding)
        try:
            outcome = None if file.is_excluded else decide(file, text)
        except ObstacleError as obstacle:
            raise RefusalError(f"The column cannot be widened: {obstacle}.") from obstacle
        except ProofError as error:
            raise RefusalError("Aligning the row would change what the table means.") from error
        if outcome is None:
            return None
        selections = [_selection(file, outcome.edits, *each) for each in outcome.selections]
        return {"edits": _text_edits(file, outcome.edits), "selections": selections}

    @session.feature("aimms/keepColumns")
    def keep(params: Any) -> dict[str, Any] | None:
        def decide(file: OpenFile, text: Text) -> KeyOutcome | None:
            edits = {
                each.line: (each.before, changes)
                for each in params.lines
                if (
                    changes := changes_from(
                        each.before, file.line(each.line), each.splices, file.encoding
                    )
                )
            }
            cursors = list(map(file.host_position, params.positions))
            return keep_columns(text, edits, cursors, params.typed)

        return answer(params, decide)

    @session.feature("aimms/key")
    def key(params: Any) -> dict[str, Any] | None:
        pressed, arrival = MoveKey(params.key), Arrival(params.arrival)
        return answer(
            params,
            lambda file, text: move(text, pressed, file.host_position(params.position), arrival),
        )
