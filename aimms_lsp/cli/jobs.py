"""The command's arguments become jobs, one for each file to work on."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from aimms_lsp.cli.console import complain, is_exact_diff
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes, read_stream, stamp
from aimms_lsp.source.paths import from_here, relative_within
from aimms_lsp.workspace.config import ConfigError, encoding_name, rule_names
from aimms_lsp.workspace.discovery import Discovery, Reason
from aimms_lsp.workspace.reading import DecodedFile, read_source
from aimms_lsp.workspace.settings import Overrides, Settings
from aimms_lsp.workspace.siblings import ProjectResolver

if TYPE_CHECKING:
    from aimms_lsp.workspace.revision import Revision, Version

STDIN = "-"


class Rewrite(NamedTuple):
    """A file is to hold `new`, provided that it still holds `old`."""

    old: bytes
    new: bytes


class Job(NamedTuple):
    """A job is one file to work on, or standard input.

    A `staged` version is read in the place of the file. One that `is_dependent` was not asked for,
    but may have been broken by a change to another file. One that `is_deleted` is read as empty.
    """

    path: str
    settings: Settings
    from_stdin: bool = False
    staged: Version | None = None
    is_dependent: bool = False
    is_deleted: bool = False

    @property
    def size(self) -> int:
        return (stamp(self.path) or (0, 0))[1]

    def read(self, to_rewrite: bool = False) -> DecodedFile:
        if self.is_deleted:
            return read_source(b"", self.settings)
        data = read_stream(sys.stdin.buffer) if self.from_stdin else read_bytes(self.path)
        if self.staged and not self.staged.has(data):
            data = self.staged.read()
        source = read_source(data, self.settings)
        if to_rewrite and source.encoding.encode(source.text) != data:
            raise SourceError(f"cannot be written back as it came in {source.encoding.name}")
        return source._replace(data=data) if to_rewrite else source

    def rewrite(self, source: DecodedFile, text: str) -> Rewrite | None:
        if self.from_stdin or text == source.text:
            return None
        return Rewrite(source.data, source.encoding.encode(text))

    def diff(self, source: DecodedFile, text: str) -> str:
        """For `patch` it compares the file's own bytes, which `write_diff` restores."""
        from aimms_lsp.source.diffs import unified_diff

        texts = [source.text, text]
        if is_exact_diff(text):
            texts = [source.encoding.encode(t).decode(errors="surrogateescape") for t in texts]
        return unified_diff(relative_within(self.path, os.getcwd()) or self.path, *texts)


def _rules(lists: list[str] | None) -> frozenset[str] | None:
    if lists is None:
        return None
    return rule_names([name for names in lists for name in names.replace(",", " ").split()])


def overrides_from(options: Namespace) -> Overrides:
    return Overrides(
        options.config,
        options.isolated,
        _rules(getattr(options, "select", None)),
        _rules(getattr(options, "ignore", None)) or frozenset(),
        options.encoding and encoding_name(options.encoding),
        False if options.no_model else tuple(options.model) if options.model else None,
    )


def _revision(options: Namespace) -> Revision | None:
    if getattr(options, "since", None) is None:
        return None
    from aimms_lsp.workspace.revision import Revision

    if options.command != "check":
        return Revision(options.since)
    # Before a push, and with --from-ref, pre-commit asks about changes that are in HEAD already.
    if options.since == "HEAD" and (start := os.environ.get("PRE_COMMIT_FROM_REF")):
        return Revision(start, forked=True)
    return Revision(options.since, merging=True)


def _damaged(revision: Revision, discovery: Discovery) -> list[str]:
    """A mistake in its first line must not get a file past the hook."""
    others = discovery.left_out[Reason.NOT_DATA]
    damaged = list(revision.damaged(others))
    others[:] = [path for path in others if path not in damaged]
    return damaged


class Plan:
    """A plan has the jobs for the named paths. `problems` has each path that failed, and why.

    `gone` are the paths that the commit of a hook deletes.
    """

    def __init__(self, options: Namespace, paths: list[str], gone: Sequence[str] = ()) -> None:
        self.overrides = overrides = overrides_from(options)
        self.resolver = resolver = ProjectResolver(overrides)
        only_data = getattr(options, "only_data", False)
        discovery = Discovery(resolver, options.force_exclude, only_data)
        self.from_stdin = STDIN in paths or bool(options.stdin_filename and not paths)
        if self.from_stdin and len(paths) > 1:
            raise ConfigError("standard input (-) cannot be combined with other paths")
        self.revision = _revision(options)
        paths = paths if paths or gone else ["."]
        if self.from_stdin:
            name = options.stdin_filename or "<stdin>"
            files = [] if discovery.skips(name) else [name]
        else:
            files = discovery.files(paths)
            files += _damaged(self.revision, discovery) if self.revision else []
        self.jobs = [Job(f, resolver.settings(os.path.abspath(f)), self.from_stdin) for f in files]
        if self.revision and options.command == "check" and not self.from_stdin:
            places = [*filter(os.path.isdir, paths), *gone]
            self.jobs += (
                Job(from_here(path), resolver.settings(path), is_deleted=True)
                for path in self.revision.deleted(places, files)
                if not discovery.is_excluded(path)
            )
        self.not_data = discovery.left_out[Reason.NOT_DATA]
        self.passed_over = discovery.passed_over
        self.problems: list[tuple[str, str]] = []
        self._discovery = discovery
        for path, problem in discovery.problems:
            self.fail(path, problem)

    @property
    def failed(self) -> bool:
        return bool(self.problems)

    def fail(self, path: str, problem: str) -> None:
        self.problems.append((path, problem))
        complain(f"error: {path}: {problem}")

    def explain_if_empty(self) -> None:
        if not self.jobs and not self.failed:
            complain("warning: no AIMMS data file was checked, since none was found")
            for line in self._discovery.explain_nothing():
                complain(f"  {line}")

    def name_results(self) -> None:
        for path in self._discovery.left_out[Reason.RESULT]:
            complain(f"note: {path}: Passed over: the model writes it, and never reads it.")

    def read_models(self) -> None:
        """This comes before any worker starts, so that each is read and complained of once."""
        for project in dict.fromkeys(job.settings.project for job in self.jobs):
            if project and (notice := project.notice):
                complain(f"note: {notice}")
