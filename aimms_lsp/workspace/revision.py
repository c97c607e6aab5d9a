"""Git gives the files of a repository as they were at a revision, also under an earlier name."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.source.files import read_bytes
from aimms_lsp.source.paths import relative_within
from aimms_lsp.workspace.commits import (
    commit_of,
    fork_point,
    meant_commit,
    merged_commits,
    replayed_commit,
)
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.git import GitError, run_git
from aimms_lsp.workspace.reading import DecodedFile
from aimms_lsp.workspace.recognition import EXTENSIONS, is_data
from aimms_lsp.workspace.repository import repository_root
from aimms_lsp.workspace.settings import is_model_file

# A renamed file is known by so many of its first lines, less those that many files have.
_SKETCHED_LINES = 300
_MAX_OWNERS = 20
# The mode of a link or a submodule starts otherwise.
_PLAIN_FILE = "100"


class Version(NamedTuple):
    """A version is a file at a commit. `name` is its path from `root`, as git writes it."""

    root: str
    commit: str
    name: str
    blob: str

    @property
    def path(self) -> str:
        return os.path.normpath(os.path.join(self.root, self.name))

    @property
    def short_commit(self) -> str:
        return self.commit[:10]

    def is_same(self, source: DecodedFile) -> bool:
        """Spares a run of git for each file that has not changed."""
        try:
            return self.has(source.encoding.encode(source.text))
        except SourceError:
            return False

    def has(self, data: bytes) -> bool:
        import hashlib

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


class Merge(NamedTuple):
    """A merge has made the `result` of a file, which is none of its `sides`."""

    result: Version
    sides: list[Version]


def _raw_changes(root: str, output: bytes) -> Iterator[tuple[list[Version], Version]]:
    """Reads git's `--raw -z` format: each changed file, after its versions in the parents."""
    fields, commit = map(os.fsdecode, output.split(b"\0")), ""
    for field in fields:
        if not (parents := len(field) - len(field.lstrip(":"))):
            commit = field
            continue
        words = field.lstrip(":").split()
        modes, blobs = words[: parents + 1], words[parents + 1 : -1]
        names = [next(fields)] * 2 if parents == 1 else list(islice(fields, parents + 1))
        versions = [Version(root, commit, *each) for each in zip(names, blobs, strict=True)]
        if modes[-1].startswith(_PLAIN_FILE):
            was = zip(versions[:-1], modes, strict=False)
            yield [each for each, mode in was if mode.startswith(_PLAIN_FILE)], versions[-1]


def staged_versions(root: str) -> list[Version]:
    """Gives the files that the next commit would add or change."""
    output = run_git(root, "diff", "--cached", "--raw", "-z", "--no-abbrev", "--no-renames")
    return [version for _, version in _raw_changes(root, output)]


def staged_deletions(root: str) -> list[str]:
    output = run_git(root, "diff", "--cached", "--name-only", "-z", "--diff-filter=D")
    return [os.path.join(root, os.fsdecode(name)) for name in output.split(b"\0") if name]


def _sketch(name: str, data: bytes) -> set[str]:
    """What a renamed file keeps, even if it is formatted too."""
    lines = ("".join(line.split()) for line in decode(data)[0].splitlines())
    return {"/" + os.path.basename(name), *islice(filter(None, lines), _SKETCHED_LINES)}


def _owners(versions: list[Version]) -> dict[str, list[Version]]:
    """Gives, for each line of a sketch, the few files that have it."""
    owners = defaultdict(list)
    for version in versions:
        with suppress(SourceError, GitError):
            for line in _sketch(version.name, version.read()):
                owners[line].append(version)
    return {line: found for line, found in owners.items() if len(found) <= _MAX_OWNERS}


def _renamed_to(path: str, owners: dict[str, list[Version]]) -> Version | None:
    try:
        sketch = _sketch(path, read_bytes(path))
    except SourceError:
        return None
    votes = Counter(chain.from_iterable(owners.get(line, ()) for line in sketch))
    return next((was for was, n in votes.most_common(1) if n * 2 >= len(sketch) - 1), None)


