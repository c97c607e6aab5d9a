"""From the paths that the user names to the files that are ours."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from aimms_lsp.source.encoding import SourceError
from aimms_lsp.workspace import recognition
from aimms_lsp.workspace.config import Config, glob_matcher
from aimms_lsp.workspace.settings import Resolver, ancestors, is_model_file

_NEVER_WALKED = frozenset({".git", ".hg", ".svn", ".venv", ".tox", "node_modules", "__pycache__"})

# A folder with a .gitignore, and the matcher for paths from there.
_Ignore = tuple[str, Callable[[str], bool | None]]


def may_be_ours(path: str) -> bool:
    return path.lower().endswith((*recognition.EXTENSIONS, ".ams"))


class Discovery:
    """With `force_exclude` and `only_data`, named files are treated like those found in folders."""

    def __init__(
        self, resolver: Resolver, force_exclude: bool, only_data: bool, encoding: str | None
    ) -> None:
        self._resolver, self._encoding = resolver, encoding
        self._force_exclude, self._only_data = force_exclude, only_data
        self.passed_over = 0
        self.problems: list[tuple[str, str]] = []

    def files(self, paths: Iterable[str]) -> list[str]:
        found: dict[str, str] = {}
        for path in paths:
            for file in self._named(path):
                found.setdefault(os.path.realpath(file), file)
        return list(found.values())

    def is_excluded(self, path: str) -> bool:
        config = self._config(path)
        return config.matches(config.exclude, os.path.abspath(path), os.path.isdir(path))

    def _config(self, path: str) -> Config:
        return self._resolver.config(os.path.dirname(os.path.abspath(path)))

    def _named(self, path: str) -> Iterator[str]:
        if not os.path.exists(path):
            self.problems.append((path, "there is no such file or folder"))
        elif self._force_exclude and self.is_excluded(path):
            self.passed_over += 1
        elif os.path.isdir(path):
            yield from self.walk(path)
        elif not self._only_data or self._is_ours(path, ignored=False):
            yield path

    def _is_ours(self, path: str, ignored: bool) -> bool:
        config = self._config(path)
        if config.matches(config.include, os.path.abspath(path)):
            return True
        if ignored or not (self._only_data or may_be_ours(path)):
            return False
        recognise = recognition.has_tables if is_model_file(path) else recognition.is_data_file
        try:
            ours = recognise(path, self._encoding or config.encoding)
        except SourceError as error:
            self.problems.append((path, str(error)))
            return False
        self.passed_over += not ours
        return ours

    def walk(self, root: str) -> Iterator[str]:
        # A folder that is named by hand is walked, whatever excludes it.
        overruled = self._config(root) if self.is_excluded(root) else None
        outer = [each for each in _outer_ignores(root) if not _is_ignored([each], root, True)]
        pending = [(root, outer, False)]
        while pending:
            folder, ignores, inside_ignored = pending.pop()
            ignores = ignores + _ignore_in(os.path.abspath(folder))
            try:
                entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
            except OSError as error:
                self.problems.append((folder, f"cannot be read: {error.strerror}"))
                continue
            config = self._resolver.config(os.path.abspath(folder))
            folders = []
            for entry in entries:
                path = entry.name if folder == "." else entry.path
                is_folder = entry.is_dir(follow_symlinks=False)
                if not (
                    is_folder or ((config.include or may_be_ours(path)) and os.path.isfile(path))
                ):
                    continue
                if config != overruled and self.is_excluded(path):
                    self.passed_over += not is_folder
                    continue
                ignored = inside_ignored or _is_ignored(ignores, path, is_folder)
                if (
                    is_folder
                    and entry.name not in _NEVER_WALKED
                    and (config.include or not ignored)
                ):
                    folders.append((path, ignores, ignored))
                elif not is_folder and self._is_ours(path, ignored):
                    yield path
            pending += reversed(folders)


def _ignore_in(folder: str) -> list[_Ignore]:
    try:
        with open(
            os.path.join(folder, ".gitignore"), encoding="utf-8-sig", errors="replace"
        ) as file:
            lines = file.read().splitlines()
    except OSError:
        return []
    return [(folder, glob_matcher(tuple(filter(_is_valid, lines))))]


def _is_valid(glob: str) -> bool:
    """Git passes over a pattern that it cannot read."""
    with suppress(Exception):
        return not ("[" in glob or "\\" in glob or glob.strip() == "!") or bool(
            glob_matcher((glob,))
        )
    return False


def _outer_ignores(root: str) -> list[_Ignore]:
    folders = list(ancestors(os.path.abspath(root)))
    tops = [at for at, folder in enumerate(folders) if os.path.exists(os.path.join(folder, ".git"))]
    above = folders[1 : tops[0] + 1] if tops else []
    return [ignore for folder in reversed(above) for ignore in _ignore_in(folder)]


def _is_ignored(ignores: list[_Ignore], path: str, is_folder: bool) -> bool:
    for folder, matches in reversed(ignores):
        verdict = matches(os.path.relpath(path, folder).replace(os.sep, "/") + "/" * is_folder)
        if verdict is not None:
            return verdict
    return False
