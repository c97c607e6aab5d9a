"""This module finds a project's source files, and reads them into a model."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import NamedTuple

from aimms_lsp.model.ams import opens_model, outline_of
from aimms_lsp.model.constants import constant_text
from aimms_lsp.model.declaration_reader import DeclarationReader
from aimms_lsp.model.declarations import Declaration, Model
from aimms_lsp.model.inputs import Inputs
from aimms_lsp.model.project_paths import windows_path
from aimms_lsp.model.reads import runtime_prefixes
from aimms_lsp.source.encoding import SourceError, codec_name, decode
from aimms_lsp.source.files import files_in, read_bytes, stamp
from aimms_lsp.source.lines import to_lf
from aimms_lsp.source.paths import relative_within
from aimms_lsp.source.patterns import lazy

_LFS_POINTER = "version https://git-lfs"
_REFERENCE = lazy(r"<(MainProject|Library|RepositoryLibrary)\b([^<>]*)>")
_XML_COMMENT = lazy(r"(?s)<!--.*?-->")
_PATH = lazy(r"""\bPath\s*=\s*(["'])(.*?)\1""")
_MODEL_FILE = lazy(r"<ModelFileName>\s*([^<]+?)\s*</")
_OPTION = lazy(r"(?m)^[ \t]*(\w+)[ \t]+\"?([^\s\"]+)")
_SYSTEM = lazy(r"""(?i)\bSystem\s*=\s*["'](?!false)""")
_MAX_PROBLEMS = 100
_MAX_INCLUDES = 32
_MAY_SET_ENCODING = lazy(r"(?:ncoding|NCODING|ource[Ff]ile)[ \t]*:")


class Buffer(NamedTuple):
    """A buffer is a source file as an editor has it. It has changed when its `revision` has."""

    revision: object
    text: Callable[[], str]


def _from_xml(text: str) -> str:
    if "&" not in text:
        return text
    from html import unescape

    return unescape(text)


class Project:
    """A project is named by an .aimms file, a folder or .ams files, and read when first asked for.

    `folder` is where its paths count from. `sources` are the files read, each with its scope.
    """

    def __init__(self, paths: tuple[str, ...], buffers: Mapping[str, Buffer] | None = None) -> None:
        self.problems: list[str] = []
        self.sources: dict[str, str] = {}
        self.folder = ""
        self._buffers = {} if buffers is None else buffers
        self._stamps: dict[str, object] = {}
        # It has the project's options at once, and all else only once `model` has been asked for.
        self.so_far = Model()
        self._views: dict[str, Model | None] = {}
        self._reading_views: dict[frozenset[str], Model] = {}
        self._loaded = False
        self._usable = False
        self._folders: list[str] = []
        self._absent: list[str] = []
        self._named_sources: list[str] = []
        for path in paths:
            self._add_path(path)
        self.main_folder = self._folders[0] if self._folders else os.path.dirname(paths[0])
        if not self.folder:
            parent, name = os.path.split(self.main_folder)
            self.folder = parent if name.lower() == "mainproject" else self.main_folder
        text = self._read(windows_path(self.main_folder, "Settings/Options.txt")) or ""
        self.so_far.options = dict(_OPTION.findall(text.lower()))
        named = self.so_far.options.get("default_input_character_encoding", "utf-8")
        self.encoding = codec_name(named)
        if not self.encoding:
            self.problems.append(f"the project's options name the unknown encoding {named.upper()}")

    def _add_path(self, path: str) -> None:
        if os.path.isdir(path) and not (projects := files_in(path, ".aimms")):
            self._folders.append(path)
            return
        if path.lower().endswith(".ams") and not os.path.isdir(path):
            self._named_sources.append(path)
            return
        path = projects[0] if os.path.isdir(path) else path
        folder = os.path.dirname(path)
        self.folder = self.folder or folder
        main, libraries = "MainProject", []
        text = self._read(path) or ""
        self.so_far.has_unseen_library |= "<MainProject" not in text
        for kind, attributes in _REFERENCE.findall(_XML_COMMENT.sub("", text)):
            named = _PATH.search(attributes)
            if not named or _SYSTEM.search(attributes) or kind == "RepositoryLibrary":
                self.so_far.has_unseen_library = True
            elif kind == "MainProject":
                main = _from_xml(named[2])
            else:
                libraries.append(_from_xml(named[2]))
        self._folders.append(windows_path(folder, main) or os.path.join(folder, "MainProject"))
        for name in libraries:
            found = windows_path(folder, name)
            (self._folders if found else self._absent).append(found or name)

    def _stamp(self, path: str) -> object:
        return self._buffers[path].revision if path in self._buffers else stamp(path)

    def _read(self, path: str) -> str | None:
        self._stamps[path] = self._stamp(path)
        if path in self._buffers:
            return to_lf(self._buffers[path].text())
        try:
            data = read_bytes(path) if os.path.isfile(path) else None
        except SourceError:
            return None
        try:
            text = None if data is None else decode(data)[0]
        except SourceError:
            text = (data or b"").decode("latin-1")
        return None if text is None or text.startswith(_LFS_POINTER) else to_lf(text)

    def has_changed(self) -> bool:
        return any(self._stamp(path) != known for path, known in self._stamps.items())

    @property
    def model(self) -> Model | None:
        if not self._loaded:
            self._loaded = True
            found = [self._load_folder(folder) for folder in self._folders]
            found += [bool(self._load_file(path, "", ())) for path in self._named_sources]
            self._usable = found[0] or (bool(self._named_sources) and any(found))
            for file in self.so_far.of_kind("file"):
                name = constant_text(self.so_far, file.code("encoding"), file.scope)
                if name and not codec_name(name):
                    self.problems.append(f"the file {file.name} has the unknown encoding {name}")
            self.so_far.runtime_prefixes = runtime_prefixes(self.so_far)
            for name in self._absent:
                self._miss_library(f"the library {name} is not on this machine")
        return self.so_far if self._usable else None

    def source_path(self, path: str) -> str | None:
        """As `sources` spells it, if it is one of them."""
        if self.model is None or path in self.sources:
            return path if self._usable else None
        return next((each for each in self.sources if _is_same_path(each, path)), None)

    def model_within(self, path: str) -> Model | None:
        """The model as an .ams file sees it. One that the project does not include is its own."""
        if path not in self._views:
            view = self.model
            if view and (source := self.source_path(path)):
                view = view.seen_from(source, self.sources[source])
                # Without a project, nothing tells which libraries it uses.
                view.has_unseen_library |= not self._folders
            elif self._named_sources != [path] and outline_of(self._read(path) or "").nodes:
                view = Project((path,), self._buffers).model_within(path)
            self._views[path] = view
        return self._views[path]

    def model_for(self, path: str) -> Model | None:
        """The model as a data file sees it."""
        scopes = frozenset(read.routine.scope for read in self.inputs.reads(path)) - {""}
        if not (self.model and scopes):
            return self.model
        return self._reading_views.setdefault(scopes, self.model.read_in(scopes))

    @cached_property
    def inputs(self) -> Inputs:
        """The files that the model reads."""
        return Inputs(self.model or Model(), self.folder, self.main_folder)

    def is_input(self, path: str) -> bool:
        """Whether the model reads this path, and it is a plain file that lies in the project."""
        if not (self.inputs.reads(path) and os.path.isfile(path)):
            return False
        return relative_within(os.path.realpath(path), os.path.realpath(self.folder)) is not None

    @cached_property
    def _may_set_encodings(self) -> bool:
        """Spares the formatter the reading of most models."""
        paths = [path for folder in self._folders for path in files_in(folder, ".ams")]
        texts = (self._read(path) or "" for path in paths + self._named_sources)
        return any(map(_MAY_SET_ENCODING.search, texts))

    def encoding_of(self, path: str) -> str | None:
        """In which AIMMS reads a data file that has no byte-order mark."""
        named = (self._loaded or self._may_set_encodings) and self.inputs.encoding(path)
        return (named and codec_name(named)) or self.encoding

    @property
    def notice(self) -> str | None:
        """Reads the model, and says what of it could not be read."""
        usable = self.model is not None
        if not self.problems:
            return None
        more = f" (and {len(self.problems) - 1} more)" if len(self.problems) > 1 else ""
        extent = "where the model is silent" if usable else "alone"
        return f"{self.problems[0]}{more}; going by the data files {extent}"

    def _miss(self, problem: str) -> None:
        self.so_far.partial = True
        self.problems.append(problem)

    def _miss_library(self, problem: str) -> None:
        self.so_far.has_unseen_library = True
        self.problems.append(problem)

    def _load_folder(self, folder: str) -> bool:
        self._stamps[folder] = stamp(folder)
        named = _MODEL_FILE.search(self._read(windows_path(folder, "Project.xml")) or "")
        path = windows_path(folder, _from_xml(named[1])) if named else ""
        self._stamps[path] = self._stamp(path)
        if named and (os.path.isfile(path) or len(files_in(folder, ".ams")) != 1):
            return bool(self._load_file(path, "", ()))
        # Otherwise the source is the file that opens with a model or a library.
        texts = {path: self._read(path) or "" for path in files_in(folder, ".ams")}
        roots = [path for path, text in texts.items() if opens_model(text)] or list(texts)
        if not roots:
            miss = self._miss if folder == self.main_folder else self._miss_library
            miss(f"no model source (.ams) was found in {folder}")
        return any([self._load_file(path, "", ()) for path in roots])  # noqa: C419

    def _load_file(self, path: str, scope: str, including: tuple[str, ...]) -> list[Declaration]:
        """The nodes at its top."""
        if path in including:
            return []
        if len(including) > _MAX_INCLUDES:
            self._miss(f"the model source {path} is included more than {_MAX_INCLUDES} deep")
            return []
        text = self._read(path)
        if text is None:
            self._miss(f"the model source {path} is missing, or a Git LFS pointer")
            return []
        outline = outline_of(text)
        if not outline.nodes and _is_encrypted(text):
            is_library = not including and os.path.dirname(path) in self._folders[1:]
            (self._miss_library if is_library else self._miss)(f"the source {path} is encrypted")
            return []
        if not outline.nodes:
            self._miss(f"the model source {path} could not be understood")
            return []
        for flaw in outline.flaws[:_MAX_PROBLEMS]:
            line = text.count("\n", 0, flaw.start) + 1
            what = f"the declaration of {flaw.node.name}" if flaw.node else "this part of the model"
            self.problems.append(f"{path}:{line}: {what} could not be understood")
        is_alone = not including and not self._folders and len(self._named_sources) == 1
        self.so_far.partial |= outline.is_cut_short or (
            is_alone and outline.nodes[0].kind != "model"
        )
        reader = DeclarationReader(
            self.so_far, text, path, outline, partial(self._include, (*including, path))
        )
        nodes = reader.declare(outline.nodes, scope, bool(including))
        self.sources[path] = reader.scope or ""
        return nodes

    def _include(self, including: tuple[str, ...], name: str, scope: str) -> list[Declaration]:
        if name.startswith("%"):
            self.so_far.has_unseen_library = self.so_far.has_unseen_module = True
            return []
        folders = [os.path.dirname(path) for path in (including[-1], including[0], *self._folders)]
        paths = [windows_path(folder, name) for folder in folders]
        if not paths[0]:
            self._miss(f"the model source {name} is not on this machine")
            return []
        return self._load_file(next(filter(os.path.isfile, paths), paths[0]), scope, including)


def _is_encrypted(text: str) -> bool:
    """AIMMS encrypts a source under its own name. Any code has words between blanks."""
    start = text[:2000]
    is_binary = any(each < " " and not each.isspace() for each in start)
    return (
        is_binary or "encrypted" in start[:200].lower() or len(start) > 50 * (1 + start.count(" "))
    )


def _is_same_path(one: str, other: str) -> bool:
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
