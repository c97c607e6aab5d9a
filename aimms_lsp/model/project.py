"""Finding a project's source files, and reading their declarations into a model."""

import os

from aimms_lsp.model.ams import Node, read_outline
from aimms_lsp.model.declarations import SET_KINDS, Declaration, Model, listed_names
from aimms_lsp.source.encoding import SourceError, codec_name, decode
from aimms_lsp.source.files import files_in, names_in, read_bytes, stamp
from aimms_lsp.source.lines import Locator, to_lf
from aimms_lsp.source.patterns import lazy
from aimms_lsp.syntax.words import unquote

_LFS_POINTER = "version https://git-lfs"
_REFERENCE = lazy(r"<(MainProject|Library|RepositoryLibrary)\b([^<>]*)>")
_XML_COMMENT = lazy(r"(?s)<!--.*?-->")
_PATH = lazy(r"""\bPath\s*=\s*(["'])(.*?)\1""")
_MODEL_FILE = lazy(r"<ModelFileName>\s*([^<]+?)\s*</")
_OPTION = lazy(r"(?m)^[ \t]*(\w+)[ \t]+\"?([^\s\"]+)")
_ROOT_KINDS = ("model", "librarymodule")
_ROUTINE_KINDS = ("procedure", "function", "externalprocedure", "externalfunction")
_UNREAD_ATTRIBUTES = ("body", "mapping")


def windows_path(folder: str, relative: str) -> str:
    """Follows a path written on Windows: with backslashes, and in any letter case."""
    for name in filter(None, relative.replace("\\", "/").split("/")):
        if not os.path.exists(os.path.join(folder, name)):
            name = next((n for n in names_in(folder) if n.lower() == name.lower()), name)
        folder = os.path.join(folder, name)
    return os.path.normpath(folder)


def _from_xml(text: str) -> str:
    if "&" not in text:
        return text
    from html import unescape

    return unescape(text)


