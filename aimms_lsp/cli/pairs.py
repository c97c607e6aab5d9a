"""The arguments of `diff` become pairs of texts to compare."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from aimms_lsp.cli.console import complain
from aimms_lsp.cli.jobs import STDIN, Job, Plan, overrides_from
from aimms_lsp.cli.since import look_up
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import read_bytes, read_stream
from aimms_lsp.source.paths import relative_within
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.git import GitError
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.recognition import is_data
from aimms_lsp.workspace.revision import Revision, Version
from aimms_lsp.workspace.settings import Resolver, Settings


class Pair(NamedTuple):
    """A pair is two texts, read under the settings of `path`. A missing file is empty."""

    title: str
    old_name: str
    path: str
    old: str
    new: str
    settings: Settings

    @property
    def is_data(self) -> bool:
        """A model is not: there is more to it than its tables."""
        return not self.settings.is_model and (is_data(self.new) or is_data(self.old))


def read_side(path: str) -> bytes:
    if path == STDIN:
        return read_stream(sys.stdin.buffer)
    if os.path.isdir(path):
        raise SourceError("is a folder; name two files, or use --since")
    # Git names it so on Windows too.
    return b"" if path == "/dev/null" else read_bytes(path)


class Pairs:
    """These are the pairs that `diff` is to compare. One that cannot be read is reported."""

    def __init__(self, options: Namespace) -> None:
        self._options = options
        self._resolver = Resolver(overrides_from(options))
        self.failed = False
        if options.since is None and len(options.paths) != 2:
            raise ConfigError("diff takes two files, or --since REV")
        if options.since is None and options.paths == [STDIN, STDIN]:
            raise ConfigError("only one of the two files can be standard input (-)")

    def fail(self, name: str, problem: str) -> None:
        self.failed = True
        complain(f"error: {name}: {problem}")

    def __iter__(self) -> Iterator[Pair]:
        paths = self._options.paths
        if self._options.since is not None:
            return self._since(self._options.since, paths or ["."])
        return self._two_files(*paths)

    def _two_files(self, old: str, new: str) -> Iterator[Pair]:
        piped = self._options.stdin_filename or "<stdin>"
        old_name, path = (piped if each == STDIN else each for each in (old, new))
        # A version that is piped in belongs where the other one is.
        home = new if os.path.isfile(new) or not os.path.isfile(old) else old
        readers = partial(read_side, old), partial(read_side, new)
        return self._pair(path, old_name, path, *readers, self._options.stdin_filename or home)

    def _settings(self, path: str) -> Settings:
        return self._resolver.settings(os.path.abspath(path))

    def _pair(
        self,
        title: str,
        old_name: str,
        path: str,
        old: Callable[[], bytes],
        new: Callable[[], bytes],
        home: str = "",
    ) -> Iterator[Pair]:
        settings, texts = self._settings(home or path), []
        for name, read in ((old_name, old), (path, new)):
            try:
                texts.append(read_source(read(), settings).text)
            except (SourceError, GitError) as error:
                self.fail(name, str(error))
        if len(texts) == 2:
            yield Pair(title, old_name, path, texts[0], texts[1], settings)

    def _since(self, name: str, paths: list[str]) -> Iterator[Pair]:
        absent = [path for path in paths if path != STDIN and not os.path.exists(path)]
        present = [path for path in paths if path not in absent]
        plan = Plan(self._options, present) if present else None
        jobs = plan.jobs if plan else []
        revision = plan.revision if plan and plan.revision else Revision(name)
        versions = look_up(revision, [*(job.path for job in jobs), *paths], self.fail, False)
        self.failed = self.failed or bool(plan and plan.failed)
        for job in jobs:
            if job.path in versions:
                yield from self._with_earlier(job, versions[job.path], name)
        asked = {os.path.realpath(path): path for path in paths if path in versions}
        renamed = {version for job in jobs for version in versions.get(job.path, ())}
        for version in (v for each in revision.snapshots(versions) for v in each.gone(versions)):
            real = version.path
            within = [path for whole, path in asked.items() if relative_within(real, whole)]
            absent = [path for path in absent if path not in within]
            if within and version not in renamed:
                yield from self._deleted(version, real, real in asked, name)
        for path in absent:
            self.fail(path, f"there is no such file or folder, nor was there at {name}")

    def _with_earlier(self, job: Job, versions: list[Version], name: str) -> Iterator[Pair]:
        title, old_name = f"{job.path} (new)", job.path
        read_old: Callable[[], bytes] = bytes
        try:
            source = job.read()
        except SourceError as error:
            self.fail(job.path, str(error))
            return
        for version in versions:
            if version.is_same(source):
                return
            is_renamed = version.name != relative_within(os.path.realpath(job.path), version.root)
            title = f"{version.name} -> {job.path}" if is_renamed else job.path
            old_name, read_old = f"{name}:{version.name}", version.read
        for pair in self._pair(title, old_name, job.path, read_old, bytes):
            yield pair._replace(new=source.text)

    def _deleted(self, version: Version, real: str, is_named: bool, name: str) -> Iterator[Pair]:
        path, config = os.path.relpath(real), self._settings(real).config
        is_ours = is_named or config.matches(config.include, real)
        if is_named or ((is_ours or may_be_ours(path)) and not config.excludes(real, False)):
            title, old_name = f"{path} (deleted)", f"{name}:{version.name}"
            for pair in self._pair(title, old_name, path, version.read, bytes):
                if is_ours or pair.is_data or pair.settings.is_model:
                    yield pair
