"""The server's state: the open files and their settings."""

import asyncio
import logging
import os
import time
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

from aimms_lsp import __version__
from aimms_lsp.engine.work import Work
from aimms_lsp.rules.context import Options
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.workspace.analysis import Setup
from aimms_lsp.workspace.config import Config, ConfigError
from aimms_lsp.workspace.settings import Overrides, Resolver, Settings, is_model_file

T = TypeVar("T")

_SLICE_SECONDS = 0.004
logger = logging.getLogger("aimms-lsp")


class OutdatedError(JsonRpcException):
    CODE = types.LSPErrorCodes.ContentModified.value
    MESSAGE = "The document has changed"


class RefusalError(JsonRpcException):
    """A request that cannot be met, for a reason that the user should read."""

    CODE = types.LSPErrorCodes.RequestFailed.value
    MESSAGE = "Request failed"


class _Protocol(LanguageServerProtocol):
    """Passes the document notifications on without filling the store of pygls."""

    def _pass_on(self, method: str, params: object) -> None:
        self.fm.features[method](params)

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: object) -> None:
        self._pass_on(types.TEXT_DOCUMENT_DID_OPEN, params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: object) -> None:
        self._pass_on(types.TEXT_DOCUMENT_DID_CHANGE, params)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: object) -> None:
        self._pass_on(types.TEXT_DOCUMENT_DID_CLOSE, params)

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)  # type: ignore[no-untyped-call,unused-ignore]
        except JsonRpcException as error:
            # pygls would leave the client waiting.
            if "id" in data and "method" in data:
                self._send_response(data["id"], error=error.to_response_error())
            raise

    @property
    def has_shut_down(self) -> bool:
        return self._shutdown


class Session(LanguageServer):
    protocol: _Protocol

    def __init__(self, overrides: Overrides) -> None:
        super().__init__("aimms-lsp", __version__, protocol_cls=_Protocol)
        self.resolver = Resolver(overrides)
        self.files: dict[str, OpenFile] = {}
        self._told: set[str] = set()

    def report_server_error(self, error: Exception, source: Any) -> None:
        if not isinstance(error, OutdatedError | RefusalError):
            logger.error("%s", error)
            self.window_log_message(types.LogMessageParams(types.MessageType.Error, str(error)))

    @property
    def encoding(self) -> str:
        chosen = self.workspace.position_encoding or types.PositionEncodingKind.Utf16
        return types.PositionEncodingKind(chosen).value

    def client_can(self, path: str) -> Any:
        value: Any = self.client_capabilities
        for name in path.split("."):
            value = getattr(value, name, None)
        return value

    def file(self, document: Any) -> OpenFile:
        if document.uri not in self.files:
            raise JsonRpcInvalidParams(f"{document.uri} is not open")
        return self.files[document.uri]

    def open(self, item: types.TextDocumentItem) -> OpenFile:
        is_model = item.language_id == "aimms" or is_model_file(item.uri)
        file = OpenFile(item.uri, item.text, item.version, self.encoding, Setup(is_model=is_model))
        self.files[item.uri] = file
        self.configure(file)
        return file

    def folders(self) -> list[str]:
        uris = list(self.workspace.folders) or [self.workspace.root_uri or ""]
        return list(filter(None, map(path_of, uris)))

    def settings(self, uri: str) -> tuple[str, Settings]:
        """An unsaved buffer counts as a file in the first workspace folder."""
        path = path_of(uri) or next((os.path.join(f, "untitled") for f in self.folders()), None)
        try:
            if path:
                return path, self.resolver.settings(path)
        except ConfigError as error:
            self.tell_once(types.MessageType.Error, f"{error}; using the default settings")
        return path or "", Settings(Config(), Options(), None, None, False)

    def configure(self, file: OpenFile) -> bool:
        """Applies the settings that hold for a file now; True if they have changed."""
        path, settings = self.settings(file.uri)
        if settings.project and (notice := settings.project.notice):
            self.tell_once(types.MessageType.Info, notice)
        setup = settings.setup()._replace(is_model=file.setup.is_model)
        excluded = settings.config.matches(settings.config.exclude, path)
        file.block_width = settings.config.block_width
        if (setup, excluded) == (file.setup, file.is_excluded):
            return False
        file.is_excluded = excluded
        file.configure(setup)
        return True

    def tell_once(self, kind: types.MessageType, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            self.tell(kind, message)

    def tell(self, kind: types.MessageType, message: str) -> None:
        # VS Code turns `[text](target)` in a message into a link.
        text = "aimms-lsp: " + message.replace("](", "] (")
        self.window_show_message(types.ShowMessageParams(kind, text))

    async def in_slices(self, work: Work[T], file: OpenFile | None = None) -> T:
        """Lets other messages be handled between slices of work; gives up if the file changes."""
        revision = file.revision if file else 0
        while True:
            deadline = time.perf_counter() + _SLICE_SECONDS
            try:
                while time.perf_counter() < deadline:
                    next(work)
            except StopIteration as done:
                result: T = done.value
                return result
            # A message that has come in takes three turns of the loop to reach its handler.
            for _ in range(3):
                await asyncio.sleep(0)
            if file and (file.revision != revision or self.files.get(file.uri) is not file):
                raise OutdatedError
