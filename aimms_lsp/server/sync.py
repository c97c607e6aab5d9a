"""This keeps up with the editor's buffers, and with the configuration and models on disk."""

import asyncio
import gc
from typing import Any

from lsprotocol import types

from aimms_lsp.server.session import Session, logger
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.reading import saved_encoding
from aimms_lsp.workspace.recognition import is_data

# Not every client can watch files, and a model may lie outside the workspace.
_POLL_SECONDS = 1.0
_LARGE_LINES = 2000


def register(session: Session) -> None:
    def announce(file: OpenFile) -> None:
        for listener in session.on_change:
            listener(file)

    @session.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        session.reconfigure()
        announce(session.open(params.text_document))

    @session.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        file = session.file(params.text_document, must_be_open=True)
        file.version = params.text_document.version
        try:
            file.change((getattr(c, "range", None), c.text) for c in params.content_changes)
        finally:
            announce(file)

    @session.feature("aimms/editedSince")
    def edited_since(params: Any) -> None:
        file = session.file(params.textDocument, must_be_open=True)
        file.recall(params.text)
        session.renew([file])

    @session.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        if file := session.close(params.text_document.uri):
            announce(file)
            if file.analysis.document.last_line > _LARGE_LINES:
                # It is held by cycles, which Python would leave until many more have gathered.
                asyncio.get_running_loop().call_later(_POLL_SECONDS, gc.collect)

    @session.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        if file := session.files.get(params.text_document.uri):
            file.saved_tables.save()
        session.reconfigure()

    @session.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    @session.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    @session.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def did_change_outside(_params: Any) -> None:
        session.reconfigure()

    @session.feature("aimms/isDataFile")
    def is_data_file(params: Any) -> bool:
        session.resolver.forget()
        settings = session.settings(params.uri)
        path = settings.path
        if settings.config.excludes(path, False) or settings.is_model:
            return False
        guess = getattr(params, "guess", True) and (not path_of(params.uri) or may_be_ours(path))
        return settings.is_named or (guess and is_data(str(getattr(params, "text", ""))))

    @session.feature("aimms/encoding")
    def encoding(params: Any) -> str | None:
        saved = saved_encoding(session.settings(params.uri))
        return saved.name if saved else None

    async def poll() -> None:
        while not session.protocol.has_shut_down:
            await asyncio.sleep(_POLL_SECONDS)
            try:
                session.reconfigure()
            except Exception:
                logger.exception("Could not reload the settings")

    session.in_background(poll())
