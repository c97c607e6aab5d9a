"""A repository is found by its `.git`. What git would tell is read there, if git is missing."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.paths import ancestors
from aimms_lsp.source.patterns import lazy
from aimms_lsp.workspace.git import GitError, run_git

_SETTING = lazy(r'(?m)^[ \t]*(?:\[(.*?)\]|([\w-]+)[ \t]*(=?)((?:"(?:\\.|[^"\\\n])*"|[^#;\n"])*))')
_TRUE = ("true", "yes", "on", "1")
_QUOTING = lazy(r'\\(.)|"')


def repository_root(folder: str) -> str | None:
    """The top of the work tree that holds an absolute path."""
    return next(filter(is_repository, ancestors(folder)), None)


def is_repository(folder: str) -> bool:
    return os.path.exists(os.path.join(folder, ".git"))


def contents(*path: str) -> bytes:
    """Empty for what is not a readable file."""
    with suppress(SourceError):
        if os.path.isfile(file := os.path.join(*path)):
            return read_bytes(file)
    return b""


def text_in(*path: str) -> str:
    return contents(*path).decode("utf-8-sig", "replace").strip()


def git_folder(root: str) -> str:
    """In a submodule or a further work tree, `.git` is a file that names the folder."""
    return os.path.join(root, text_in(root, ".git").removeprefix("gitdir: ") or ".git")


def common_folder(root: str) -> str:
    """All work trees of a repository share what is in this folder."""
    own = git_folder(root)
    return os.path.normpath(os.path.join(own, text_in(own, "commondir")))


def _home() -> str:
    return os.environ.get("HOME") or os.path.expanduser("~")


def _users_folder() -> str:
    return os.path.join(os.environ.get("XDG_CONFIG_HOME") or f"{_home()}/.config", "git")


def git_settings(root: str) -> dict[str, str]:
    """Asks git. Without it, the usual files are read, but none that they include."""
    with suppress(GitError):
        entries = os.fsdecode(run_git(root, "config", "--list", "-z")).split("\0")
        pairs = (entry.partition("\n") for entry in entries)
        settings = {key: value if has_value else "true" for key, has_value, value in pairs}
        # Git does not look into a repository that another user owns.
        if "core.repositoryformatversion" in settings:
            return settings
    named = os.environ.get("GIT_CONFIG_GLOBAL")
    users = [named] if named else [f"{_users_folder()}/config", f"{_home()}/.gitconfig"]
    paths = [*users, os.path.join(common_folder(root), "config")]
    return {key: value for path in paths for key, value in _settings_in(path)}


def configured_path(root: str, value: str) -> str:
    expanded = _home() + value[1:] if value.startswith("~/") else os.path.expanduser(value)
    return os.path.join(root, expanded)


def _settings_in(path: str) -> Iterator[tuple[str, str]]:
    section = ""
    for header, key, equals, value in _SETTING.findall(text_in(path)):
        section = ".".join(header.lower().replace('"', "").split()) or section
        if key:
            said = _QUOTING.sub(r"\1", value.strip()) if equals else "true"
            yield f"{section}.{key.lower()}", said


class Repository:
    """A repository tells what git tracks, and where its further ignore patterns are."""

    def __init__(self, root: str) -> None:
        self.root = root
        settings = git_settings(root)
        self.ignores_case = settings.get("core.ignorecase", "").lower() in _TRUE
        excludes = settings.get("core.excludesfile", f"{_users_folder()}/ignore")
        local = os.path.join(common_folder(root), "info", "exclude")
        self.exclude_files = configured_path(root, excludes), local

    def tracks(self, path: str) -> bool:
        """Whether git tracks this file, or one in this folder. False where there is no git."""
        relative = path[len(self.root) :].lstrip(os.sep).replace(os.sep, "/")
        return self._folded(os.fsencode(relative)) in self._tracked

    def _folded(self, names: bytes) -> bytes:
        return names.lower() if self.ignores_case else names

    @cached_property
    def _tracked(self) -> set[bytes]:
        paths: set[bytes] = set()
        try:
            listing = run_git(self.root, "ls-files", "-z")
        except GitError:
            return paths
        for path in self._folded(listing).split(b"\0"):
            while path and path not in paths:
                paths.add(path)
                path = path.rpartition(b"/")[0]
        return paths
