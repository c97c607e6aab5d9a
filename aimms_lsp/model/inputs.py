"""This module says which data files a model names, and how it reads each."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from aimms_lsp.model.constants import constant_text
from aimms_lsp.model.declarations import Conventions, Declaration, Model
from aimms_lsp.model.file_names import ANY_TEXT, FileNames, fits, is_telling
from aimms_lsp.model.project_paths import as_on_disk, is_on_a_drive, joined
from aimms_lsp.model.reads import PossibleReads, Read, Transfer, transfers
from aimms_lsp.source.paths import relative_within
from aimms_lsp.source.patterns import lazy

_USER_FILE = lazy(r"(?i)<(?:prj|lib:([^>]*))>:[\\/]*(.*)")
_LONE_BACKSLASH = lazy(r"(?>(?:[^\\]|\\[\\\"])*)\\(.)")


class WindowsPath(NamedTuple):
    """This is a path that works only on Windows: the `name` that the `source` of a READ gives.

    Elsewhere it must be `portable`, if anything.
    """

    source: str
    name: str
    portable: str | None
    # What follows a backslash that is not doubled.
    escaped: str = ""


def _key(path: str) -> str:
    """The model's own system ignores letter case."""
    return os.path.normcase(path).lower()


class Inputs:
    """The inputs are the files that a model reads.

    Names are matched without asking the disk, so a model makes us open nothing.
    """

    def __init__(self, model: Model, folder: str, main_folder: str) -> None:
        self._model, self._folder, self._main_folder = model, folder, main_folder
        self._transfers, self._names = list(transfers(model)), FileNames(model)
        self._statements = [each.read for each in self._transfers if each.read]
        self._reads: defaultdict[str, list[Read]] = defaultdict(list)
        self._files: defaultdict[str, list[Declaration]] = defaultdict(list)
        for read in self._statements:
            if path := self._located(read.name):
                self._reads[_key(path)].append(read)
        for file in model.of_kind("file"):
            if path := self._located(constant_text(model, file.code("name"), file.scope)):
                self._files[_key(path)].append(file)

    def _located(self, name: str | None) -> str | None:
        user_file = name and _USER_FILE.fullmatch(name)
        if not user_file:
            return joined(self._folder, name) if name else None
        folder = self._main_folder if user_file[1] is None else self._library(user_file[1].lower())
        return folder and joined(os.path.join(folder, "User Files"), user_file[2])

    def _library(self, name: str) -> str | None:
        for library in self._model.of_kind("librarymodule"):
            folder = os.path.dirname(library.path)
            if name in map(
                str.lower, (library.name, library.code("prefix"), os.path.basename(folder))
            ):
                return folder
        return None

    def reads(self, path: str) -> list[Read]:
        return self._reads.get(_key(path), [])

    def _patterns(self, transfer: Transfer) -> list[tuple[str, str]]:
        """Gives each pattern of its name, as it is written and as it is compared with a path."""
        found = []
        for name in self._names.patterns(transfer.source, transfer.routine, transfer.before):
            path = os.path.normpath(name.replace("\\", "/")) if name[:1] == ANY_TEXT else None
            if path := path or self._located(name):
                found.append((name.replace("\\", "/"), _key(path)))
        return found

    @cached_property
    def _read_patterns(self) -> list[tuple[Read, str, str]]:
        return [(t.read, *each) for t in self._transfers if t.read for each in self._patterns(t)]

    @cached_property
    def _written_patterns(self) -> set[tuple[str, str]]:
        return {each for t in self._transfers if not t.read for each in self._patterns(t)}

    def is_result(self, path: str) -> bool:
        """Whether the model writes this file and, as far as we can tell, never reads it.

        A READ that may be of any file, such as one that the user picks, counts only against a
        WRITE that may be of any file in its folder.
        """
        key = _key(path)
        written = [name for name, each in self._written_patterns if fits(each, key)]
        if not any(map(is_telling, written)) or self.reads(path) or self._model.partial:
            return False
        read = [name for _, name, each in self._read_patterns if fits(each, key)]
        is_named = any(is_telling(name.rpartition("/")[2]) for name in written)
        return not any(map(is_telling, read)) and (is_named or not read)

    def _possible_reads(self, path: str) -> list[Read]:
        key = _key(path)
        return list(dict.fromkeys(read for read, _, each in self._read_patterns if fits(each, key)))

    def evidence(self, path: str) -> tuple[Read | PossibleReads | Conventions, ...]:
        possible = [] if self.reads(path) else self._possible_reads(path)
        conventions = self._conventions(path, possible)
        more = [PossibleReads(tuple(possible)) if possible else None, conventions]
        return (*self.reads(path), *(each for each in more if each))

    def _declared_as(self, path: str) -> list[Declaration | None]:
        """The `File` of each READ of it; without a READ, those that name it."""
        return [read.file for read in self.reads(path)] or [*self._files.get(_key(path), ())]

    def encoding(self, path: str) -> str | None:
        """The `Encoding` attribute, unless the file is read in more ways than one."""
        names = {
            constant_text(self._model, file.code("encoding"), file.scope, before="")
            if file
            else None
            for file in self._declared_as(path)
        }
        return names.pop() if len(names) == 1 else None

    def _conventions(self, path: str, possible: list[Read]) -> Conventions | None:
        files = self._declared_as(path) or [None, *(read.file for read in possible)]
        found = [self._convention(file) for file in files]
        chosen = [each for some in found for each in some]
        if not chosen:
            return None
        return Conventions(tuple(dict.fromkeys(chosen + [None] * ([] in found))))

    def _convention(self, file: Declaration | None) -> list[Declaration | None]:
        for owner in filter(None, (file, self._model.main)):
            if name := owner.code("convention"):
                named = self._model.find(name, owner.scope)
                return [named if named and named.kind == "convention" else None]
        return []

    def windows_paths(self, source_file: str) -> Iterator[WindowsPath]:
        """Of the statements in one source file."""
        names: defaultdict[str, set[str | None]] = defaultdict(set)
        written: dict[str, str] = {}
        for routine, source, before, read in self._transfers:
            if read and read.routine.path == source_file:
                names[read.source].add(read.name)
                scope = routine.declaration.scope
                text = constant_text(self._model, source, scope, routine.locals, before, raw=True)
                written[read.source] = text or ""
        for source, (name, *others) in names.items():
            if not name or others:
                continue
            if lone := _LONE_BACKSLASH.match(written[source]):
                yield WindowsPath(source, name, name.replace("\\", "/"), lone[1])
            elif _USER_FILE.match(name):
                continue
            elif is_on_a_drive(name):
                yield WindowsPath(source, name, None)
            elif (portable := self._portable(name)) not in (None, name):
                yield WindowsPath(source, name, portable)

    def _portable(self, name: str) -> str | None:
        """A file that is absent may be made at run time, under any name."""
        path = joined(self._folder, name)
        if not path or name[0] in "\\/" or relative_within(path, self._folder) is None:
            return None
        names = as_on_disk(self._folder, name)
        if not os.path.isfile(os.path.join(self._folder, *names)):
            return None
        return name if names == list(filter(None, name.split("/"))) else "/".join(names)
