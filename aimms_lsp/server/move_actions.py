"""This offers to put back the entries that have changed column, or to accept where they are."""

from collections.abc import Iterator

from lsprotocol import types

from aimms_lsp.history.tracking.columns import TrackedColumns
from aimms_lsp.history.tracking.put_back import put_back
from aimms_lsp.history.tracking.tracked_rows import TrackedRow
from aimms_lsp.rules.base import Finding, plural
from aimms_lsp.rules.history.entry_changed_column import RULE
from aimms_lsp.rules.history.values_changed_key import RULE as CHANGED_KEY
from aimms_lsp.rules.repairs import Action
from aimms_lsp.server.offers import Offer
from aimms_lsp.server.session import RefusalError, Session
from aimms_lsp.server.store import OpenFile
from aimms_lsp.source.lines import LineEdit
from aimms_lsp.syntax.nodes import shorten

ACCEPT = "aimms-lsp.acceptMove"
_ACCEPT_ALL = "Accept all moves in this table"
_MAX_ROWS_PUT_BACK = 10_000

_Rows = dict[int, TrackedRow]


def is_move(finding: Finding) -> bool:
    """Also an entry that was pushed under two columns or none."""
    return finding.rule == RULE.name or any(r.action is Action.PLACE for r in finding.repairs)


def _disturbed(file: OpenFile, columns: TrackedColumns, limit: int) -> _Rows:
    return dict(filter(None, file.tracker.disturbed(columns, limit)))


def _put_back(file: OpenFile, columns: TrackedColumns, row: _Rows) -> list[LineEdit]:
    """Of all rows if none is given, or if a column must widen while others are disturbed too."""
    linter = file.analysis.linter
    edits = put_back(linter, row) or put_back(linter, _disturbed(file, columns, _MAX_ROWS_PUT_BACK))
    return file.analysis.embedding.host_edits(edits)


def _acceptance(file: OpenFile, title: str, line: int, whole_block: bool) -> types.Command:
    return types.Command(title, ACCEPT, arguments=[file.uri, file.version, line, whole_block])


def _for_row(file: OpenFile, line: int, row: TrackedRow, own: list[Finding]) -> Iterator[Offer]:
    titles = (r.title for finding in own for r in finding.repairs if r.action is Action.PLACE)
    title = next(titles, "Put the entries of this row back")
    if row.swallowed:
        title = "Accept this row as a comment"
        yield Offer(title, _acceptance(file, title, line, False), own)
    elif not any(mark.former_row or mark.has_become_label for mark in row.displaced):
        yield Offer(title, lambda: _put_back(file, row.columns, {line: row}), own, True)
    if displaced := row.displaced:
        title = f"Accept the move of {plural(len(displaced), 'entry', 'entries')} in this row"
        if (
            len(displaced) == 1
            and displaced[0].cell
            and displaced[0].standing
            and row.columns.header
        ):
            cell = displaced[0].cell
            title = f"Accept {shorten(cell.text)} under {row.columns.header.name(cell.column)}"
        yield Offer(title, _acceptance(file, title, line, False), own)


def _for_block(
    file: OpenFile, columns: TrackedColumns, rows: _Rows, own: list[Finding]
) -> Iterator[Offer]:
    title = "Put the entries of all rows back"
    yield Offer(title, lambda: _put_back(file, columns, {}), own, columns.have_moved)
    if any(row.displaced for row in rows.values()):
        title = _ACCEPT_ALL
        yield Offer(title, _acceptance(file, title, columns.line, True), own)


def offers(file: OpenFile, lines: range, near: list[Finding]) -> Iterator[Offer]:
    """`near` are the findings on these lines. After an edit of the header, all rows go together."""
    blocks = (file.tracker.columns_at(at) for at in (lines.start, *(f.start.line for f in near)))
    rekeyed = [finding for finding in near if finding.rule == CHANGED_KEY.name]
    for columns in dict.fromkeys(filter(None, blocks)):
        rows = _disturbed(file, columns, file.tracker.max_rows)
        own = [finding for finding in near if finding.start.line in rows]
        if not (own or (rows and columns.line in lines)):
            continue
        for line in dict.fromkeys(f.start.line for f in own if not columns.have_moved):
            in_row = [finding for finding in own if finding.start.line == line]
            yield from _for_row(file, line, rows[line], list(filter(is_move, in_row)) or in_row)
        if columns.have_moved or len(rows) > 1:
            own, rekeyed = own or [f for f in near if f.start.line == columns.line], []
            yield from _for_block(file, columns, rows, list(filter(is_move, own)) or own)
    for finding in rekeyed:
        acceptance = _acceptance(file, _ACCEPT_ALL, finding.start.line, True)
        yield Offer(_ACCEPT_ALL, acceptance, [finding])


def _disturbed_tables(file: OpenFile) -> set[range]:
    """Another edit of ours there could make a move look meant."""
    if RULE.name in file.setup.options.disabled:
        return set()
    document, lines = file.analysis.document, file.tracker.doubtful_lines()
    places = (place for line in lines for place in document.runs_in(line, line))
    return {section.span(first) for section, first, *_ in places}


def is_in_disturbed_table(file: OpenFile, line: int) -> bool:
    return any(line in span for span in _disturbed_tables(file))


def without_disturbed_tables(file: OpenFile, edits: list[LineEdit]) -> list[LineEdit]:
    spans = _disturbed_tables(file)
    kept = []
    for edit in (piece for each in edits for piece in each.by_line()) if spans else edits:
        span = next((s for s in spans if edit.start < s.stop and s.start < edit.stop), None)
        if span is None:
            kept.append(edit)
        elif edit.start < span.start or edit.stop > span.stop:
            return []
    return kept


def register(session: Session) -> None:
    @session.command(ACCEPT)
    def accept(uri: str, version: int, line: int, whole_block: bool) -> None:
        file = session.file(types.TextDocumentIdentifier(uri), must_be_open=True)
        if file.version != version:
            raise RefusalError("The text has changed since that was offered")
        if columns := file.tracker.columns_at(line):
            file.tracker.accept(columns, None if whole_block else [line])
        if whole_block:
            file.saved_tables.accept(line)
        session.renew([file])
