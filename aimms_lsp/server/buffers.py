"""This lets the other files of a project see an unsaved edit, once the typing pauses."""

import asyncio
from contextlib import suppress
from itertools import count

from lsprotocol import types

from aimms_lsp.model.project import Buffer
from aimms_lsp.server.session import Session, logger
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import BYTE_ORDER_MARK, to_lf
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.siblings import siblings_in

_PAUSE_SECONDS = 0.3


class Buffers:
    """This hands the texts of edited files to the resolver, and renews what rests on them."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._edited: set[OpenFile] = set()
        self._revisions = count()
        self._timer: asyncio.TimerHandle | None = None
        self._versions: dict[OpenFile, int] = {}

    def changed(self, file: OpenFile) -> None:
        if path_of(file.uri):
            self._edited.add(file)
            if self._timer:
                self._timer.cancel()
            self._timer = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, self._at_pause)

    def _at_pause(self) -> None:
        try:
            self.flush()
        except Exception:
            logger.exception("Could not pass an edit on to the project")

    def flush(self) -> None:
        session, edited = self._session, list(self._edited)
        self._edited.clear()
        for file in edited:
            path = path_of(file.uri) or ""
            if not (current := session.files.get(file.uri)):
                session.resolver.buffers.pop(path, None)
            elif path in session.resolver.buffers or not self._is_as_saved(current, path):
                session.resolver.buffers[path] = Buffer(next(self._revisions), _Text(current))
        if edited:
            session.reconfigure()

    def _is_as_saved(self, file: OpenFile, path: str) -> bool:
        """Merely opening a model must not make us read it again."""
        with suppress(SourceError):
            saved = read_source(read_bytes(path), self._session.settings(file.uri)[1]).text
            return to_lf(saved) == to_lf(_Text(file)())
        return False

    def look_again(self, _files: list[OpenFile]) -> None:
        session = self._session
        if not (words := session.resolver.words):
            return
        words.refresh()
        known, self._versions = self._versions, {}
        for file in session.files.values():
            for siblings in siblings_in(file.setup.options):
                self._versions[file] = siblings.version if siblings.were_asked else 0
                for note in siblings.notes():
                    session.tell_once(types.MessageType.Info, note)
        if stale := [f for f, version in self._versions.items() if version != known.get(f, 0)]:
            session.renew(stale)


class _Text:
    """This gives the text of an open file when it is called."""

    def __init__(self, file: OpenFile) -> None:
        self._file = file

    def __call__(self) -> str:
        return self._file.analysis.text.removeprefix(BYTE_ORDER_MARK)


_OF_SESSION: dict[Session, Buffers] = {}


def flush(session: Session) -> None:
    """For a request whose answer must not wait for the pause."""
    _OF_SESSION[session].flush()


def register(session: Session) -> None:
    buffers = _OF_SESSION[session] = Buffers(session)
    session.on_change.append(buffers.changed)
    session.on_settings.append(buffers.look_again)
