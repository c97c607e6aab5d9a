"""This formats a document or a range."""

from lsprotocol import types

from aimms_lsp.editing.proof import ProofError
from aimms_lsp.rules.base import plural
from aimms_lsp.server.session import RefusalError, Session
from aimms_lsp.server.store import OpenFile, lines_in
from aimms_lsp.server.text_edits import text_edits


def register(session: Session) -> None:
    async def formatted(file: OpenFile, within: range | None) -> list[types.TextEdit]:
        if file.is_protected:
            return []
        await session.in_slices(file.analysis.linter.work(), file)
        try:
            edits, skipped = await session.in_slices(file.analysis.formatting(within), file)
        except ProofError as error:
            raise RefusalError(str(error)) from error
        if skipped:
            line, reason = skipped[0]
            count = plural(len(skipped), "statement")
            session.tell_once(
                types.MessageType.Warning, f"{count} left unformatted; line {line + 1}: {reason}"
            )
        return text_edits(file, edits)

    @session.feature(types.TEXT_DOCUMENT_FORMATTING)
    async def format_document(params: types.DocumentFormattingParams) -> list[types.TextEdit]:
        return await formatted(session.file(params.text_document), None)

    @session.feature(types.TEXT_DOCUMENT_RANGE_FORMATTING)
    async def format_range(params: types.DocumentRangeFormattingParams) -> list[types.TextEdit]:
        return await formatted(session.file(params.text_document), lines_in(params.range))
