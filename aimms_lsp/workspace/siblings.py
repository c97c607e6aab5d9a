"""This offers the other files of a project to the rules. Nothing is read until they ask."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from aimms_lsp.model.lookalikes import stem_of
from aimms_lsp.rules.context import Options
from aimms_lsp.rules.elements.members.known import KnownMembers, OtherFiles
from aimms_lsp.syntax.ranges import Parts, fold_case
from aimms_lsp.workspace.settings import Resolver, is_model_file

if TYPE_CHECKING:
    from aimms_lsp.workspace.project_words import ProjectWords, Sibling


class Siblings(OtherFiles):
    """These are the files around one file of a project."""

    def __init__(self, resolver: ProjectResolver, path: str) -> None:
        self._resolver, self._path = self._names = resolver, path
        self.were_asked = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Siblings) and self._names == other._names

    def __hash__(self) -> int:
        return hash(self._names)

    @property
    def _words(self) -> ProjectWords:
        self.were_asked = True
        return self._resolver.project_words()

    @property
    def version(self) -> int:
        words = self._resolver.words
        return words.version(self._path) if words else 0

    def _with(self, stem: str) -> Iterator[Sibling]:
        others = self._words.others(self._path)
        return (each for each in others if stem in each.words and each.is_data)

    def lacking(self, stems: set[str]) -> set[str]:
        """It reads no further once all have been found."""
        for sibling in self._words.others(self._path) if stems else ():
            if (found := stems & sibling.words) and sibling.is_data:
                stems = stems - found
                if not stems:
                    break
        return stems

    def near(self, stem: str) -> set[str]:
        found = self._words.lookalikes(self._path).near(stem)
        return {each for each in found if any(self._with(each))}

    def having(self, stem: str) -> Iterator[KnownMembers]:
        return (each.known for each in self._with(stem) if each.known)

    def lists_of(self, name: str) -> tuple[Parts, ...] | None:
        keys: list[Parts] = []
        stem = stem_of(name.rpartition("::")[2], case_sensitive=False)
        for sibling in self._words.others(self._path):
            # The name of a set may be in any case, also where that of elements counts.
            has_name = stem in sibling.words or stem in map(fold_case, sibling.words)
            if has_name and not is_model_file(sibling.path) and sibling.is_data:
                if (listed := sibling.listed(name)) is None:
                    return None
                keys += listed
        return None if self.notes() else tuple(keys)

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
