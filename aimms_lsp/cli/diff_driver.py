"""As git's diff driver, `diff` shows every change: as text, where it has no meaning to compare."""

from __future__ import annotations

import codecs
import os
import sys
from argparse import Namespace
from contextlib import suppress
from itertools import chain

from aimms_lsp.cli import diff_output
from aimms_lsp.cli.console import NO_MEMORY, complain, shown_path, write_diff
from aimms_lsp.cli.jobs import overrides_from
from aimms_lsp.cli.pairs import Pair, read_side
from aimms_lsp.source.diffs import unified_diff
from aimms_lsp.source.encoding import SourceError, decode, is_binary
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.differences import differences
from aimms_lsp.workspace.git import GitError, run_git
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.settings import Resolver


def drive(options: Namespace) -> None:
    """Git gives a name, then a file, an id and a mode for each side, and maybe a new name."""
    arguments = options.paths
    if len(arguments) not in (1, 7, 8, 9):
        raise ConfigError("--git-driver is for git to call, as diff.NAME.command")
    if len(arguments) == 1:
        complain(f"note: {arguments[0]} is not merged yet")
        return
    old_name, old_file, old_id, _, new_file, new_id, _, *renaming = arguments
    name = renaming[0] if renaming else old_name
    title = name if name == old_name else f"{old_name} -> {name}"
    try:
        sides = read_side(old_file), read_side(new_file)
    except SourceError as error:
        complain(f"error: {name}: {error}")
        return
    try:
        path = _from_top(name, new_file, new_id if new_id.strip(".0") else old_id)
        settings = Resolver(overrides_from(options)).settings(os.path.abspath(path))
        old, new = (read_source(data, settings).text for data in sides)
        _by_meaning(Pair(title, old_name, name, old, new, settings), options.all)
    except (ConfigError, SourceError, MemoryError) as error:
        old, new = map(_as_any_text, sides)
        _as_text(title, name, old, new, str(error) or NO_MEMORY)


def _from_top(name: str, new_file: str, blob: str) -> str:
    """A driver runs at the top of the repository, but `--relative` shortens the name."""
    if not os.path.isabs(new_file) and new_file.endswith(name):
        return new_file
    longer = os.environ.get("GIT_PREFIX", "") + name
    if longer != name and blob.isalnum() and name.isprintable():
        with suppress(GitError):
            search = "log", "--all", "-1", "--format=%H", f"--find-object={blob}", "--stdin"
            if run_git(".", *search, stdin=os.fsencode(f"--\n{longer}\n")):
                return longer
    return longer if os.path.exists(longer) and not os.path.exists(name) else name


def _by_meaning(pair: Pair, lists_all: bool) -> None:
    setup = pair.settings.setup()
    found = differences(pair.old, pair.new, setup, not lists_all) if pair.is_data else None
    if found and found.changes:
        diff_output.write_full(sys.stdout, pair.title, found.changes, lists_all)
    elif found and not any(found.obstacles):
        print(f"{shown_path(pair.title)}: no change in meaning")
    else:
        why = next(chain(*found.obstacles)).message if found else ""
        _as_text(pair.title, pair.path, pair.old, pair.new, why)


def _as_any_text(data: bytes) -> str:
    with suppress(SourceError):
        return decode(data)[0]
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16" if is_wide else "utf-8", "backslashreplace")


def _as_text(title: str, name: str, old: str, new: str, why: str) -> None:
    if is_binary(old) or is_binary(new):
        print(shown_path(f"{title}: binary files differ"))
    else:
        print(shown_path(f"{title}: compared as text{'; ' * bool(why)}{why}"))
        write_diff(unified_diff(name, old, new))
