"""This module tells which files git ignores, also where git is not installed."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from typing import NamedTuple

from aimms_lsp.source.paths import ancestors
from aimms_lsp.workspace.globs import Glob, last_match, parse_glob
from aimms_lsp.workspace.repository import Repository, contents, is_repository, repository_root

# The folder from which the patterns count, and the patterns.
_Layer = tuple[str, list[Glob]]


def _as_git_sees(text: str) -> str:
    """Git matches bytes: `?` stands for half of `é`."""
    return text if text.isascii() else text.encode(errors="surrogateescape").decode("latin-1")


def _read(path: str, ignore_case: bool) -> list[Glob]:
    globs = []
    for line in contents(path).removeprefix(b"\xef\xbb\xbf").decode("latin-1").split("\n"):
        with suppress(ValueError):  # git passes over a pattern that it cannot read
            globs.append(parse_glob(line.removesuffix("\r"), re.ASCII | re.I * ignore_case))
    return list(filter(None, globs))


def _verdict(layer: _Layer, path: str, is_folder: bool) -> bool | None:
    relative = path[len(layer[0]) :].lstrip(os.sep).replace(os.sep, "/")
    return last_match(layer[1], _as_git_sees(relative), is_folder)


class Ignores(NamedTuple):
    """These patterns hold in one folder, the weakest first. Paths are absolute."""

    repository: Repository | None = None
    layers: tuple[_Layer, ...] = ()

    @classmethod
    def above(cls, folder: str, tops: dict[str, Ignores] | None = None) -> Ignores:
        """Gives the patterns from above a folder that the user names, but none that hides it.

        `tops` keeps those at the top of each repository, for which git has to be asked.
        """
        chain = list(ancestors(folder))
        chain = chain[: chain.index(repository_root(folder) or folder) + 1]
        ignores, tops = cls(), {} if tops is None else tops
        for parent, child in zip(chain[:0:-1], chain[-2::-1], strict=True):
            known = tops.get(parent) if parent == chain[-1] else None
            ignores = known or ignores.within(parent)
            tops.setdefault(chain[-1], ignores)
            if ignores.match(child, is_folder=True):
                ignores = ignores._sparing(child)
        return ignores

    def _sparing(self, folder: str) -> Ignores:
        layers = (
            (base, [glob for glob in globs if not _verdict((base, [glob]), folder, True)])
            for base, globs in self.layers
        )
        return self._replace(layers=tuple(layers))

    def within(self, folder: str) -> Ignores:
        """Adds the folder's own patterns. A repository within a repository starts afresh."""
        repository, layers = self
        files = [os.path.join(folder, ".gitignore")]
        if is_repository(folder):
            repository, layers = Repository(folder), ()
            files[:0] = repository.exclude_files
        ignore_case = repository.ignores_case if repository else os.name == "nt"
        globs = [glob for file in files for glob in _read(file, ignore_case)]
        return Ignores(repository, (*layers, (folder, globs)) if globs else layers)

    def match(self, path: str, is_folder: bool) -> bool:
        verdicts = (_verdict(layer, path, is_folder) for layer in reversed(self.layers))
        return next((verdict for verdict in verdicts if verdict is not None), False)

    def is_tracked(self, path: str) -> bool:
        return bool(self.repository and self.repository.tracks(path))
