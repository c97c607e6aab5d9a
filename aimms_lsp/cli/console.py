"""The console gets colour where it is wanted, all that is written, and text that stays text."""

from __future__ import annotations

import io
import os
import stat
import sys
from functools import cache
from typing import TextIO

from aimms_lsp.source.patterns import lazy

EXIT_FINDINGS = 1
EXIT_FAILURE = 2
NO_MEMORY = "needs more memory than there is"

# The runners of GitHub, Azure and TeamCity obey `##[`, `##vso[` and the like anywhere in a line.
LOG_COMMAND = lazy(r"(?i)##(?=(?:vso|teamcity)?\[)")
_RUNNERS = ("GITHUB_ACTIONS", "TF_BUILD", "TEAMCITY_VERSION")

_COLOURS = {"error": "1;31", "warning": "1;33", "info": "1;36", "gutter": "34", "bold": "1"}


def _buffered(stream: TextIO) -> TextIO:
    """Under PYTHONUNBUFFERED, Python drops what a filling disk does not take at once."""
    if not isinstance(raw := getattr(stream, "buffer", None), io.FileIO):
        return stream
    return open(raw.fileno(), "w", buffering=1, encoding=stream.encoding, closefd=False)


def prepare_streams() -> None:
    """A pipe gets UTF-8, as CI and pre-commit expect; Windows would give it a code page."""
    # Python gives None for a closed stream. Output then fails, as it does on a full disk.
    sys.stdout = _buffered(sys.stdout or open(os.open(os.devnull, os.O_RDONLY), "w"))  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    is_chosen = os.environ.get("PYTHONIOENCODING") and not sys.flags.ignore_environment
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() or is_chosen else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def harmless(text: str) -> str:
    """Of the same length, without terminal escapes, line ends or a CI runner's commands."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
    return LOG_COMMAND.sub("# ", text) if "##" in text else text


def shown_path(path: str) -> str:
    """A line that starts with `::` is a workflow command."""
    return harmless("./" + path if path.lstrip().startswith("::") else path)


def complain(message: str) -> None:
    print(harmless(message), file=sys.stderr)


class Palette:
    """A palette colours a text by its role, if the stream is to have colour."""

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


def _may_be_log() -> bool:
    """Whether a CI runner may be reading the output. It never reads a file."""
    if not any(map(os.environ.get, _RUNNERS)):
        return False
    try:
        return not stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode)
    except (OSError, ValueError):
        return True


@cache
def _warn_of_log_command() -> None:
    complain(
        'warning: "##" is printed as "# " where the log would take it for a command;'
        " send the output to a file to have it exact"
    )


def safe_in_log(data: str) -> str:
    """Data is printed as it is, unless a CI runner would obey it."""
    if "##" not in data or not LOG_COMMAND.search(data) or not _may_be_log():
        return data
    _warn_of_log_command()
    return LOG_COMMAND.sub("# ", data)


def is_exact_diff(text: str) -> bool:
    """Exact where it may be fed to `patch`, and harmless on a terminal or in a CI log."""
    return not (sys.stdout.isatty() or _may_be_log() or "\x1b" in text)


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
    if b"##" in data:
        data = safe_in_log(data.decode("latin-1")).encode("latin-1")
    sys.stdout.flush()
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()
