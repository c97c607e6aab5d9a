"""This holds the server's state: the open files and their settings."""

import asyncio
import logging
import os
import time
from collections.abc import Callable, Coroutine, Mapping, Sequence
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from aimms_lsp import __version__
from aimms_lsp.engine.work import Work
from aimms_lsp.rules.context import Options
from aimms_lsp.server.configuration import ForgivingResolver
from aimms_lsp.server.protocol import Protocol, lenient_converter
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.workspace.analysis import Setup
from aimms_lsp.workspace.config import Config, ConfigError
from aimms_lsp.workspace.reading import as_saved, read_file
from aimms_lsp.workspace.settings import Overrides, Settings, is_model_file

T = TypeVar("T")

_SLICE_SECONDS = 0.004
logger = logging.getLogger("aimms-lsp")


class OutdatedError(JsonRpcException):
    """The text has changed since a request about it was made."""

    CODE = types.LSPErrorCodes.ContentModified.value
    MESSAGE = "The document has changed"


class RefusalError(JsonRpcException):
    """A request cannot be met, for a reason that the user should read."""

    CODE = types.LSPErrorCodes.RequestFailed.value
    MESSAGE = "Request failed"


def is_everyday(error: object) -> bool:
    return isinstance(error, OutdatedError | RefusalError)


