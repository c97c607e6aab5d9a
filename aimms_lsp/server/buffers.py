"""This lets the other files of a project see an unsaved edit, once the typing pauses."""

import asyncio
from contextlib import suppress
from functools import partial
from itertools import count

from lsprotocol import types

from aimms_lsp.model.project import Buffer
from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.lines import BYTE_ORDER_MARK, to_lf
from aimms_lsp.workspace.reading import read_file
from aimms_lsp.workspace.siblings import siblings_in

_PAUSE_SECONDS = 0.3
_revisions = count()


def flush(session: Session) -> None:
    """Hands the texts of the edited files to the resolver now, and renews what rests on them."""
    edited, session.unshared, buffers = session.unshared, set(), session.resolver.buffers
    for file in edited:
        path = path_of(file.uri) or ""
        if not (current := session.files.get(file.uri)):
            buffers.pop(path, None)
        elif path in buffers or not _is_as_saved(session, current):
            buffers[path] = Buffer(next(_revisions), partial(_text, current))
    if edited:
        session.reconfigure()


def _text(file: OpenFile) -> str:
    return file.analysis.text.removeprefix(BYTE_ORDER_MARK)


def _is_as_saved(session: Session, file: OpenFile) -> bool:
    """Merely opening a model must not make us read it again."""
    with suppress(SourceError):
        return to_lf(read_file(session.settings(file.uri)).text) == to_lf(_text(file))
    return False


def register(session: Session) -> None:
    timer: asyncio.TimerHandle | None = None
    versions: dict[OpenFile, int] = {}

    def changed(file: OpenFile) -> None:
        nonlocal timer
        if path_of(file.uri):
            session.unshared.add(file)
            if timer:
                timer.cancel()
            timer = asyncio.get_running_loop().call_later(_PAUSE_SECONDS, flush, session)

    def look_again(_files: list[OpenFile]) -> None:
        nonlocal versions
        if not (words := session.resolver.words):
            return
        words.refresh()
        known, versions = versions, {}
        for file in session.files.values():
            for siblings in siblings_in(file.setup.options):
                versions[file] = siblings.version if siblings.were_asked else 0
                for note in siblings.notes():
                    session.tell_once(types.MessageType.Info, note)
        if stale := [file for file, version in versions.items() if version != known.get(file, 0)]:
            session.renew(stale)

    session.on_change.append(changed)
    session.on_settings.append(look_again)