class Snapshot:
    """A snapshot has the files of one commit of one repository."""

    def __init__(self, root: str, commit: str) -> None:
        self.root, self.commit = root, commit
        self._blobs = {}
        for entry in run_git(root, "ls-tree", "-rz", "--full-tree", commit).split(b"\0"):
            if entry.startswith(_PLAIN_FILE.encode()):
                about, _, name = entry.partition(b"\t")
                self._blobs[os.fsdecode(name)] = about.split()[2].decode()

    def _version(self, name: str) -> Version:
        return Version(self.root, self.commit, name, self._blobs[name])

    def changed(self) -> dict[str, Version | None]:
        """Gives each path that may hold something else today, with what it held."""
        listed = run_git(self.root, "diff-index", "--name-only", "-z", self.commit, "--")
        listed += run_git(self.root, "ls-files", "--others", "--exclude-standard", "-z")
        names = map(os.fsdecode, filter(None, listed.split(b"\0")))
        return {
            os.path.normpath(os.path.join(self.root, name)): (
                self._version(name) if name in self._blobs else None
            )
            for name in names
        }

    def later_merges(self) -> list[Merge]:
        """Gives the files that were merged by lines or by hand, from this commit up to HEAD."""
        commits = run_git(self.root, "rev-list", "--merges", f"{self.commit}..HEAD", "--")
        listing = "--stdin", "-c", "-r", "-M", "--raw", "--combined-all-paths", "-z"
        output = run_git(self.root, "diff-tree", *listing, stdin=commits) if commits else b""
        return [Merge(result, sides) for sides, result in _raw_changes(self.root, output) if sides]

    def gone(self, like: Iterable[str]) -> list[Version]:
        """Gives the files that are no longer there, if they may be data or end `like` these."""
        kinds = {os.path.splitext(path)[1] for path in like if not os.path.isdir(path)}
        names = (n for n in self._blobs if may_be_ours(n) or os.path.splitext(n)[1] in kinds)
        absent = [name for name in names if not os.path.isfile(os.path.join(self.root, name))]
        # What a sparse checkout leaves out is still there.
        listed = run_git(self.root, "ls-files", "-tz").split(b"\0") if absent else []
        sparse = {os.fsdecode(entry[2:]) for entry in listed if entry.startswith(b"S ")}
        return [self._version(name) for name in absent if name not in sparse]

    def versions(self, paths: list[str]) -> dict[str, Version]:
        """Gives a version of each file that was there. The paths are real and absolute."""
        names = {path: relative_within(path, self.root) for path in paths}
        found = {path: self._version(n) for path, n in names.items() if n in self._blobs}
        new = [path for path in paths if path not in found]
        if new and (owners := _owners(self.gone(paths))):
            found |= {path: was for path in new if (was := _renamed_to(path, owners))}
        return found


def _root(path: str) -> str | None:
    return repository_root(os.path.realpath(path))


class Revision:
    """A revision is a name such as HEAD, which means a commit in each repository.

    With `merging`, HEAD also stands for the commits that are being merged into it or replayed on
    it. With `forked`, the name stands for the commit at which HEAD left its branch.
    """

    def __init__(self, name: str, merging: bool = False, forked: bool = False) -> None:
        self.name, self._merging, self._forked = name, merging, forked
        self._snapshots: dict[str | None, list[Snapshot]] = {}
        self._gone: dict[str | None, list[Version]] = {}

    def look_up(
        self, paths: Iterable[str]
    ) -> tuple[dict[str, list[Version]], list[tuple[list[str], str]]]:
        """Gives the versions of each path, and the paths for which that failed, with the reason."""
        versions, problems = {}, []
        by_root: dict[str | None, dict[str, str]] = defaultdict(dict)
        for path in paths:
            by_root[_root(path)][path] = os.path.realpath(path)
        for root, reals in by_root.items():
            files = [real for real in reals.values() if not os.path.isdir(real)]
            try:
                found = [each.versions(files) for each in self._in(root)]
            except GitError as error:
                problems.append((list(reals), str(error)))
                continue
            for path, real in reals.items():
                versions[path] = [each[real] for each in found if real in each]
        return versions, problems

    def snapshots(self, paths: Iterable[str]) -> list[Snapshot]:
        """The paths must have been looked up with success."""
        return [each for root in dict.fromkeys(map(_root, paths)) for each in self._in(root)]

    def has_no_commit(self, paths: Iterable[str]) -> bool:
        return not all(map(self._in, set(map(_root, paths))))

    def damaged(self, paths: Iterable[str]) -> Iterator[str]:
        """Gives the files that looked like data then, and still have most of their lines."""
        found, _ = self.look_up(path for path in paths if path.lower().endswith(EXTENSIONS))
        for path, versions in found.items():
            with suppress(SourceError, GitError):
                if versions and not versions[0].has(now := read_bytes(path)):
                    was = versions[0].read()
                    lines = _sketch(path, was)
                    if is_data(decode(was)[0]) and len(lines & _sketch(path, now)) * 2 > len(lines):
                        yield path

    def deleted(self, places: list[str], present: list[str]) -> list[str]:
        """Gives the data files that are gone from these places, unless one `present` was that."""
        gone = dict.fromkeys(self._gone_data(places))
        for versions in self.look_up(present)[0].values() if gone else ():
            for version in versions:
                gone.pop(version.path, None)
        return list(gone)

    def _gone_data(self, places: list[str]) -> Iterator[str]:
        for place in map(os.path.realpath, places):
            with suppress(GitError):
                for each in self._gone_in(_root(place)):
                    with suppress(SourceError):
                        if relative_within(each.path, place) and is_data(decode(each.read())[0]):
                            yield each.path

    def _gone_in(self, root: str | None) -> list[Version]:
        """What one side of a merge had deleted is not deleted anew."""
        if root not in self._gone:
            first, *others = [each.gone([]) for each in self._in(root)] or [[]]
            names = {each.name for each in first}.intersection(
                *({each.name for each in side} for side in others)
            )
            self._gone[root] = [v for v in first if v.name in names and not is_model_file(v.path)]
        return self._gone[root]

    def _in(self, root: str | None) -> list[Snapshot]:
        if root is None:
            raise GitError("it is not in a git repository")
        if root not in self._snapshots:
            self._snapshots[root] = [Snapshot(root, commit) for commit in self._commits(root)]
        return self._snapshots[root]

    def _commits(self, root: str) -> list[str]:
        if not (commit := meant_commit(root, self.name)):
            return []
        commits = [fork_point(root, commit) if self._forked else commit]
        others = [*merged_commits(root), replayed_commit(root)] if self._merging else []
        if any(others) and commits[0] == commit_of(root, "HEAD"):
            commits += filter(None, others)
        return commits
