"""All steps of `init` edit small text files, and have git start this very program."""

from __future__ import annotations

import os
import shlex
import sys

from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import create_file, read_bytes, replace_file
from aimms_lsp.workspace.config import ConfigError

# With -P, no file of the repository is taken for a module. By this we also know our own lines.
RUN_MODULE = " -P -m aimms_lsp "


def python() -> str:
    """Gives a word for `sh`. A graphical git client has a PATH of its own, so the path is whole."""
    return shlex.quote(sys.executable.replace(os.sep, "/"))


def program() -> str:
    """Gives the words that start us. A Python that heeds no variables must not do so there."""
    return python() + " -I" * sys.flags.isolated + RUN_MODULE


class EditedFile:
    """This file may not exist yet. `text` has LF, and is saved with the file's own line ends."""

    def __init__(self, path: str) -> None:
        self.path, self.name = path, os.path.relpath(path).replace(os.sep, "/")
        try:
            self._data = read_bytes(path) if os.path.exists(path) else None
        except SourceError as error:
            raise ConfigError(f"{self.name}: {error}") from error
        text = (self._data or b"").decode(errors="surrogateescape")
        self.is_text = "\0" not in text
        self._end = "\r\n" if text.count("\r\n") == text.count("\n") > 0 else "\n"
        self.text = text.replace(self._end, "\n")

    def append(self, lines: str) -> None:
        self.save(self.text + "\n" * (self.text[-1:] not in ("", "\n")) + lines)

    def save(self, text: str, mode: int = 0o666) -> None:
        data = text.replace("\n", self._end).encode(errors="surrogateescape")
        try:
            if not self.is_text:
                raise SourceError("is not in UTF-8, so git cannot read it; nothing was written")
            if self._data is None:
                os.makedirs(os.path.dirname(self.path), exist_ok=True)
                create_file(self.path, data, mode)
            else:
                replace_file(self.path, self._data, data)
        except SourceError as error:
            raise ConfigError(f"{self.name}: {error}") from error
        self._data, self.text = data, text
