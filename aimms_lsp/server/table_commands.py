"""This answers the request `aimms/tableCommand`. The client applies the edits itself."""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from aimms_lsp.editing import commands
from aimms_lsp.editing.editable_table import CommandOutcome, Request
from aimms_lsp.editing.proof import EditError
from aimms_lsp.server.session import OutdatedError, RefusalError, Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.server.text_edits import text_edits
from aimms_lsp.source.diffs import line_edits
from aimms_lsp.source.lines import Position, edited_lines, split_lines, to_units


def _position(file: OpenFile, sent: Any) -> Position:
    where = types.Position(sent.line, sent.character)
    line, column = file.position(where)
    return Position(line, column + file.overshoot(where))


def _answer(file: OpenFile, outcome: CommandOutcome) -> dict[str, Any]:
    embedding, edits, selection = file.analysis.embedding, [], None
    if outcome.edits:
        old = split_lines(file.analysis.text)
        if not (in_host := embedding.host_edits(outcome.edits)):
            raise RefusalError("That would touch the code around the table")
        new = edited_lines(old, range(len(old)), in_host)
        edits = text_edits(file, line_edits(old, new))
    if outcome.selection:
        # The rows of a table in a model all have the margin of its first.
        start, _, lines = outcome.edits[-1]
        line = outcome.selection[0].line
        margin = new[line].rfind(lines[line - start])
        ends = (
            to_units(new[line], margin + end.column, file.encoding) for end in outcome.selection
        )
        selection = types.Range(*(types.Position(line, units) for units in ends))
    return {
        "version": file.version,
        "edits": edits,
        "selection": selection,
        "text": outcome.text,
        "message": outcome.message,
    }


def register(session: Session) -> None:
    @session.feature("aimms/tableCommand")
    def table_command(params: Any) -> dict[str, Any] | None:
        name, text = getattr(params, "command", None), getattr(params, "text", None) or ""
        if name not in commands.NAMES or not isinstance(text, str):
            raise JsonRpcInvalidParams(f"command must be one of {', '.join(commands.NAMES)}")
        file = session.file(params.textDocument)
        if getattr(params.textDocument, "version", None) not in (None, file.version):
            raise OutdatedError
        start, end = sorted(
            _position(file, sent) for sent in (params.range.end, params.range.start)
        )
        request = Request(
            file.analysis.linter, start, end, text, file.block_width, file.setup.is_model
        )
        try:
            outcome = commands.run(name, request)
        except EditError as error:
            raise RefusalError(str(error)) from error
        return outcome and _answer(file, outcome)
