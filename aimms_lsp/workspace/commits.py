"""Git tells which commits a name stands for, and which commits a new one is being made from."""

from __future__ import annotations

import os
from contextlib import suppress

from aimms_lsp.source.files import names_in
from aimms_lsp.source.paths import relative_within
from aimms_lsp.source.patterns import lazy
from aimms_lsp.workspace.git import GitError, run_git
from aimms_lsp.workspace.repository import common_folder, git_folder, repository_root, text_in

_OBJECT_ID = lazy(r"\b[0-9a-f]{40}(?:[0-9a-f]{24})?\b")


def commit_of(root: str, name: str) -> str | None:
    if not name.isprintable():
        return None
    asked = name if name.startswith(":/") else name + "^{commit}"
    answer = run_git(root, "cat-file", "--batch-check", stdin=os.fsencode(asked + "\n")).split()
    return answer[0].decode() if answer[1:2] == [b"commit"] and answer[-1].isdigit() else None


def meant_commit(root: str, name: str) -> str | None:
    """Gives None if there was no commit then, so that every file is new.

    Seen from outside a submodule, a name means the commit that the repository above records.
    """
    own = commit_of(root, name)
    above = repository_root(os.path.dirname(root))
    is_inside = relative_within(os.path.realpath("."), root) is not None
    if above and above != root and not (own and is_inside):
        path = relative_within(root, above) or ""
        with suppress(GitError):
            if _recorded(above, "HEAD", path):
                there = meant_commit(above, name)
                if not (recorded := there and _recorded(above, there, path)):
                    return None
                name, own = recorded, commit_of(root, recorded)
    if own or name == "HEAD":
        return own
    if os.path.isfile(os.path.join(common_folder(root), "shallow")):
        raise GitError(
            "git knows no such revision, but this clone is shallow: run git fetch --unshallow,"
            " or give actions/checkout fetch-depth: 0"
        )
    raise GitError("git knows no such revision")


def _recorded(root: str, commit: str, submodule: str) -> str | None:
    for entry in run_git(root, "ls-tree", "-rdz", "--full-tree", commit).split(b"\0"):
        about, _, name = entry.partition(b"\t")
        if about.startswith(b"160000") and os.fsdecode(name) == submodule:
            return about.split()[2].decode()
    return None


def fork_point(root: str, commit: str) -> str:
    """Gives the commit at which HEAD left the branch of another."""
    with suppress(GitError):
        return run_git(root, "merge-base", commit, "HEAD").decode().strip()
    return commit


def merged_commits(root: str) -> list[str]:
    """Gives the commits that are being merged into HEAD."""
    folder = git_folder(root)
    # A merge without conflicts tells its hook only through the environment.
    in_hook = " ".join(name[8:].lower() for name in os.environ if name.startswith("GITHEAD_"))
    names = _OBJECT_ID.findall(f"{text_in(folder, 'MERGE_HEAD')} {in_hook}")
    return [name for name in dict.fromkeys(names) if commit_of(root, name)]


def squashed_commit(root: str) -> str | None:
    """Gives the last of the commits that `git merge --squash` has taken in."""
    found = _OBJECT_ID.search(text_in(git_folder(root), "SQUASH_MSG"))
    return found[0] if found else None


def replayed_commit(root: str) -> str | None:
    """Gives the commit whose changes a rebase, a cherry-pick or a squash is making anew."""
    folder = git_folder(root)
    names = [squashed] if (squashed := squashed_commit(root)) else []
    # Where references are kept in a table, no file tells. Elsewhere, git need not be asked.
    if {"CHERRY_PICK_HEAD", "reftable"} & (present := set(names_in(folder))):
        names.append("CHERRY_PICK_HEAD")
    # REBASE_HEAD may outlast its rebase.
    if {"rebase-merge", "rebase-apply"} & present:
        names.append("REBASE_HEAD")
    return next(filter(None, (commit_of(root, name) for name in names)), None)
