"""A configuration is often broken for a while, as someone types in it. The last good one holds."""

import os
import re
from contextlib import suppress

from lsprotocol import types

from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.lines import split_lines, to_units
from aimms_lsp.source.paths import ancestors
from aimms_lsp.workspace.config import FILE_NAMES, Config, ConfigError
from aimms_lsp.workspace.settings import Overrides
from aimms_lsp.workspace.siblings import ProjectResolver

_LINE = re.compile(r"\(at line (\d+), column \d+\)$")
_BLAMED = re.compile(r"""(?:([\w-]+): )?(?:.*?(['"])(.+?)\2)?""")


class ForgivingResolver(ProjectResolver):
    """This is a resolver that keeps the last good settings.

    `broken` has the complaint about each configuration file that cannot be read.
    """

    def __init__(self, overrides: Overrides) -> None:
        super().__init__(overrides)
        self.broken: dict[str, str] = {}
        self._named = overrides.config
        self._last_good: dict[str, Config] = {}
        self._unknown: set[str] = set()

    def forget(self) -> None:
        super().forget()
        self.broken.clear()
        self._unknown.clear()

    def config(self, folder: str) -> Config:
        try:
            config = super().config(folder)
        except ConfigError as error:
            paths = (os.path.join(each, name) for each in ancestors(folder) for name in FILE_NAMES)
            path = self._named or next(p for p in paths if str(error).startswith(f"{p}: "))
            self.broken[os.path.abspath(path)] = str(error).removeprefix(f"{path}: ")
            home = os.path.dirname(os.path.abspath(path))
            if home not in self._last_good:
                self._unknown.add(folder)
            return self._last_good.get(home, Config())
        self._last_good[config.folder] = config
        return config

    def consequence(self, broken: str) -> str:
        if os.path.dirname(broken) in self._last_good:
            return "the last good settings hold"
        return "nothing is formatted until this is mended"

    def is_unknown(self, path: str) -> bool:
        """Whether the configuration of a file has been broken for as long as we have run."""
        return os.path.dirname(path) in self._unknown


def diagnostic(path: str, complaint: str, encoding: str) -> types.Diagnostic:
    lines = [""]
    with suppress(SourceError, OSError):
        lines = split_lines(decode(read_bytes(path), None)[0])
    line, start, end = _place(lines, complaint)
    ends = (types.Position(line, to_units(lines[line], at, encoding)) for at in (start, end))
    severity = types.DiagnosticSeverity.Error
    return types.Diagnostic(
        types.Range(*ends), complaint, severity, "invalid-configuration", source="aimms-lsp"
    )


def _place(lines: list[str], complaint: str) -> tuple[int, int, int]:
    """TOML keeps no positions: look for the word that the complaint quotes, or else its key."""
    if complaint.startswith("not valid TOML"):
        named = _LINE.search(complaint)
        last = max((at for at, text in enumerate(lines) if text), default=0)
        line = min(int(named[1]) - 1, last) if named else last
        return line, 0, len(lines[line])
    blamed = _BLAMED.match(complaint)
    assert blamed
    top = next((at for at, text in enumerate(lines) if "tool.aimms-lsp" in text), 0)
    for word in filter(None, (blamed[3], blamed[1])):
        pattern = re.compile(rf"^[^#]*?(?<![\w-])({re.escape(word)})(?![\w-])")
        for line in range(top, len(lines)):
            if found := pattern.match(lines[line]):
                return line, *found.span(1)
    return top, 0, len(lines[top])
