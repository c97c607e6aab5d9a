"""This offers the other files of a project to the rules. Nothing is read until they ask."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from aimms_lsp.rules.context import Options
from aimms_lsp.rules.elements.members.known import KnownMembers, OtherFiles
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.workspace.settings import Resolver

if TYPE_CHECKING:
    from aimms_lsp.workspace.project_words import ProjectWords


class Siblings(OtherFiles):
    """These are the files around one file of a project."""

    def __init__(self, resolver: ProjectResolver, path: str) -> None:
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
    def _words(self) -> ProjectWords:
        self.were_asked = True
        return self._resolver.project_words()

    @property
    def version(self) -> int:
        words = self._resolver.words
        return words.version(self._path) if words else 0

    def lacking(self, stems: set[str]) -> set[str]:
        return self._words.lacking(self._path, stems) if stems else stems

    def near(self, stem: str) -> set[str]:
        return self._words.near(self._path, stem)

    def having(self, stem: str) -> Iterator[KnownMembers]:
        return self._words.having(self._path, stem)

    def lists_of(self, name: str) -> tuple[Parts, ...] | None:
        return self._words.lists_of(self._path, name)

    def notes(self) -> list[str]:
        return self._words.notes(self._path) if self.were_asked else []


class ProjectResolver(Resolver):
    """This is a resolver whose settings let the rules ask about the other files of a project."""

    # None until the first question.
    words: ProjectWords | None = None

    def other_files(self, path: str) -> tuple[Siblings, ...]:
        """A text without a file's name, such as standard input, may be a copy of any file."""
        has_name = "." in os.path.basename(path) or os.path.isfile(path)
        return (Siblings(self, path),) if has_name else ()

    def project_words(self) -> ProjectWords:
        if self.words is None:
            from aimms_lsp.workspace.project_words import ProjectWords

            self.words = ProjectWords(self)
        return self.words


def siblings_in(options: Options) -> list[Siblings]:
    return [each for each in options.evidence if isinstance(each, Siblings)]


def notes_on_siblings(options: Options) -> list[str]:
    """After a check: the files that it would have compared with, but could not."""
    return [note for each in siblings_in(options) for note in each.notes()]
