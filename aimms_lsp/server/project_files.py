"""This finds the files of the workspace and of a project, open or not."""

import os
from collections.abc import Iterator

from lsprotocol import types
from pygls.uris import from_fs_path

from aimms_lsp.server.session import Session
from aimms_lsp.server.store import OpenFile, path_of
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.syntax.ranges import fold_case
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.discovery import Discovery
from aimms_lsp.workspace.project_words import is_ours, text_of
from aimms_lsp.workspace.reading import read_file


def uri_of(path: str) -> str:
    return from_fs_path(path) or path


def _same(path: str) -> str:
    return os.path.normcase(os.path.realpath(path))


def if_open(session: Session, path: str) -> OpenFile | None:
    """By real path: one file has many URIs."""
    files = {_same(own): file for uri, file in session.files.items() if (own := path_of(uri))}
    return files.get(_same(path))


def from_disk(session: Session, path: str, with_model: bool = True) -> OpenFile:
    """It may raise `SourceError` or `ConfigError`."""
    source = read_file(session.resolver.settings(path))
    setup = source.settings.setup(with_model)
    return OpenFile(uri_of(path), source.text, 0, session.encoding, setup)


def workspace_paths(session: Session) -> Iterator[str]:
    """The files that `aimms-lsp check` would find in the folders of the workspace."""
    seen = set()
    for folder in session.folders():
        try:
            for path in Discovery(session.resolver).walk(folder):
                if path not in seen:
                    seen.add(path)
                    yield path
        except ConfigError as error:
            session.tell_once(types.MessageType.Error, str(error))


class Search:
    """This visits the files of a project that have a word. `problems` says where it could not."""

    def __init__(self, session: Session, start: OpenFile, word: str) -> None:
        self._session, self._start = session, start
        self._needle = fold_case(word.partition("'")[0])
        self.problems: list[str] = []

    def files(self) -> Iterator[OpenFile | None]:
        """None for each file that does not have it."""
        session, own = self._session, path_of(self._start.uri)
        yield self._start
        if not own:
            return
        words = session.resolver.project_words()
        words.refresh()
        root, paths, is_all = words.paths_around(own)
        self.problems += [] if is_all else [f"{root} has too many folders to search"]
        seen = {_same(own)}
        for path in paths:
            if _same(path) in seen:
                continue
            seen.add(_same(path))
            try:
                yield if_open(session, path) or self._closed(path)
            except (SourceError, ConfigError) as error:
                self.problems.append(f"{path} {error}")

    def _closed(self, path: str) -> OpenFile | None:
        if not is_ours(self._session.resolver, path):
            return None
        text, settings = text_of(self._session.resolver, path)
        if self._needle not in fold_case(text):
            return None
        return OpenFile(uri_of(path), text, 0, self._session.encoding, settings.setup())
