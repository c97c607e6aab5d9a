"""This module finds our files among the paths that the user names."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain

from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.paths import expand_wildcards
from aimms_lsp.workspace.config import Config
from aimms_lsp.workspace.ignores import Ignores
from aimms_lsp.workspace.recognition import EXTENSIONS, is_data_file, is_model_with_data
from aimms_lsp.workspace.repository import is_repository
from aimms_lsp.workspace.settings import Resolver

_NEVER_WALKED = frozenset({".git", ".hg", ".svn", ".venv", ".tox", "node_modules", "__pycache__"})

_JUNCTION = 0xA0000003
_NAMED = 3


class Reason:
    """A reason says why a file or folder is left out."""

    NOT_DATA = "not AIMMS data"
    EXCLUDED = "excluded by the configuration"
    RESULT = "results that the model writes and never reads"
    IGNORED = "ignored by git"


def may_be_ours(path: str) -> bool:
    return path.lower().endswith((*EXTENSIONS, ".ams"))


class Discovery:
    """A discovery finds the files of one run, and remembers what it left out.

    With `force_exclude` and `only_data`, named files are treated like those found in folders.
    """

    def __init__(
        self, resolver: Resolver, force_exclude: bool = False, only_data: bool = False
    ) -> None:
        self._resolver = resolver
        self._force_exclude, self._only_data = force_exclude, only_data
        self.left_out: defaultdict[str, list[str]] = defaultdict(list)
        self.problems: list[tuple[str, str]] = []

    @property
    def passed_over(self) -> int:
        paths = [p for why, some in self.left_out.items() if why != Reason.IGNORED for p in some]
        return sum(not path.endswith(os.sep) for path in paths)

    def explain_nothing(self) -> list[str]:
        """What was looked for, what was left out, and what to do."""
        lines = [
            f"Looked for: {', '.join(EXTENSIONS)} files that start with assignments or"
            " tables, .ams files with data, and files that a model reads."
        ]
        for reason, paths in self.left_out.items():
            more = f" and {len(paths) - _NAMED:,} more" if len(paths) > _NAMED else ""
            lines += [f"Left out as {reason}: {', '.join(paths[:_NAMED])}{more}."] * bool(paths)
        return [
            *lines,
            "A file that you name is always checked. To have files found in a folder, write"
            ' include = ["data/*.tab"] in aimms-lsp.toml.',
        ]

    def files(self, paths: Iterable[str]) -> list[str]:
        found: dict[str, str] = {}
        for path in chain.from_iterable(map(expand_wildcards, paths)):
            for file in self._named(path):
                found.setdefault(os.path.realpath(file), file)
        return list(found.values())

    def is_excluded(self, path: str) -> bool:
        return self._config(path).excludes(os.path.abspath(path), os.path.isdir(path))

    def skips(self, path: str) -> bool:
        """Whether a named path is left out for being excluded."""
        if is_skipped := self._force_exclude and self.is_excluded(path):
            self.left_out[Reason.EXCLUDED].append(path)
        return is_skipped

    def _config(self, path: str) -> Config:
        return self._resolver.config(os.path.dirname(os.path.abspath(path)))

    def _named(self, path: str) -> Iterator[str]:
        if not os.path.exists(path):
            self.problems.append((path, "there is no such file or folder"))
        elif self.skips(path):
            return
        elif os.path.isdir(path):
            yield from self.walk(path)
        elif not self._only_data or self._holds_data(path):
            yield path

    def _holds_data(self, path: str) -> bool:
        settings = self._resolver.settings(os.path.abspath(path))
        if settings.is_included:
            return True
        recognise = is_model_with_data if settings.is_model else is_data_file
        try:
            ours = recognise(path, settings.encoding) or settings.is_named
        except SourceError as error:
            self.problems.append((path, str(error)))
            return False
        if not ours:
            self.left_out[Reason.NOT_DATA].append(path)
        elif settings.is_result:
            self.left_out[Reason.RESULT].append(path)
            return False
        return ours

    def walk(self, root: str) -> Iterator[str]:
        # A folder that is named by hand is walked, whatever excludes it.
        overruled = self._config(root) if self.is_excluded(root) else None
        pending = [(root, Ignores.above(os.path.abspath(root)), False)]
        while pending:
            folder, ignores, inside_ignored = pending.pop()
            absolute = os.path.abspath(folder)
            config = self._resolver.config(absolute)
            if not inside_ignored or (is_repository(absolute) and ignores.is_tracked(absolute)):
                ignores, inside_ignored = ignores.within(absolute), False
            folders = []
            for entry in self._entries(folder):
                path = entry.name if folder == "." else entry.path
                whole, is_folder = os.path.join(absolute, entry.name), _is_real_folder(entry)
                is_included = not is_folder and config.matches(config.include, whole)
                if not (is_folder or self._is_candidate(whole, config, is_included)):
                    continue
                if config != overruled and config.excludes(whole, is_folder):
                    self.left_out[Reason.EXCLUDED].append(path + os.sep * is_folder)
                    continue
                matches = inside_ignored or ignores.match(whole, is_folder)
                may_be_included = bool(config.include) if is_folder else is_included
                if matches and not may_be_included and not ignores.is_tracked(whole):
                    self.left_out[Reason.IGNORED].append(path + os.sep * is_folder)
                elif is_folder:
                    folders.append((path, ignores, matches))
                elif self._holds_data(path):
                    yield path
            pending += reversed(folders)

    def _is_candidate(self, path: str, config: Config, is_included: bool) -> bool:
        if is_included or may_be_ours(path):
            return os.path.isfile(path)
        project = self._resolver.project(path, config)
        return bool(project and project.is_input(path))

    def _entries(self, folder: str) -> list[os.DirEntry[str]]:
        try:
            entries = [entry for entry in os.scandir(folder) if entry.name not in _NEVER_WALKED]
        except OSError as error:
            self.problems.append((folder, f"cannot be read: {error.strerror}"))
            return []
        return sorted(entries, key=lambda entry: entry.name)


def _is_real_folder(entry: os.DirEntry[str]) -> bool:
    """Neither a link nor a junction. A folder that OneDrive keeps is a reparse point too."""
    if not entry.is_dir(follow_symlinks=False):
        return False
    return (
        os.name != "nt"
        or getattr(entry.stat(follow_symlinks=False), "st_reparse_tag", 0) != _JUNCTION
    )
