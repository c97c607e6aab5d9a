"""This asks the other files of a project about a few words, reading only as far as needed."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate
from operator import attrgetter

from aimms_lsp.model.lookalikes import Lookalikes, stem_of
from aimms_lsp.rules.elements.members.known import KnownMembers
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes, stamp
from aimms_lsp.syntax.ranges import Parts, fold_case
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.ignores import Ignores
from aimms_lsp.workspace.projects import MAX_FOLDERS, Walk, project_root
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.recognition import is_data_file
from aimms_lsp.workspace.settings import Resolver, Settings, is_model_file
from aimms_lsp.workspace.vocabularies import listed_for, members_in, vocabulary

MAX_FILES = 150
MAX_SIZE = 8 * 2**20
MAX_TOTAL_SIZE = 10 * 2**20
MAX_WORDS = 50_000
_cost = attrgetter("size", "path")
_MAX_NOTES = 5


class _Sibling:
    """This is what has been learnt of one file so far. `words` is None until it is read."""

    def __init__(self, path: str, state: object) -> None:
        self.path, self.state, self.size = path, state, (stamp(path) or (0, 0))[1]
        self.is_data: bool | None = None
        self.words: frozenset[str] | None = None
        self.problem = ""
        self.known: KnownMembers | None = None
        self.lists: dict[str, list[Parts] | None] = {}


class _Circle:
    """These are the files around one folder, the smallest first."""

    def __init__(self, root: str, files: list[_Sibling], is_all: bool) -> None:
        self.root, self.is_all = root, is_all
        files.sort(key=_cost)
        totals = zip(files, accumulate(each.size for each in files), strict=True)
        self.members = [f for f, total in totals if f.size <= MAX_SIZE and total <= MAX_TOTAL_SIZE]
        self.too_large = files[len(self.members) :]
        self.lookalikes, self.unindexed = Lookalikes(), set(self.members)


class ProjectWords:
    """This keeps the distinct words of each file that it has read."""

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self._changes: Counter[str] = Counter()
        self._identities: dict[str, str] = {}
        self._files: dict[str, _Sibling] = {}
        self._walks: dict[tuple[str, bool], Walk] = {}
        self._tops: dict[str, Ignores] = {}
        self._circles: dict[str, _Circle] = {}

    def refresh(self) -> None:
        """Drops what is no longer true. Versions grow only where an answer may have changed."""
        self._tops.clear()
        for name, old in list(self._files.items()):
            if old.state != (state := self._state(old.path)):
                new = self._files[name] = _Sibling(old.path, state)
                if old.words is not None:
                    self._read(new)
                is_same = (old.words, old.problem) == (new.words, new.problem)
                is_same &= old.is_data is None or old.is_data == self._is_data(new)
                self._changes[name] += bool(old.known or old.lists or not is_same)
                self._circles.clear()
        for key, walk in list(self._walks.items()):
            if walk.has_changed(self._resolver):
                self._walks[key] = now = Walk(self._resolver, *key)
                if now.files != walk.files:
                    self._changes[key[0]] += 1
                    self._circles.clear()

    def _identity(self, path: str) -> str:
        if path not in self._identities:
            self._identities[path] = os.path.normcase(os.path.realpath(path))
        return self._identities[path]

    def _state(self, path: str) -> object:
        buffer = self._resolver.buffers.get(path)
        with suppress(ConfigError):
            settings = self._resolver.settings(path)
            return buffer.revision if buffer else stamp(path), settings.config, settings.project
        return None

    def _walk(self, root: str, deep: bool) -> Walk:
        if (root, deep) not in self._walks:
            self._walks[root, deep] = Walk(self._resolver, root, deep, self._tops)
        return self._walks[root, deep]

    def paths_around(self, path: str) -> tuple[str, list[str], bool]:
        """The root, the files that may be the project's, nearest first, and whether that is all."""
        folder = os.path.dirname(path)
        root = project_root(self._resolver, folder)
        project = self._resolver.settings(path).project
        named = list(project.sources) if project and project.model else []
        whole = self._walk(root, True)
        near = [each for each in whole.files if os.path.dirname(each) == folder]
        near = near or self._walk(folder, False).files
        return root, list(dict.fromkeys([*named, *near, *whole.files])), whole.is_all

    def _circle(self, path: str) -> _Circle:
        folder = os.path.dirname(path)
        if folder not in self._circles:
            root, paths, is_all = self.paths_around(path)
            members: dict[_Sibling, None] = {}
            for each in paths[:MAX_FILES]:
                if (name := self._identity(each)) not in self._files:
                    self._files[name] = _Sibling(each, self._state(each))
                members[self._files[name]] = None
            is_all = is_all and len(paths) <= MAX_FILES
            self._circles[folder] = _Circle(root, list(members), is_all)
        return self._circles[folder]

    def notes(self, path: str) -> list[str]:
        """What was left out, if the files around this one were needed."""
        if not (circle := self._circles.get(os.path.dirname(path))):
            return []
        problems = {each: each.problem for each in circle.members if each.problem}
        has_read_all = all(each.words is not None for each in self._others(path))
        for each in circle.too_large if has_read_all else ():
            problems[each] = "is too large to read along"
        left_out = (each for each in problems if each.path != path and self._is_data(each))
        notes = sorted(
            f"{each.path} {problems[each]}; other files are not compared with it"
            for each in left_out
        )
        notes[_MAX_NOTES:] = [f"{len(notes) - _MAX_NOTES} more such files"] * (
            len(notes) > _MAX_NOTES
        )
        limits = f"{MAX_FILES} files in {MAX_FOLDERS} folders"
        more = f"{circle.root} is large; elements are compared with at most {limits}"
        return notes + [more] * (not circle.is_all and has_read_all)

    def text(self, path: str) -> tuple[str, Settings]:
        """It may raise `SourceError` or `ConfigError`."""
        settings = self._resolver.settings(path)
        if buffer := self._resolver.buffers.get(path):
            return buffer.text(), settings
        source = read_source(read_bytes(path), settings)
        return source.text, source.settings

    def is_ours(self, path: str) -> bool:
        """Whether it holds data or a model. It may raise like `text`."""
        settings = self._resolver.settings(path)
        config, project = settings.config, settings.project
        is_named = config.matches(config.include, path) or (project and project.is_input(path))
        if is_named or settings.is_model or path in self._resolver.buffers:
            return True
        return is_data_file(path, settings.encoding)

    def _is_data(self, sibling: _Sibling) -> bool:
        """Telling that takes longer than finding its words, so it waits until they matter."""
        if sibling.is_data is None:
            sibling.is_data = True
            with suppress(SourceError, ConfigError):
                sibling.is_data = self.is_ours(sibling.path)
        return sibling.is_data

    def _read(self, sibling: _Sibling) -> frozenset[str]:
        if sibling.words is None:
            sibling.words = frozenset()
            try:
                text, settings = self.text(sibling.path)
                words = vocabulary(text, settings.is_model, settings.options.case_sensitive)
                if len(words) > MAX_WORDS:
                    raise SourceError(f"has more than {MAX_WORDS:,} different words")
                sibling.words = frozenset(map(sys.intern, words))
            except (SourceError, ConfigError) as error:
                sibling.problem = str(error)
        return sibling.words

    def _others(self, path: str) -> Iterator[_Sibling]:
        members, itself = self._circle(path).members, self._files.get(self._identity(path))
        return (each for each in members if each is not itself)

    def _with(self, path: str, stem: str) -> Iterator[_Sibling]:
        return (s for s in self._others(path) if stem in self._read(s) and self._is_data(s))

    def lacking(self, path: str, stems: set[str]) -> set[str]:
        """It reads no further once all have been found."""
        stems = set(stems)
        for sibling in self._others(path):
            if (found := stems & self._read(sibling)) and self._is_data(sibling):
                stems -= found
                if not stems:
                    break
        return stems

    def near(self, path: str, stem: str) -> set[str]:
        circle = self._circle(path)
        for sibling in circle.unindexed.intersection(
            self._others(path) if circle.unindexed else ()
        ):
            circle.lookalikes.add(self._read(sibling))
            circle.unindexed.remove(sibling)
        return {each for each in circle.lookalikes.near(stem) if any(self._with(path, each))}

    def having(self, path: str, stem: str) -> Iterator[KnownMembers]:
        for sibling in self._with(path, stem):
            if not sibling.known:
                with suppress(SourceError, ConfigError):
                    text, settings = self.text(sibling.path)
                    name = os.path.basename(sibling.path)
                    sibling.known = members_in(text, settings.setup(), name)
            if sibling.known:
                yield sibling.known

    def lists_of(self, path: str, name: str) -> tuple[Parts, ...] | None:
        keys: list[Parts] = []
        stem = stem_of(name.rpartition("::")[2], case_sensitive=False)
        for sibling in self._others(path):
            # The name of a set may be in any case, also where that of elements counts.
            has_name = stem in self._read(sibling) or stem in map(fold_case, self._read(sibling))
            if not has_name or is_model_file(sibling.path) or not self._is_data(sibling):
                continue
            if name not in sibling.lists:
                sibling.lists[name] = None
                with suppress(SourceError, ConfigError):
                    sibling.lists[name] = listed_for(self.text(sibling.path)[0], name)
            if (listed := sibling.lists[name]) is None:
                return None
            keys += listed
        return None if self.notes(path) else tuple(keys)

    def version(self, path: str) -> int:
        """It grows when another file changes."""
        return self._changes.total() - self._changes[self._identity(path)]
