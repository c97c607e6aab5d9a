"""A repository is known by the files in `.git`, so that git need not be installed."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cached_property

from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import names_in, read_bytes
from aimms_lsp.source.paths import ancestors
from aimms_lsp.source.patterns import lazy

_SETTING = lazy(r'(?m)^[ \t]*(?:\[(.*?)\]|([\w-]+)[ \t]*(=?)((?:"(?:\\.|[^"\\\n])*"|[^#;\n"])*))')
_QUOTING = lazy(r'\\(.)|"')
_MAX_SEARCHED_INDEX = 2**20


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


def _text(*path: str) -> str:
    return contents(*path).decode("utf-8-sig", "replace").strip()


def _core_settings(path: str) -> dict[str, str]:
    section, settings = "", {}
    for header, key, equals, value in _SETTING.findall(_text(path)):
        section = header.lower() or section
        if section == "core" and key:
            settings[key.lower()] = _QUOTING.sub(r"\1", value.strip()) if equals else "true"
    return settings


class Repository:
    """A repository tells what git tracks, and where its further ignore patterns are."""

    def __init__(self, root: str) -> None:
        self.root = root
        # In a submodule or a further work tree, `.git` is a file that names the folder.
        self._own = os.path.join(root, _text(root, ".git").removeprefix("gitdir: ") or ".git")
        common = os.path.join(self._own, _text(self._own, "commondir"))
        home = os.environ.get("HOME") or os.path.expanduser("~")
        users = os.path.join(os.environ.get("XDG_CONFIG_HOME") or f"{home}/.config", "git")
        named = os.environ.get("GIT_CONFIG_GLOBAL")
        core = {"excludesfile": f"{users}/ignore"}
        for path in [named] if named else [f"{users}/config", f"{home}/.gitconfig"]:
            core |= _core_settings(path)
        core |= _core_settings(os.path.join(common, "config"))
        self.ignores_case = core.get("ignorecase", "").lower() in ("true", "yes", "on", "1")
        excludes = core["excludesfile"]
        excludes = home + excludes[1:] if excludes.startswith("~/") else excludes
        self.exclude_files = os.path.join(root, excludes), os.path.join(common, "info", "exclude")

    def tracks(self, path: str) -> bool:
        """Whether git tracks this file, or one in this folder. False where there is no git."""
        relative = path[len(self.root) :].lstrip(os.sep).replace(os.sep, "/")
        name = self._folded(os.fsencode(relative))
        if self._plain_index is not None and not (
            name + b"\0" in self._plain_index or name + b"/" in self._plain_index
        ):
            return False
        return name in self._tracked

    def _folded(self, names: bytes) -> bytes:
        return names.lower() if self.ignores_case else names

    @cached_property
    def _plain_index(self) -> bytes | None:
        """The index, if each tracked path stands in it in full: that spares most runs of git."""
        index = contents(self._own, "index")
        is_split = any(name.startswith("sharedindex.") for name in names_in(self._own))
        is_plain = index[7:8] in b"\2\3" and len(index) < _MAX_SEARCHED_INDEX and not is_split
        return self._folded(index) if is_plain else None

    @cached_property
    def _tracked(self) -> set[bytes]:
        from aimms_lsp.workspace.git import GitError, run_git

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
