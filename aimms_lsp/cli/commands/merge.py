"""Merge two versions of a data file by entry."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

from aimms_lsp.cli.arguments import add_settings
from aimms_lsp.cli.console import (
    EXIT_FAILURE,
    EXIT_FINDINGS,
    NO_MEMORY,
    complain,
    shown_path,
    write_bytes,
)
from aimms_lsp.cli.jobs import overrides_from
from aimms_lsp.cli.progress import Progress
from aimms_lsp.history.merging.driver_line import DRIVER_CONFLICT
from aimms_lsp.history.merging.markers import MarkerStyle
from aimms_lsp.history.merging.three_way import Three
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes, replace_file
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.file_merge import MergedFile, merge_lines, merge_versions
from aimms_lsp.workspace.git import GitError
from aimms_lsp.workspace.settings import Resolver

_MAX_LISTED = 50
_MAX_MARKER_SIZE = 1000


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("base", metavar="BASE", help="the version from which both started")
    add("ours", metavar="OURS")
    add("theirs", metavar="THEIRS")
    add("--path", help="the file that these are versions of, for its settings (default: OURS)")
    add(
        "--git-driver",
        action="store_true",
        help=f"write to OURS; a conflict exits {DRIVER_CONFLICT}",
    )
    add("--marker-size", type=int, default=7, metavar="N", help="default: 7")
    labels = "a name for the markers: for ours, then the base, then theirs"
    add("-L", dest="labels", action="append", default=[], metavar="NAME", help=labels)
    add_settings(parser)


def _merged(versions: Three[bytes], path: str, options: Namespace) -> MergedFile:
    if len(options.labels) > 3 or not 0 < options.marker_size <= _MAX_MARKER_SIZE:
        raise ConfigError(
            f"-L is given up to 3 times, and --marker-size is 1 to {_MAX_MARKER_SIZE}"
        )
    style = MarkerStyle(options.marker_size, *options.labels)
    try:
        settings = Resolver(overrides_from(options)).settings(os.path.abspath(path))
        with Progress():
            return merge_versions(versions, settings, style)
    except Exception as error:
        if not options.git_driver or isinstance(error, GitError):
            raise
        problem = f"by entry it {NO_MEMORY}" if isinstance(error, MemoryError) else str(error)
        reason = f"it is merged by lines only, so check it: {problem or type(error).__name__}"
    # Both sides must be kept, and a merge by lines may have moved a value. By now memory is free.
    return merge_lines(versions, style)._replace(conflicts=[reason])


def run(options: Namespace) -> int:
    path = name = options.path or options.ours
    try:
        data = []
        for name in options.base, options.ours, options.theirs:
            data.append(read_bytes(name))
        name = path
        merged = _merged(versions := Three(*data), path, options)
        if options.git_driver:
            replace_file(options.ours, versions.ours, merged.data)
        else:
            write_bytes(merged.data)
    except (SourceError, GitError) as error:
        complain(f"error: {name}: {error}")
        return EXIT_FAILURE
    if merged.note:
        complain(f"note: {path}: {merged.note}")
    for conflict in merged.conflicts[:_MAX_LISTED]:
        complain(f"{shown_path(path)}: conflict: {conflict}")
    if (more := len(merged.conflicts) - _MAX_LISTED) > 0:
        complain(f"{shown_path(path)}: and {more:,} more, all marked in the text")
    return (DRIVER_CONFLICT if options.git_driver else EXIT_FINDINGS) if merged.conflicts else 0