class Project:
    """A model named by an .aimms file, a folder or .ams files. It is read when first asked for."""

    def __init__(self, paths: tuple[str, ...]) -> None:
        self.problems: list[str] = []
        self._stamps: dict[str, tuple[int, int] | None] = {}
        self._model = Model()
        self._loaded = False
        self._usable = False
        self._folders: list[str] = []
        self._sources: list[str] = []
        for path in paths:
            self._add_path(path)
        main = self._folders[0] if self._folders else os.path.dirname(paths[0])
        found = _OPTION.findall(self._read(windows_path(main, "Settings/Options.txt")) or "")
        options = {name.lower(): value for name, value in found}
        self.encoding = codec_name(options.get("default_input_character_encoding", ""))
        setting = options.get("case_sensitive_element_comparison", "")
        self.case_sensitive = setting.lower() in ("1", "on")

    def _add_path(self, path: str) -> None:
        if os.path.isdir(path) and not (projects := files_in(path, ".aimms")):
            self._folders.append(path)
            return
        if path.lower().endswith(".ams") and not os.path.isdir(path):
            self._sources.append(path)
            return
        path = projects[0] if os.path.isdir(path) else path
        folder = os.path.dirname(path)
        main, libraries = "MainProject", []
        text = self._read(path) or ""
        self._model.has_unseen_library |= "<MainProject" not in text
        for kind, attributes in _REFERENCE.findall(_XML_COMMENT.sub("", text)):
            named = _PATH.search(attributes)
            if not named or "System=" in attributes or kind == "RepositoryLibrary":
                self._model.has_unseen_library = True
            elif kind == "MainProject":
                main = _from_xml(named[2])
            else:
                libraries.append(_from_xml(named[2]))
        self._folders += (windows_path(folder, name) for name in (main, *libraries))

    def _read(self, path: str) -> str | None:
        self._stamps[path] = stamp(path)
        try:
            text = decode(read_bytes(path))[0] if os.path.isfile(path) else None
        except SourceError:
            return None
        return None if text is None or text.startswith(_LFS_POINTER) else to_lf(text)

    def has_changed(self) -> bool:
        return any(stamp(path) != known for path, known in self._stamps.items())

    @property
    def model(self) -> Model | None:
        if not self._loaded:
            self._loaded = True
            found = [self._load_folder(folder) for folder in self._folders]
            found += [self._load_file(path, "", ()) for path in self._sources]
            self._usable = found[0] or (bool(self._sources) and any(found))
        return self._model if self._usable else None

    @property
    def notice(self) -> str | None:
        """Reads the model, and says what of it could not be read."""
        usable = self.model is not None
        if not self.problems:
            return None
        more = f" (and {len(self.problems) - 1} more)" if len(self.problems) > 1 else ""
        extent = "where the model is silent" if usable else "alone"
        return f"{self.problems[0]}{more}; going by the data files {extent}"

    def _miss(self, problem: str) -> bool:
        self._model.partial = True
        self.problems.append(problem)
        return False

    def _load_folder(self, folder: str) -> bool:
        self._stamps[folder] = stamp(folder)
        named = _MODEL_FILE.search(self._read(windows_path(folder, "Project.xml")) or "")
        if named:
            return self._load_file(windows_path(folder, _from_xml(named[1])), "", ())
        # Without Project.xml, the source is the file that opens with a model or a library.
        texts = {path: self._read(path) or "" for path in files_in(folder, ".ams")}
        roots = [path for path, text in texts.items() if _opens_root(text)] or list(texts)
        if not roots:
            return self._miss(f"no model source (.ams) was found in {folder}")
        return any([self._load_file(path, "", ()) for path in roots])  # noqa: C419

    def _load_file(self, path: str, scope: str, including: tuple[str, ...]) -> bool:
        if path in including or len(including) > 32:
            return True
        text = self._read(path)
        if text is None:
            return self._miss(f"the model source {path} is missing, or a Git LFS pointer")
        nodes, whole = read_outline(text)
        if not whole or not nodes:
            return self._miss(f"the model source {path} could not be understood")
        if not including and not self._folders and len(self._sources) == 1:
            self._model.partial |= nodes[0].kind != "model"
        _Reader(self, text, path, (*including, path)).declare(nodes, scope, bool(including))
        return True

    def include(self, name: str, scope: str, including: tuple[str, ...]) -> None:
        if name.startswith("%"):
            self._model.has_unseen_library = True
            return
        folders = [os.path.dirname(path) for path in (including[-1], including[0], *self._folders)]
        paths = [windows_path(folder, name) for folder in folders]
        self._load_file(next(filter(os.path.isfile, paths), paths[0]), scope, including)

    def declare(self, declaration: Declaration, local: bool) -> None:
        if local:
            self._model.add_local(declaration.name)
        else:
            self._model.add(declaration)


def _opens_root(text: str) -> bool:
    lines = (line.split() for line in text[:2000].split("\n") if not line.startswith("#"))
    return next(filter(None, lines), [""])[0].lower() in _ROOT_KINDS


class _Reader:
    """Turns the outline of one file into declarations."""

    def __init__(self, project: Project, text: str, path: str, including: tuple[str, ...]) -> None:
        self._project, self._text, self._path, self._including = project, text, path, including
        self._locator = Locator(text)

    def declare(self, nodes: list[Node], scope: str, included: bool, local: bool = False) -> None:
        for node in nodes:
            values = {
                key: self._text[value.start : value.end]
                for key, value in node.attributes.items()
                if key not in _UNREAD_ATTRIBUTES
            }
            self._add(node.name, node.kind, values, scope, node.start, local)
            if node.kind in SET_KINDS:
                self._declare_members(node, values, scope, local)
            prefix = values.get("prefix", "").strip().lower()
            repeated = included and f"::{scope}".endswith(f"::{prefix}::")
            inner = f"{scope}{prefix}::" if prefix and not repeated else scope
            if source := values.get("sourcefile"):
                self._project.include(unquote(source.strip()), inner, self._including)
            self.declare(node.children, inner, False, local or node.kind in _ROUTINE_KINDS)

    def _declare_members(self, node: Node, values: dict[str, str], scope: str, local: bool) -> None:
        for attribute, kind in (("index", "index"), ("parameter", "elementparameter")):
            for name in listed_names(values.get(attribute, "")) or ():
                start = self._text.find(name, node.attributes[attribute].start)
                self._add(name, kind, {"range": node.name}, scope, start, local)

    def _add(
        self, name: str, kind: str, values: dict[str, str], scope: str, start: int, local: bool
    ) -> None:
        position = self._locator.position(start)
        self._project.declare(Declaration(name, kind, values, scope, self._path, position), local)
