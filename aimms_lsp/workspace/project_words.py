"""This keeps what has been learnt of the files of a project, and reads only as far as needed."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import accumulate
from operator import attrgetter

from aimms_lsp.model.lookalikes import Lookalikes
from aimms_lsp.rules.elements.members.known import KnownMembers
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import stamp
from aimms_lsp.syntax.ranges import Parts
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.ignores import Ignores
from aimms_lsp.workspace.projects import MAX_FOLDERS, Walk, project_root
from aimms_lsp.workspace.reading import read_file
from aimms_lsp.workspace.recognition import is_data_file
from aimms_lsp.workspace.settings import Resolver, Settings
from aimms_lsp.workspace.vocabularies import listed_for, members_in, vocabulary

MAX_FILES = 150
MAX_SIZE = 8 * 2**20
MAX_TOTAL_SIZE = 10 * 2**20
MAX_WORDS = 50_000
_cost = attrgetter("size", "path")
_MAX_NOTES = 5


def text_of(resolver: Resolver, path: str) -> tuple[str, Settings]:
    """It may raise `SourceError` or `ConfigError`."""
    settings = resolver.settings(path)
    if buffer := resolver.buffers.get(path):
        return buffer.text(), settings
    source = read_file(settings)
    return source.text, source.settings


def is_ours(resolver: Resolver, path: str) -> bool:
    """Whether it holds data or a model. It may raise like `text_of`."""
    settings = resolver.settings(path)
    is_known = settings.is_model or settings.is_named or path in resolver.buffers
    return is_known or is_data_file(path, settings.encoding)


def _state(resolver: Resolver, path: str) -> object:
    buffer = resolver.buffers.get(path)
    with suppress(ConfigError):
        settings = resolver.settings(path)
        return buffer.revision if buffer else stamp(path), settings.config, settings.project
    return None


class Sibling:
    """A sibling is one file of a project, in one `state`. It is read when it is first asked."""

    def __init__(self, resolver: Resolver, path: str) -> None:
        self._resolver, self.path, self.size = resolver, path, (stamp(path) or (0, 0))[1]
        self.state, self.problem = _state(resolver, path), ""
        self._lists: dict[str, list[Parts] | None] = {}

    @property
    def is_read(self) -> bool:
        return "words" in vars(self)

    @cached_property
    def is_data(self) -> bool:
        """Telling that takes longer than finding its words, so it waits until they matter."""
        with suppress(SourceError, ConfigError):
            return is_ours(self._resolver, self.path)
        return True

    @cached_property
    def words(self) -> frozenset[str]:
        try:
            text, settings = text_of(self._resolver, self.path)
            words = vocabulary(text, settings.is_model, settings.options.case_sensitive)
            if len(words) > MAX_WORDS:
                raise SourceError(f"has more than {MAX_WORDS:,} different words")
        except (SourceError, ConfigError) as error:
            words, self.problem = set(), str(error)
        return frozenset(map(sys.intern, words))

    @cached_property
    def known(self) -> KnownMembers | None:
        with suppress(SourceError, ConfigError):
            text, settings = text_of(self._resolver, self.path)
            return members_in(text, settings.setup(), os.path.basename(self.path))
        return None

    def listed(self, name: str) -> list[Parts] | None:
        if name not in self._lists:
            self._lists[name] = None
            with suppress(SourceError, ConfigError):
                self._lists[name] = listed_for(text_of(self._resolver, self.path)[0], name)
        return self._lists[name]

    def answers_like(self, newer: Sibling) -> bool:
        """Whether all that this one has been asked is surely so of the other."""
        asked = vars(self)
        same_words = not self.is_read or (self.words, self.problem) == (newer.words, newer.problem)
        is_same = same_words and ("is_data" not in asked or self.is_data == newer.is_data)
        return is_same and not (asked.get("known") or self._lists)


class _Circle:
    """These are the files around one folder, the smallest first."""

    def __init__(self, root: str, files: list[Sibling], is_all: bool) -> None:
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
        self._files: dict[str, Sibling] = {}
        self._walks: dict[tuple[str, bool], Walk] = {}
        self._tops: dict[str, Ignores] = {}
        self._circles: dict[str, _Circle] = {}

    def refresh(self) -> None:
        """Drops what is no longer true. Versions grow only where an answer may have changed."""
        self._tops.clear()
        for name, old in list(self._files.items()):
            if old.state != _state(self._resolver, old.path):
                new = self._files[name] = Sibling(self._resolver, old.path)
                self._changes[name] += not old.answers_like(new)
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
            members: dict[Sibling, None] = {}
            for each in paths[:MAX_FILES]:
                if (name := self._identity(each)) not in self._files:
                    self._files[name] = Sibling(self._resolver, each)
                members[self._files[name]] = None
            is_all = is_all and len(paths) <= MAX_FILES
            self._circles[folder] = _Circle(root, list(members), is_all)
        return self._circles[folder]

    def notes(self, path: str) -> list[str]:
        """What was left out, if the files around this one were needed."""
        if not (circle := self._circles.get(os.path.dirname(path))):
            return []
        problems = {each: each.problem for each in circle.members if each.problem}
        has_read_all = all(each.is_read for each in self.others(path))
        for each in circle.too_large if has_read_all else ():
            problems[each] = "is too large to read along"
        left_out = (each for each in problems if each.path != path and each.is_data)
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

    def others(self, path: str) -> Iterator[Sibling]:
        members, itself = self._circle(path).members, self._files.get(self._identity(path))
        return (each for each in members if each is not itself)

    def lookalikes(self, path: str) -> Lookalikes:
        """They have the words of all other files, and perhaps those of this one."""
        circle = self._circle(path)
        for sibling in filter(circle.unindexed.__contains__, self.others(path)):
            circle.lookalikes.add(sibling.words)
            circle.unindexed.remove(sibling)
        return circle.lookalikes

    def version(self, path: str) -> int:
        """It grows when another file changes."""
        return self._changes.total() - self._changes[self._identity(path)]
