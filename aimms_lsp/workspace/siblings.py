"""The other files of a project, as evidence for the rules. Nothing is read until they ask."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from aimms_lsp.rules.context import Options
from aimms_lsp.rules.elements.members.census import OtherFiles, Use
from aimms_lsp.syntax.ranges import Parts

if TYPE_CHECKING:
    from aimms_lsp.workspace.project_words import ProjectWords
    from aimms_lsp.workspace.settings import Resolver


class Siblings(OtherFiles):
    exist = True

    def __init__(self, resolver: Resolver, path: str) -> None:
        self._resolver, self._path = resolver, path
        self.were_asked = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Siblings) and self._names == other._names

    def __hash__(self) -> int:
        return hash(self._names)

    @property
    def _names(self) -> tuple[Resolver, str]:
        return self._resolver, self._path

    @property
    def _library(self) -> ProjectWords:
        self.were_asked = True
        return library_of(self._resolver)

    @property
    def version(self) -> int:
        library = self._resolver.library
        return library.version(self._path) if library else 0

    def has(self, shape: str, case_sensitive: bool) -> bool:
        return self._library.has(self._path, shape, case_sensitive)

    def near(self, shape: str) -> list[str]:
        return self._library.near(self._path, shape)

    def uses(self, shape: str, is_worth_much: bool = True) -> list[Use]:
        return self._library.uses(self._path, shape, is_worth_much)

    def lists_of(self, name: str) -> tuple[Parts, ...] | None:
        return self._library.lists_of(self._path, name)

    def notes(self) -> list[str]:
        return self._library.notes(self._path) if self.were_asked else []


def siblings_of(resolver: Resolver, path: str) -> tuple[Siblings, ...]:
    """A text without a file's name, such as standard input, may be a copy of any: it has none."""
    has_name = "." in os.path.basename(path) or os.path.isfile(path)
    return (Siblings(resolver, path),) if has_name else ()


def library_of(resolver: Resolver) -> ProjectWords:
    if resolver.library is None:
        from aimms_lsp.workspace.project_words import ProjectWords

        resolver.library = ProjectWords(resolver)
    return resolver.library


def siblings_in(options: Options) -> list[Siblings]:
    return [each for each in options.evidence if isinstance(each, Siblings)]


def notes_on_siblings(options: Options) -> list[str]:
    """After a check: the files that it would have compared with, but could not."""
    return [note for each in siblings_in(options) for note in each.notes()]
