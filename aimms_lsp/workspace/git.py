"""Git is run only here. Paths and revisions go in on standard input, so none is an option."""

from __future__ import annotations

import os
import sys

_SETTINGS = ("--no-pager", "--literal-pathspecs", "-c", "core.fsmonitor=false")
_OF_A_HOOK = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR")


class GitError(Exception):
    """Git is missing or has failed. The message is for the user."""


def find_program(name: str) -> str | None:
    """Windows would look in the working folder first, where a clone may have put anything."""
    name += ".exe" if sys.platform == "win32" else ""
    folders = filter(os.path.isabs, (each.strip('"') for each in os.get_exec_path()))
    paths = (os.path.join(folder, name) for folder in folders)
    return next((p for p in paths if os.path.isfile(p) and os.access(p, os.X_OK)), None)


def _environment(folder: str) -> dict[str, str]:
    """Git runs a hook at the top of its repository, with variables that hold for that one alone."""
    is_own = os.path.samefile(folder, ".")
    return {name: value for name, value in os.environ.items() if is_own or name not in _OF_A_HOOK}


def run_git(folder: str, *arguments: str, stdin: bytes = b"") -> bytes:
    """The `arguments` are our own words and object ids, never a user's text."""
    import subprocess

    if not (program := find_program("git")):
        raise GitError("git is not on the PATH")
    command = [program, *_SETTINGS, *arguments]
    try:
        done = subprocess.run(
            command, cwd=folder, env=_environment(folder), input=stdin, capture_output=True
        )
    except OSError as error:
        raise GitError(f"git cannot be run: {error.strerror or error}") from error
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise GitError(f"git failed: {said.removeprefix('fatal: ') or done.returncode}")
    return done.stdout
