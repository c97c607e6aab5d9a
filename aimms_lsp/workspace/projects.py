"""This module finds the files that make up the project of a file."""

from __future__ import annotations

import os
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from aimms_lsp.source.files import files_in, stamp
from aimms_lsp.source.paths import ancestors
from aimms_lsp.workspace.config import Config, ConfigError
from aimms_lsp.workspace.ignores import Ignores
from aimms_lsp.workspace.recognition import EXTENSIONS
from aimms_lsp.workspace.repository import repository_root
from aimms_lsp.workspace.settings import Resolver

if TYPE_CHECKING:
    from aimms_lsp.model.project import Project

MAX_FOLDERS = 200
_NEVER_WALKED = ("node_modules", "__pycache__")


def project_root(resolver: Resolver, folder: str) -> str:
    """The folder of the .aimms file or the configuration. Without either, we keep close by."""
    configured = resolver.config(folder).folder
    for each in ancestors(folder):
        if files_in(each, ".aimms"):
            return each
    if configured and os.path.abspath(configured) in ancestors(folder):
        return os.path.abspath(configured)
    is_inside = repository_root(folder) not in (None, folder)
    return os.path.dirname(folder) if is_inside else folder


class Walk:
    """A walk lists the `files` in a folder that may hold data, top down, less other projects."""

    def __init__(
        self, resolver: Resolver, root: str, deep: bool, tops: dict[str, Ignores] | None = None
    ) -> None:
        self.files: list[str] = []
        self._states: dict[str, object] = {}
        self._pending = [(root, Ignores.above(root, tops))]
        for folder, ignores in islice(self._pending, MAX_FOLDERS if deep else 1):
            self._states[folder] = _state(resolver, folder)
            with suppress(OSError, ConfigError):
                entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
                names = (entry.name.lower() for entry in entries)
                if folder == root or not any(name.endswith((".aimms", ".git")) for name in names):
                    self._take(entries, resolver, folder, ignores.within(folder))
                    self.files += _unsaved(resolver, folder)
        self.is_all = len(self._pending) <= MAX_FOLDERS

    def _take(
        self, entries: list[os.DirEntry[str]], resolver: Resolver, folder: str, ignores: Ignores
    ) -> None:
        config, project = _setting(resolver, folder)
        for entry in entries:
            name, path, is_folder = entry.name, entry.path, entry.is_dir(follow_symlinks=False)
            is_included = not is_folder and config.matches(config.include, path)
            if is_folder:
                is_wanted = name[0] != "." and name not in _NEVER_WALKED
            else:
                is_known = name.lower().endswith(EXTENSIONS) or (project and project.is_input(path))
                is_input = is_known and entry.is_file() and not resolver.settings(path).is_result
                is_wanted = entry.is_file() if is_included else bool(is_input)
            if not is_wanted or config.excludes(path, is_folder):
                continue
            if not is_included and ignores.match(path, is_folder) and not ignores.is_tracked(path):
                continue
            if is_folder:
                self._pending.append((path, ignores))
            else:
                self.files.append(path)

    def has_changed(self, resolver: Resolver) -> bool:
        return any(_state(resolver, folder) != known for folder, known in self._states.items())


def _setting(resolver: Resolver, folder: str) -> tuple[Config, Project | None]:
    settings = resolver.settings(os.path.join(folder, "data"))
    return settings.config, settings.project


def _unsaved(resolver: Resolver, folder: str) -> list[str]:
    return [p for p in resolver.buffers if os.path.dirname(p) == folder and not os.path.exists(p)]


def _state(resolver: Resolver, folder: str) -> object:
    with suppress(ConfigError):
        stamps = stamp(folder), stamp(os.path.join(folder, ".gitignore"))
        return stamps, _setting(resolver, folder), _unsaved(resolver, folder)
    return None
