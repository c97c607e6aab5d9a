"""This module works out which configuration, project and rules hold for a file."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, NamedTuple

from aimms_lsp.model.predeclared import CASE_OPTION, UPPER_BOUND_OPTION
from aimms_lsp.rules import catalog
from aimms_lsp.rules.base import ERROR
from aimms_lsp.rules.context import Options
from aimms_lsp.rules.keys import assigned_twice, duplicate_key, empty_element, range_misses_bound
from aimms_lsp.rules.model import defined_identifier, parameter_in_slice, wrong_unit
from aimms_lsp.source.files import files_in
from aimms_lsp.source.paths import ancestors
from aimms_lsp.workspace.analysis import Setup
from aimms_lsp.workspace.config import FILE_NAMES, Config, ConfigError, read_config

if TYPE_CHECKING:
    from aimms_lsp.model.project import Buffer, Project

# The options of a project that say how much AIMMS minds what a rule finds.
_WARNING_OPTIONS = {
    defined_identifier.RULE.name: "warning_read_defined_identifier",
    empty_element.RULE.name: "warning_empty_element_in_data",
    range_misses_bound.RULE.name: "warning_element_sequence_upperbound_not_included",
    wrong_unit.RULE.name: "warning_unit_consistency",
}
# The rules that say what reading a file would do to the model.
_ON_INPUT = frozenset(
    name for name, family in catalog.RULES.families.items() if family in ("model", "elements")
) | {assigned_twice.RULE.name}


class Overrides(NamedTuple):
    """Overrides come from the command line or the caller, and win over the configuration."""

    config: str | None = None
    isolated: bool = False
    select: frozenset[str] | None = None
    ignore: frozenset[str] = frozenset()
    encoding: str | None = None
    model: tuple[str, ...] | bool | None = None


class Settings(NamedTuple):
    """Settings are all that holds for one file, short of reading its model."""

    config: Config
    options: Options
    encoding: str | None
    project: Project | None
    is_model: bool
    path: str = ""
    # The rules that the user has selected by name.
    asked_for: frozenset[str] = frozenset()

    @property
    def usual_encoding(self) -> str | None:
        """In which AIMMS reads the file."""
        return self.project.encoding_of(self.path) if self.project and not self.is_model else None

    @property
    def is_included(self) -> bool:
        return self.config.matches(self.config.include, self.path)

    @property
    def is_named(self) -> bool:
        """Whether `include`, or a READ statement of its project, says that it is a data file."""
        return self.is_included or bool(self.project and self.project.is_input(self.path))

    @property
    def is_result(self) -> bool:
        """Whether the model writes the file, and never reads it."""
        return bool(self.project and not self.is_model and self.project.inputs.is_result(self.path))

    def setup(self, with_model: bool = True) -> Setup:
        """Reads the model, if that has not been done."""
        project, options, model = self.project, self.options, None
        is_result = with_model and self.is_result
        if project and with_model:
            model = (project.model_within if self.is_model else project.model_for)(self.path)
            if model and model.source:
                evidence: tuple[object, ...] = tuple(project.inputs.windows_paths(model.source))
            else:
                evidence = project.inputs.evidence(self.path) if model else ()
            options = options._replace(evidence=options.evidence + evidence)
            if self.config.case_sensitive_elements is None and project.so_far.may_be_on(
                CASE_OPTION
            ):
                options = options._replace(case_sensitive=True)
            if is_result:
                options = options._replace(disabled=options.disabled | _ON_INPUT)
        if project:
            options = _under_project(options, project, self.asked_for)
        return Setup(options, model, self.is_model, is_result=is_result)


def is_model_file(path: str) -> bool:
    return path.lower().endswith(".ams")


def _under_project(options: Options, project: Project, asked_for: frozenset[str]) -> Options:
    """The user's own word on a rule outranks the project's."""
    own = dict(options.severities)
    named = _WARNING_OPTIONS.items()
    levels = {
        rule: project.so_far.level(option, "common_warning_default") for rule, option in named
    }
    # A repeated key is a mistake whatever AIMMS shows, so only its own option silences it.
    if project.so_far.level("warning_duplicate_elements", "warning") == "off":
        levels[duplicate_key.RULE.name] = "off"
    levels = {rule: level for rule, level in levels.items() if rule not in own}
    off = {rule for rule, level in levels.items() if level == "off"} - asked_for
    errors = tuple((rule, ERROR) for rule, level in levels.items() if level == "error")
    return options._replace(
        disabled=options.disabled | off,
        severities=options.severities + errors,
        includes_upper_bound=project.so_far.is_on(UPPER_BOUND_OPTION),
    )


class Resolver:
    """A resolver gives the settings of files, and looks at each folder once.

    Paths are absolute. `buffers` stand in for files.
    """

    def __init__(self, overrides: Overrides | None = None) -> None:
        self._overrides = overrides or Overrides()
        self._configs: dict[str, Config | None] = {}
        self._project_files: dict[str, tuple[str, ...]] = {}
        self.projects: dict[tuple[str, ...], Project] = {}
        self.buffers: dict[str, Buffer] = {}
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
        project = self.project(path, config)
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
            case_sensitive = bool(project and project.so_far.is_on(CASE_OPTION))
        indices = frozenset(map(str.lower, config.indices))
        options = Options(
            disabled | overrides.ignore,
            config.severity,
            case_sensitive,
            indices,
            evidence=self.other_files(path),
            in_model=is_model_file(path),
        )
        if options.in_model:
            # It is legal there, but `export` must still know.
            options = options._replace(disabled=options.disabled | {parameter_in_slice.RULE.name})
        asked_for = overrides.select or config.select or frozenset()
        encoding = overrides.encoding or config.encoding
        return Settings(config, options, encoding, project, is_model_file(path), path, asked_for)

    def other_files(self, path: str) -> tuple[object, ...]:
        """Gives the evidence of the files around one. Only a `ProjectResolver` has any."""
        return ()

    def project(self, path: str, config: Config) -> Project | None:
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

            self.projects[paths] = Project(paths, self.buffers)
        return self.projects.get(paths)

    def _nearest_project(self, folder: str) -> tuple[str, ...]:
        for each in ancestors(folder):
            if each not in self._project_files:
                self._project_files[each] = tuple(files_in(each, ".aimms")[:1])
            if self._project_files[each]:
                return self._project_files[each]
        return ()
