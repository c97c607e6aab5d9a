"""Writing for people: colour where it is wanted, and text from files that stays text."""

from __future__ import annotations

import io
import os
import sys
from typing import TextIO

EXIT_FINDINGS = 1
EXIT_FAILURE = 2

_COLOURS = {"error": "1;31", "warning": "1;33", "info": "1;36", "gutter": "34", "bold": "1"}


def prepare_streams() -> None:
    """A pipe gets UTF-8, as CI and pre-commit expect; Windows would give it a code page."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() or os.environ.get("PYTHONIOENCODING") else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def harmless(text: str) -> str:
    """Of the same length, without terminal escapes, line ends or a CI runner's commands."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
    return text.replace("##[", "# [")


def shown_path(path: str) -> str:
    """A line that starts with `::` is a workflow command."""
    return harmless("./" + path if path.lstrip().startswith("::") else path)


def complain(message: str) -> None:
    print(harmless(message), file=sys.stderr)


class Palette:
    def __init__(self, stream: TextIO) -> None:
        environment = os.environ
        able = stream.isatty() and environment.get("TERM") != "dumb"
        self._on = not environment.get("NO_COLOR") and (
            able or bool(environment.get("FORCE_COLOR"))
        )
        if self._on and sys.platform == "win32":
            os.system("")  # switches escape sequences on in an older console

    def __call__(self, role: str, text: str) -> str:
        return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if self._on else text


def is_exact_diff(text: str) -> bool:
    """Exact where it may be fed to `patch`, and harmless on a terminal or in a CI log."""
    return not (sys.stdout.isatty() or os.environ.get("GITHUB_ACTIONS") or "\x1b" in text)


def write_diff(diff: str) -> None:
    if is_exact_diff(diff):
        write_bytes(diff.encode("utf-8", "surrogateescape"))
    else:
        lines = diff.replace("\r\n", "\n").split("\n")
        sys.stdout.write("\n".join(_harmless_diff_line(line) for line in lines))


def _harmless_diff_line(line: str) -> str:
    line = "\t".join(map(harmless, line.split("\t")))
    return line.replace("::", ": ", 1) if line.lstrip().startswith("::") else line


def write_bytes(data: bytes) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()
