"""The files of a repository as they were at a revision, also under an earlier name."""

from __future__ import annotations

import hashlib
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.paths import relative_within
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.git import GitError, run_git
from aimms_lsp.workspace.reading import DecodedFile
from aimms_lsp.workspace.recognition import EXTENSIONS, is_data
from aimms_lsp.workspace.repository import repository_root

_SKETCHED_LINES = 300
_MAX_OWNERS = 20


class Version(NamedTuple):
    """A file at a commit. `name` is its path from `root`, as git writes it."""

    root: str
    commit: str
    name: str
    blob: str

    def is_same(self, source: DecodedFile) -> bool:
        """Spares a run of git for each file that has not changed."""
        try:
            return self.has(source.encoding.encode(source.text))
        except SourceError:
            return False

    def has(self, data: bytes) -> bool:
        digest = hashlib.sha1 if len(self.blob) == 40 else hashlib.sha256
        return any(
            digest(b"blob %d\0%b" % (len(each), each), usedforsecurity=False).hexdigest()
            == self.blob
            for each in {data, data.replace(b"\r\n", b"\n")}
        )

    def read(self) -> bytes:
        """As a checkout would give it: with its own encoding, and not as a pointer of Git LFS."""
        request = os.fsencode(f"{self.blob} {self.name}".replace("\n", " ") + "\n")
        answer = run_git(self.root, "cat-file", "--batch", "--filters", stdin=request)
        header, _, data = answer.partition(b"\n")
        if header.split()[1:2] != [b"blob"]:
            raise GitError(f"git does not have the contents of {self.name}")
        return data[:-1]


def _commit(root: str, revision: str) -> str | None:
    if not revision.isprintable():
        return None
    name = revision if revision.startswith(":/") else revision + "^{commit}"
    answer = run_git(root, "cat-file", "--batch-check", stdin=os.fsencode(name + "\n")).split()
    return answer[0].decode() if answer[1:2] == [b"commit"] and answer[-1].isdigit() else None


def _sketch(name: str, data: bytes) -> set[str]:
    """What a renamed file keeps, even if it is formatted too."""
    lines = ("".join(line.split()) for line in decode(data)[0].splitlines())
    return {"/" + os.path.basename(name), *islice(filter(None, lines), _SKETCHED_LINES)}


class Snapshot:
    def __init__(self, root: str, commit: str) -> None:
        self.root, self.commit = root, commit
        self._blobs = {}
        for entry in run_git(root, "ls-tree", "-rz", "--full-tree", commit).split(b"\0"):
            # Not links and submodules.
            if entry.startswith(b"100"):
                about, _, name = entry.partition(b"\t")
                self._blobs[os.fsdecode(name)] = about.split()[2].decode()
        self._kinds: set[str] = set()

    def _version(self, name: str) -> Version:
        return Version(self.root, self.commit, name, self._blobs[name])

    @cached_property
    def gone(self) -> list[Version]:
        """The files that are no longer there, of the kinds that may be data."""
        names = (n for n in self._blobs if may_be_ours(n) or os.path.splitext(n)[1] in self._kinds)
        absent = [name for name in names if not os.path.isfile(os.path.join(self.root, name))]
        # What a sparse checkout leaves out is still there.
        listed = run_git(self.root, "ls-files", "-tz").split(b"\0") if absent else []
        sparse = {os.fsdecode(entry[2:]) for entry in listed if entry.startswith(b"S ")}
        return [self._version(name) for name in absent if name not in sparse]

    def versions(self, paths: list[str]) -> dict[str, Version]:
        """Of those files that were there. The paths are real and absolute."""
        self._kinds = {os.path.splitext(path)[1] for path in paths}
        names = {path: relative_within(path, self.root) for path in paths}
        found = {path: self._version(n) for path, n in names.items() if n in self._blobs}
        for path in paths:
            if path not in found and self.gone and (was := self._renamed_to(path)):
                found[path] = was
        return found

    @cached_property
    def _owners(self) -> dict[str, list[Version]]:
        owners = defaultdict(list)
        for version in self.gone:
            with suppress(SourceError, GitError):
                for line in _sketch(version.name, version.read()):
                    owners[line].append(version)
        return {line: found for line, found in owners.items() if len(found) <= _MAX_OWNERS}

    def _renamed_to(self, path: str) -> Version | None:
        try:
            sketch = _sketch(path, read_bytes(path))
        except SourceError:
            return None
        votes = Counter(chain.from_iterable(self._owners.get(line, ()) for line in sketch))
        return next((was for was, n in votes.most_common(1) if n * 2 >= len(sketch) - 1), None)


class Revision:
    """A revision, in whichever repositories the files are. `problems` say for which that failed.

    With `merging`, HEAD also stands for the other parent of a merge in progress.
    """

    def __init__(self, name: str, paths: Iterable[str], merging: bool = False) -> None:
        self.name, self._merging = name, merging
        self.problems: list[tuple[list[str], str]] = []
        self.notes: list[str] = []
        self.snapshots: list[Snapshot] = []
        self.versions: dict[str, list[Version]] = {}
        by_root: dict[str | None, dict[str, str]] = defaultdict(dict)
        for path in paths:
            real = os.path.realpath(path)
            by_root[repository_root(real)][path] = real
        for root, reals in by_root.items():
            files = [real for real in reals.values() if not os.path.isdir(real)]
            try:
                snapshots = self._snapshots(root)
                found = [each.versions(files) for each in snapshots]
            except GitError as error:
                self.problems.append((list(reals), str(error)))
                continue
            self.snapshots += snapshots
            for path, real in reals.items():
                self.versions[path] = [each[real] for each in found if real in each]

    def _snapshots(self, root: str | None) -> list[Snapshot]:
        if root is None:
            raise GitError("it is not in a git repository")
        commits = [_commit(root, self.name)]
        if self.name != "HEAD" and not commits[0]:
            raise GitError("git knows no such revision")
        if not commits[0]:
            self.notes.append("there is no commit yet, so every file is new")
        elif self.name == "HEAD" and self._merging:
            commits.append(_commit(root, "MERGE_HEAD"))
        return [Snapshot(root, commit) for commit in commits if commit]


def damaged_since(name: str, paths: Iterable[str]) -> Iterator[str]:
    """Of files that do not look like data: those that did, and still have most of their lines."""
    revision = Revision(name, (path for path in paths if path.lower().endswith(EXTENSIONS)))
    for path, versions in revision.versions.items():
        with suppress(SourceError, GitError):
            if versions and not versions[0].has(now := read_bytes(path)):
                was = versions[0].read()
                lines = _sketch(path, was)
                if is_data(decode(was)[0]) and len(lines & _sketch(path, now)) * 2 > len(lines):
                    yield path
