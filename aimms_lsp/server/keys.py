"""By the requests `aimms/keepColumns` and `aimms/key`, a client passes on its keys."""

import re
from collections.abc import Callable, Iterator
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
from aimms_lsp.source.lines import LineEdit, Position, from_units, shared_start, to_units

_WORD = re.compile(r"([^ \t]+)")


def text_of(file: OpenFile) -> Text:
    return Text(file.analysis.document, file.analysis.embedding, file.line)


def place_of(file: OpenFile, position: Any) -> Position:
    column = from_units(file.line(position.line), position.character, file.encoding)
    return Position(position.line, column)


def position_in(file: OpenFile, place: Position, line: str | None = None) -> types.Position:
    line = file.line(place.line) if line is None else line
    return types.Position(place.line, to_units(line, place.column, file.encoding))


def _differences(old: str, new: str) -> Iterator[tuple[int, int, str]]:
    """Only the blanks that differ, so that marks, snippets and closing quotes stay in place."""
    olds, news = _WORD.split(old), _WORD.split(new)
    if olds[1::2] != news[1::2]:
        olds, news = [old], [new]
    start = 0
    for before, after in zip(olds, news, strict=True):
        if before != after:
            same = len(shared_start(before, after))
            yield start + same, start + len(before), after[same:]
        start += len(before)


def _text_edits(file: OpenFile, edits: list[LineEdit]) -> Iterator[types.TextEdit]:
    def end_of(line: int) -> Position:
        return Position(line, len(file.line(line)))

    def edit(start: Position, end: Position, text: str) -> types.TextEdit:
        return types.TextEdit(types.Range(position_in(file, start), position_in(file, end)), text)

    if sum(len(each.lines) for each in edits) > LONG:
        # One edit, so that the header moves together with its rows.
        whole, done = [], edits[0].start
        for start, stop, lines in edits:
            whole += [*map(file.line, range(done, start)), *lines]
            done = stop
        yield edit(Position(edits[0].start, 0), end_of(done - 1), "\n".join(whole))
        return
    for start, stop, lines in edits:
        if start == stop:
            yield edit(end_of(start - 1), end_of(start - 1), "\n".join(["", *lines]))
        else:
            for line, new in enumerate(lines, start):
                for left, right, text in _differences(file.line(line), new):
                    yield edit(Position(line, left), Position(line, right), text)


def _line_after(file: OpenFile, edits: list[LineEdit], line: int) -> str:
    for start, stop, lines in edits:
        if line < start:
            break
        if line < start + len(lines):
            return lines[line - start]
        line -= len(lines) - (stop - start) if start == stop else 0
    return file.line(line)


def register(session: Session) -> None:
    def answer(
        params: Any, decide: Callable[[OpenFile], KeyOutcome | None]
    ) -> dict[str, Any] | None:
        file = session.files.get(params.textDocument.uri)
        if file is None or file.version != params.textDocument.version:
            raise OutdatedError
        try:
            outcome = None if file.is_excluded else decide(file)
        except ObstacleError as obstacle:
            raise RefusalError(f"The column cannot be widened: {obstacle}.") from obstacle
        except ProofError as error:
            raise RefusalError("Aligning the row would change what the table means.") from error
        if outcome is None:
            return None
        file.expect(outcome.edits)
        selections = []
        for start, end in outcome.selections:
            line = _line_after(file, outcome.edits, start.line)
            selections.append(
                types.Range(position_in(file, start, line), position_in(file, end, line))
            )
        return {"edits": list(_text_edits(file, outcome.edits)), "selections": selections}

    @session.feature("aimms/keepColumns")
    def keep(params: Any) -> dict[str, Any] | None:
        def decide(file: OpenFile) -> KeyOutcome | None:
            edits = {
                each.line: (each.before, changes)
                for each in params.lines
                if (
                    changes := changes_from(
                        each.before, file.line(each.line), each.splices, file.encoding
                    )
                )
            }
            cursors = [place_of(file, each) for each in params.positions]
            return keep_columns(text_of(file), edits, cursors, params.typed)

        return answer(params, decide)

    @session.feature("aimms/key")
    def key(params: Any) -> dict[str, Any] | None:
        pressed, arrival = MoveKey(params.key), Arrival(params.arrival)
        return answer(
            params,
            lambda file: move(text_of(file), pressed, place_of(file, params.position), arrival),
        )
