"""The configuration is read from `aimms-lsp.toml`, or `[tool.aimms-lsp]` in `pyproject.toml`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from aimms_lsp.rules import catalog
from aimms_lsp.rules.base import SEVERITIES, did_you_mean
from aimms_lsp.source.encoding import SourceError, codec_name, decode
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import to_lf
from aimms_lsp.source.patterns import lazy
from aimms_lsp.workspace.globs import Glob, last_match, parse_glob, steps_to

FILE_NAMES = ("aimms-lsp.toml", "pyproject.toml")
ALL = "ALL"
_OUR_TABLE = lazy(r"""(?m)^[^#=\n]*aimms-lsp["']?\s*(?:[\].]|=\s*\{)""")


class ConfigError(Exception):
    """A setting or option is wrong. The message is meant for the user."""


class Config(NamedTuple):
    """These are the settings of one configuration file.

    Globs and model paths count from `folder`. A `model` of False turns models off.
    """

    folder: str = ""
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    select: frozenset[str] | None = None
    ignore: frozenset[str] = frozenset()
    severity: tuple[tuple[str, str], ...] = ()
    per_file_ignores: tuple[tuple[str, frozenset[str]], ...] = ()
    encoding: str | None = None
    case_sensitive_elements: bool | None = None
    indices: tuple[str, ...] = ()
    model: tuple[str, ...] | bool = True
    block_width: int = 100

    def matches(self, globs: tuple[str, ...], path: str) -> bool:
        """The pattern for the file decides, or else that for the nearest folder around it."""
        verdicts = [v for v in self._verdicts(globs, path, is_folder=False) if v is not None]
        return bool(verdicts) and verdicts[-1]

    def excludes(self, path: str, is_folder: bool) -> bool:
        """As in git, no `!` brings back what is in an excluded folder."""
        return any(self._verdicts(self.exclude, path, is_folder))

    def _verdicts(self, globs: tuple[str, ...], path: str, is_folder: bool) -> list[bool | None]:
        if not globs:
            return []
        try:
            relative = os.path.relpath(path, self.folder)
        except ValueError:  # on another drive
            relative = os.path.basename(path)
        steps = steps_to(relative.replace(os.sep, "/"), is_folder)
        return [last_match(_parsed(globs), *step) for step in steps]


@lru_cache(maxsize=256)
def _parsed(globs: tuple[str, ...]) -> list[Glob]:
    flags = re.IGNORECASE if os.name == "nt" else 0
    return list(filter(None, (parse_glob(glob, flags) for glob in globs)))


def rule_names(names: Iterable[str]) -> frozenset[str]:
    for name in names:
        if name != ALL and name not in catalog.NAMES:
            raise ConfigError(f"unknown rule {name!r}{did_you_mean(name, catalog.NAMES)}")
    return catalog.NAMES if ALL in names else frozenset(names)


def encoding_name(name: object) -> str:
    known = codec_name(name) if isinstance(name, str) else None
    if known is None:
        raise ConfigError(f"unknown encoding {name!r}")
    return known


def _expect(value: Any, kind: type, wanted: str) -> Any:
    if type(value) is not kind:
        raise ConfigError(f"expected {wanted}, not {value!r}")
    return value


def _strings(value: Any) -> tuple[str, ...]:
    items = _expect(value, list, "a list of strings")
    return tuple(_expect(item, str, "a string") for item in items)


def _globs(value: Any) -> tuple[str, ...]:
    slashed = (glob.replace("\\", "/") for glob in _strings(value))
    globs = tuple(glob[1:] if glob.startswith("./") else glob for glob in slashed)
    for glob in globs:
        try:
            _parsed((glob,))
        except ValueError as error:
            raise ConfigError(f"invalid glob {glob!r}: {error}") from error
    return globs


def _severities(value: Any) -> tuple[tuple[str, str], ...]:
    pairs: list[tuple[str, str]] = []
    for name, severity in _expect(value, dict, "a table of rule = severity").items():
        if _expect(severity, str, "a severity") not in SEVERITIES:
            raise ConfigError(f"unknown severity {severity!r}{did_you_mean(severity, SEVERITIES)}")
        pairs += ((rule, severity) for rule in sorted(rule_names([name])))
    return tuple(pairs)


def _per_file(value: Any) -> tuple[tuple[str, frozenset[str]], ...]:
    table = _expect(value, dict, "a table of glob = [rules]")
    return tuple((_globs([glob])[0], rule_names(_strings(names))) for glob, names in table.items())


def _model(value: Any) -> tuple[str, ...] | bool:
    return (
        value if isinstance(value, bool) else _strings([value] if isinstance(value, str) else value)
    )


def _width(value: Any) -> int:
    if _expect(value, int, "a number") < 10:
        raise ConfigError("expected at least 10")
    return int(value)


_READERS: dict[str, Callable[[Any], Any]] = {
    "include": _globs,
    "exclude": _globs,
    "select": lambda value: rule_names(_strings(value)),
    "ignore": lambda value: rule_names(_strings(value)),
    "severity": _severities,
    "per-file-ignores": _per_file,
    "encoding": encoding_name,
    "case-sensitive-elements": lambda value: _expect(value, bool, "true or false"),
    "indices": _strings,
    "model": _model,
    "block-width": _width,
}


def read_config(path: str) -> Config | None:
    """None for a pyproject.toml that has no table of ours."""
    try:
        text = to_lf(decode(read_bytes(path))[0])
    except SourceError as error:
        raise ConfigError(f"{path}: {error}") from error
    shared = os.path.basename(path) == "pyproject.toml"
    if shared and not _OUR_TABLE.search(text):
        return None
    import tomllib

    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise ConfigError(f"{path}: not valid TOML: {error}") from error
    if shared or list(table) == ["tool"]:
        tools = table.get("tool")
        if not isinstance(tools, dict) or "aimms-lsp" not in tools:
            return None
        table = tools["aimms-lsp"]
    if not isinstance(table, dict):
        raise ConfigError(f"{path}: tool.aimms-lsp must be a table")
    values = {}
    for key, value in table.items():
        if key not in _READERS:
            raise ConfigError(f"{path}: unknown key {key!r}{did_you_mean(key, _READERS)}")
        try:
            values[key.replace("-", "_")] = _READERS[key](value)
        except ConfigError as error:
            raise ConfigError(f"{path}: {key}: {error}") from error
    return Config(os.path.dirname(os.path.abspath(path)), **values)
