"""Git is run only here. Paths and revisions go in on standard input, so none is an option."""

from __future__ import annotations

import os
import subprocess
import sys

_SETTINGS = ("--no-pager", "--literal-pathspecs", "-c", "core.fsmonitor=false")


class GitError(Exception):
    """Git is missing or has failed. The message is for the user."""


def _program() -> str:
    """Windows would look in the working folder first, where a clone may have put anything."""
    name = "git.exe" if sys.platform == "win32" else "git"
    for folder in filter(os.path.isabs, (each.strip('"') for each in os.get_exec_path())):
        path = os.path.join(folder, name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            return path
    raise GitError("git is not on the PATH")


def run_git(folder: str, *arguments: str, stdin: bytes = b"") -> bytes:
    """The `arguments` are our own words and object ids, never a user's text."""
    command = [_program(), *_SETTINGS, *arguments]
    try:
        done = subprocess.run(command, cwd=folder, input=stdin, capture_output=True)
    except OSError as error:
        raise GitError(f"git cannot be run: {error.strerror or error}") from error
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise GitError(f"git failed: {said.removeprefix('fatal: ') or done.returncode}")
    return done.stdout