class Session(LanguageServer):
    """A session is the server as one client sees it. `options` are its initialisation options.

    A feature that keeps something about files adds a function to these lists:
    `on_change` for a file that was opened, edited or closed, and `on_settings` for the files whose
    settings or findings have changed for another reason.
    """

    protocol: Protocol

    def __init__(self, overrides: Overrides) -> None:
        super().__init__(
            "aimms-lsp", __version__, protocol_cls=Protocol, converter_factory=lenient_converter
        )
        self.resolver = ForgivingResolver(overrides)
        self.options: dict[str, Any] = {}
        self.files: dict[str, OpenFile] = {}
        # Those that were edited since the other files of their projects last saw them.
        self.unshared: set[OpenFile] = set()
        self.on_change: list[Callable[[OpenFile], None]] = []
        self.on_settings: list[Callable[[list[OpenFile]], None]] = []
        self._told: set[str] = set()
        self._background: set[asyncio.Task[None]] = set()

    def report_server_error(self, error: Exception, source: Any) -> None:
        if not is_everyday(error):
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

    def markup(self, formats: str, markdown: str, plain: str) -> types.MarkupContent:
        """`formats` names the capability, such as `text_document.hover.content_format`."""
        kinds = types.MarkupKind
        known = (kind for kind in self.client_can(formats) or () if kind in tuple(kinds))
        if next(known, None) == kinds.Markdown:
            return types.MarkupContent(kinds.Markdown, markdown)
        return types.MarkupContent(kinds.PlainText, plain)

    def kind(self, capability: str, wanted: T, basic: T) -> T:
        """Of a symbol or completion item. `basic` is one that the first version of LSP had."""
        return wanted if wanted in (self.client_can(f"{capability}.value_set") or ()) else basic

    def workspace_edit(
        self, edits: Mapping[str, Sequence[types.TextEdit]], confirm: str = ""
    ) -> types.WorkspaceEdit:
        """By URI. It names the version of each open file, so make it before any `await`.

        With `confirm`, a client that can do so shows the edits under that label first.
        """
        if not self.client_can("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes=edits)
        versions = {uri: file.version for uri, file in self.files.items()}
        notes = None
        if confirm and self.client_can("workspace.workspace_edit.change_annotation_support"):
            notes = {confirm: types.ChangeAnnotation(confirm, needs_confirmation=True)}

        def noted(edit: types.TextEdit) -> types.TextEdit | types.AnnotatedTextEdit:
            return types.AnnotatedTextEdit(confirm, edit.range, edit.new_text) if notes else edit

        document = types.OptionalVersionedTextDocumentIdentifier
        return types.WorkspaceEdit(
            document_changes=[
                types.TextDocumentEdit(document(uri, versions.get(uri)), list(map(noted, changes)))
                for uri, changes in edits.items()
            ],
            change_annotations=notes,
        )

    def in_background(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.ensure_future(work)
        self._background.add(task)
        task.add_done_callback(self._background.discard)

    def find(self, uri: str) -> OpenFile | None:
        """A request may be about a file that is not open. That is then read from the disk."""
        if uri in self.files or not path_of(uri):
            return self.files.get(uri)
        try:
            text = read_file(self.settings(uri)).text
        except SourceError:
            return None
        file = OpenFile(uri, text, 0, self.encoding, Setup(is_model=is_model_file(uri)))
        self.configure(file)
        return file

    def file(self, document: Any, must_be_open: bool = False) -> OpenFile:
        if not (file := (self.files.get if must_be_open else self.find)(document.uri)):
            raise JsonRpcInvalidParams(f"{document.uri} is not open")
        return file

    def open(self, item: types.TextDocumentItem) -> OpenFile:
        is_model = item.language_id == "aimms" or is_model_file(item.uri)
        file = OpenFile(item.uri, item.text, item.version, self.encoding, Setup(is_model=is_model))
        self.close(item.uri)
        self.files[item.uri] = file
        self.configure(file)
        return file

    def close(self, uri: str) -> OpenFile | None:
        if file := self.files.pop(uri, None):
            file.revision += 1
        return file

    def folders(self) -> list[str]:
        uris = list(self.workspace.folders) or [self.workspace.root_uri or ""]
        return list(filter(None, map(path_of, uris)))

    def settings(self, uri: str) -> Settings:
        """An unsaved buffer counts as a file in the first workspace folder."""
        path = path_of(uri) or next((os.path.join(f, "untitled") for f in self.folders()), None)
        try:
            if path:
                return self.resolver.settings(path)
        except ConfigError as error:
            self.tell_once(types.MessageType.Error, f"{error}; using the default settings")
        return Settings(Config(), Options(), None, None, False, path or "")

    def configure(self, file: OpenFile) -> bool:
        """Applies the settings that hold for a file now; True if they have changed."""
        settings = self.settings(file.uri)
        if settings.project and (notice := settings.project.notice):
            self.tell_once(types.MessageType.Info, notice)
        setup = as_saved(settings).setup()._replace(is_model=file.setup.is_model)
        excluded = settings.config.excludes(settings.path, False)
        file.is_protected = excluded or self.resolver.is_unknown(settings.path)
        file.block_width = settings.config.block_width
        if (setup, excluded) == (file.setup, file.is_excluded):
            return False
        file.is_excluded = excluded
        file.configure(setup)
        return True

    def reconfigure(self) -> None:
        """Looks again at the configuration and the models on disk."""
        self.resolver.forget()
        self.renew([file for file in self.files.values() if self.configure(file)])

    def renew(self, files: list[OpenFile]) -> None:
        """The findings of these files may have changed, though their texts have not."""
        for file in files:
            file.revision += 1
        for listener in self.on_settings:
            listener(files)

    def tell_once(self, kind: types.MessageType, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            self.tell(kind, message)

    def tell(self, kind: types.MessageType, message: str) -> None:
        # VS Code turns `[text](target)` in a message into a link.
        text = "aimms-lsp: " + message.replace("](", "] (")
        self.window_show_message(types.ShowMessageParams(kind, text))

    async def in_slices(
        self, work: Work[T], file: OpenFile | None = None, needs_same_settings: bool = False
    ) -> T:
        """Lets other messages be handled between slices of work; gives up if the text changes."""

        def basis() -> object:
            if not file or needs_same_settings:
                return file and file.revision
            return self.files.get(file.uri), file.version, file.analysis.document.version

        started_on = basis()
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
            if basis() != started_on:
                raise OutdatedError
