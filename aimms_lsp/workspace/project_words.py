"""What the other files of a project say about a few words. They are read only as far as needed."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, chain
from operator import attrgetter

from aimms_lsp.model.lookalikes import Lookalikes, shape_of
from aimms_lsp.rules.elements.members.census import Census, Use
from aimms_lsp.rules.elements.members.slips import words_in
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes, stamp
from aimms_lsp.syntax.ranges import Parts, fold_case
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.projects import MAX_FOLDERS, Walk, project_root
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.recognition import is_data_file
from aimms_lsp.workspace.settings import Resolver, Settings, is_model_file
from aimms_lsp.workspace.vocabularies import (
    data_vocabulary,
    excerpt,
    listed_for,
    take_census,
    vocabulary,
)

MAX_FILES = 150
MAX_SIZE = 8 * 2**20
MAX_TOTAL_SIZE = 10 * 2**20
MAX_WORDS = 50_000
_cost = attrgetter("size", "path")
_PARSED_WHOLE = 32 * 2**10
_QUICKLY_PARSED = 256 * 2**10
_CODE_LETTERS = 5
_MAX_PARSED = 4
_ENOUGH_COLUMNS = 3
_MAX_NOTES = 5


def _size_limit(shape: str) -> int:
    """A code in capitals is too weak a clue to read large files for."""
    is_code = shape.isupper() and all(len(word) <= _CODE_LETTERS for word in words_in(shape))
    return _QUICKLY_PARSED if is_code else MAX_SIZE


class _Sibling:
    def __init__(self, path: str, state: object) -> None:
        self.path, self.state, self.size = path, state, (stamp(path) or (0, 0))[1]
        self.is_read = False
        self.is_data: bool | None = None
        self.words: tuple[str, ...] = ()
        self.problem = ""
        self.censuses: dict[str, Census] = {}
        self.lists: dict[str, list[Parts] | None] = {}


class _Circle:
    """The files around one folder, the smallest first."""

    def __init__(self, root: str, files: list[_Sibling], is_all: bool) -> None:
        self.root, self.is_all = root, is_all
        files.sort(key=_cost)
        totals = zip(files, accumulate(each.size for each in files), strict=True)
        self.unread = [f for f, total in totals if f.size <= MAX_SIZE and total <= MAX_TOTAL_SIZE]
        self.members, self.too_large = set(self.unread), files[len(self.unread) :]


class ProjectWords:
    """It keeps the distinct words of each file that it has read, and no text."""

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self._changes: Counter[str] = Counter()
        self._identities: dict[str, str] = {}
        self._files: dict[str, _Sibling] = {}
        self._walks: dict[tuple[str, bool], Walk] = {}
        self._circles: dict[str, _Circle] = {}
        # By shape in lower case, then as it is spelt.
        self._holders: dict[str, dict[str, list[_Sibling]]] = {}
        self._lookalikes = Lookalikes()
        self._unindexed: list[str] = []

    def refresh(self) -> None:
        """Drops what is no longer true. Versions grow only where an answer may have changed."""
        for name, old in list(self._files.items()):
            if old.state != (state := self._state(old.path)):
                new = self._files[name] = _Sibling(old.path, state)
                for shape in old.words:
                    self._holders[fold_case(shape)][shape].remove(old)
                if old.is_read:
                    self._load(new)
                is_same = (old.words, old.problem) == (new.words, new.problem)
                is_same &= old.is_data is None or old.is_data == self._is_data(new)
                self._changes[name] += bool(old.censuses or old.lists or not is_same)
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
            self._walks[root, deep] = Walk(self._resolver, root, deep)
        return self._walks[root, deep]

    def paths_around(self, path: str) -> tuple[str, list[str], bool]:
        """The root, the files that may be the project's, nearest first, and whether that is all."""
        folder = os.path.dirname(path)
        root = project_root(self._resolver, folder)
        project = self._resolver.settings(path).project
        named = list(project.sources) if project and project.model else []
        near, whole = self._walk(folder, False), self._walk(root, True)
        return root, list(dict.fromkeys([*named, *near.files, *whole.files])), whole.is_all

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
        for each in circle.too_large if len(circle.unread) <= 1 else ():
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
        return notes + [more] * (not circle.is_all and len(circle.unread) <= 1)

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

    def _read(self, sibling: _Sibling, circle: _Circle) -> None:
        circle.unread.remove(sibling)
        if not sibling.is_read:
            self._load(sibling)

    def _load(self, sibling: _Sibling) -> None:
        sibling.is_read = True
        try:
            text, settings = self.text(sibling.path)
            if len(words := vocabulary(text, settings.is_model)) > MAX_WORDS:
                raise SourceError(f"has more than {MAX_WORDS:,} different words")
            sibling.words = tuple(map(sys.intern, sorted(words)))
        except (SourceError, ConfigError) as error:
            sibling.problem = str(error)
        for shape in sibling.words:
            if (folded := fold_case(shape)) not in self._holders:
                self._holders[folded] = {}
                self._unindexed.append(folded)
            self._holders[folded].setdefault(shape, []).append(sibling)

    def _others(self, path: str) -> tuple[_Circle, _Sibling | None]:
        return self._circle(path), self._files.get(self._identity(path))

    def _reading(self, path: str, limit: int) -> Iterator[None]:
        """Yields before each further file is read, and after the last."""
        yield
        circle, itself = self._others(path)
        for sibling in [
            each for each in circle.unread if each is not itself and each.size <= limit
        ]:
            self._read(sibling, circle)
            yield

    def _with(self, path: str, shape: str, exactly: bool, limit: int) -> Iterator[_Sibling]:
        """The other data files that have a shape, of those that have been read."""
        circle, itself = self._others(path)
        spellings = self._holders.get(fold_case(shape), {})
        holders = spellings.get(shape, []) if exactly else chain(*spellings.values())
        others = (each for each in holders if each in circle.members and each is not itself)
        return (each for each in others if each.size <= limit and self._is_data(each))

    def _all_with(self, path: str, shape: str, exactly: bool) -> list[_Sibling]:
        limit = _size_limit(shape)
        list(self._reading(path, limit))
        return sorted(set(self._with(path, shape, exactly, limit)), key=_cost)

    def has(self, path: str, shape: str, case_sensitive: bool) -> bool:
        limit = _size_limit(shape)
        steps = self._reading(path, limit)
        return any(any(self._with(path, shape, case_sensitive, limit)) for _ in steps)

    def near(self, path: str, shape: str) -> list[str]:
        limit = _size_limit(shape)
        list(self._reading(path, limit))
        while self._unindexed:
            self._lookalikes.add(self._unindexed.pop())
        circle, itself = self._others(path)
        return sorted(
            spelling
            for folded in (fold_case(shape), *self._lookalikes.near(fold_case(shape)))
            for spelling, holders in self._holders.get(folded, {}).items()
            if spelling != shape
            and any(h in circle.members and h is not itself and h.size <= limit for h in holders)
        )

    def uses(self, path: str, shape: str, is_worth_much: bool) -> list[Use]:
        found: list[Use] = []
        for sibling in self._all_with(path, shape, exactly=True)[:_MAX_PARSED]:
            is_quick = sibling.size <= (
                _PARSED_WHOLE if is_model_file(sibling.path) else _QUICKLY_PARSED
            )
            if len({use.column for use in found}) < _ENOUGH_COLUMNS and (is_quick or is_worth_much):
                found += self._uses_in(sibling, shape)
        return found

    def _uses_in(self, sibling: _Sibling, shape: str) -> list[Use]:
        part = "" if sibling.size <= _PARSED_WHOLE or is_model_file(sibling.path) else shape
        if part not in sibling.censuses:
            with suppress(SourceError, ConfigError):
                text, settings = self.text(sibling.path)
                if settings.is_model and shape not in data_vocabulary(text):
                    return []
                text, source = excerpt(text, part) if part else text, os.path.basename(sibling.path)
                sibling.censuses[part] = take_census(text, settings.setup(), source)
        census = sibling.censuses.get(part)
        return census.with_shape(fold_case(shape)) if census else []

    def lists_of(self, path: str, name: str) -> tuple[Parts, ...] | None:
        keys: list[Parts] = []
        shape = fold_case(shape_of(name.rpartition("::")[2]))
        for sibling in self._all_with(path, shape, exactly=False):
            if name not in sibling.lists:
                sibling.lists[name] = None
                with suppress(SourceError, ConfigError):
                    is_model = is_model_file(sibling.path)
                    sibling.lists[name] = (
                        [] if is_model else listed_for(self.text(sibling.path)[0], name)
                    )
            if (listed := sibling.lists[name]) is None:
                return None
            keys += listed
        return None if self.notes(path) or len(shape) < 2 else tuple(keys)

    def version(self, path: str) -> int:
        """It grows when another file changes."""
        return self._changes.total() - self._changes[self._identity(path)]
