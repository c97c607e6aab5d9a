"""Which configuration, project and rules hold for a file."""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from aimms_lsp.rules import catalog
from aimms_lsp.rules.context import Options
from aimms_lsp.source.files import files_in
from aimms_lsp.workspace.analysis import Setup
from aimms_lsp.workspace.config import FILE_NAMES, Config, ConfigError, read_config

if TYPE_CHECKING:
    from aimms_lsp.model.project import Project


class Overrides(NamedTuple):
    """From the command line or the caller; they win over the configuration."""

    config: str | None = None
    isolated: bool = False
    select: frozenset[str] | None = None
    ignore: frozenset[str] = frozenset()
    encoding: str | None = None
    model: tuple[str, ...] | bool | None = None


class Settings(NamedTuple):
    config: Config
    options: Options
    encoding: str | None
    project: "Project | None"
    is_model: bool

    @property
    def usual_encoding(self) -> str | None:
        return self.project.encoding if self.project and not self.is_model else None

    def setup(self, with_model: bool = True) -> Setup:
        """Reads the model, if that has not been done."""
        model = self.project.model if self.project and with_model else None
        return Setup(self.options, model, self.is_model)


def is_model_file(path: str) -> bool:
    return path.lower().endswith(".ams")


def ancestors(folder: str) -> Iterator[str]:
    yield folder
    while (parent := os.path.dirname(folder)) != folder:
        yield (folder := parent)


class Resolver:
    """Looks at each folder once. Paths are absolute."""

    def __init__(self, overrides: Overrides | None = None) -> None:
        self._overrides = overrides or Overrides()
        self._configs: dict[str, Config | None] = {}
        self._project_files: dict[str, tuple[str, ...]] = {}
        self.projects: dict[tuple[str, ...], Project] = {}
        if self._overrides.config:
            self._named_config(self._overrides.config)
        if isinstance(self._overrides.model, tuple):
            for path in self._overrides.model:
                if not os.path.exists(path):
                    raise ConfigError(f"--model {path}: there is no such file or folder")

    def forget(self) -> None:
        """Looks afresh next time. A model is read again only if one of its files has changed."""
        self._configs.clear()
        self._project_files.clear()
        self.projects = {key: p for key, p in self.projects.items() if not p.has_changed()}

    def _named_config(self, path: str) -> Config:
        if path not in self._configs:
            self._configs[path] = read_config(path)
        return self._configs[path] or Config()

    def config(self, folder: str) -> Config:
        if self._overrides.config:
            return self._named_config(self._overrides.config)
        if self._overrides.isolated:
            return Config()
        for each in ancestors(folder):
            if each not in self._configs:
                paths = filter(os.path.isfile, (os.path.join(each, name) for name in FILE_NAMES))
                self._configs[each] = next(filter(None, map(read_config, paths)), None)
            if config := self._configs[each]:
                return config
        return Config()

    def settings(self, path: str) -> Settings:
        config, overrides = self.config(os.path.dirname(path)), self._overrides
        project = self._project(path, config)
        if overrides.select is not None:
            disabled = catalog.NAMES - overrides.select
        else:
            selected = catalog.NAMES if config.select is None else config.select
            disabled = catalog.NAMES - selected | config.ignore
        for glob, rules in config.per_file_ignores:
            if config.matches((glob,), path):
                disabled |= rules
        case_sensitive = config.case_sensitive_elements
        if case_sensitive is None:
            case_sensitive = bool(project and project.case_sensitive)
        indices = frozenset(map(str.lower, config.indices))
        options = Options(disabled | overrides.ignore, config.severity, case_sensitive, indices)
        encoding = overrides.encoding or config.encoding
        return Settings(config, options, encoding, project, is_model_file(path))

    def _project(self, path: str, config: Config) -> "Project | None":
        wanted, base = self._overrides.model, ""
        if wanted is None:
            wanted, base = config.model, config.folder
        if isinstance(wanted, tuple):
            paths = tuple(os.path.abspath(os.path.join(base, each)) for each in wanted)
        elif wanted:
            paths = self._nearest_project(os.path.dirname(path))
            if not paths and is_model_file(path) and os.path.isfile(path):
                paths = (path,)
        else:
            paths = ()
        if paths and paths not in self.projects:
            from aimms_lsp.model.project import Project

            self.projects[paths] = Project(paths)
        return self.projects.get(paths)

    def _nearest_project(self, folder: str) -> tuple[str, ...]:
        for each in ancestors(folder):
            if each not in self._project_files:
                self._project_files[each] = tuple(files_in(each, ".aimms")[:1])
            if self._project_files[each]:
                return self._project_files[each]
        return ()
