"""`check --git-hook` checks what git is about to commit, which may not be what is on disk."""

from __future__ import annotations

import os
from argparse import Namespace

from aimms_lsp.cli.jobs import overrides_from
from aimms_lsp.workspace.commits import replayed_commit, squashed_commit
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.git import GitError
from aimms_lsp.workspace.past import is_part_of_model
from aimms_lsp.workspace.repository import repository_root
from aimms_lsp.workspace.revision import Version, staged_deletions, staged_versions
from aimms_lsp.workspace.settings import Resolver


def staged_files(options: Namespace) -> tuple[dict[str, Version], list[str]]:
    """Gives the files for this hook to look at, and the deleted ones. It sets the options."""
    if options.paths or options.stdin_filename or options.since is not None:
        raise ConfigError("--git-hook takes neither paths nor --since")
    options.since = "HEAD"
    options.quiet = options.only_data = options.force_exclude = True
    if "aimms-check" in os.environ.get("SKIP", "").replace(",", " ").split():
        return {}, []
    if not (root := repository_root(os.path.realpath("."))):
        raise ConfigError("--git-hook is for git to call, in a repository")
    try:
        # Git runs this one for every commit, but only a replayed commit has had no other hook.
        is_replay = replayed_commit(root) and not squashed_commit(root)
        if options.git_hook == "prepare-commit-msg" and not is_replay:
            return {}, []
        versions, gone = staged_versions(root), staged_deletions(root)
    except GitError as error:
        raise ConfigError(str(error)) from error
    resolver = Resolver(overrides_from(options))
    wanted = (v for v in versions if os.path.isfile(v.path) and _may_matter(resolver, v.path))
    return {os.path.relpath(version.path): version for version in wanted}, [
        *filter(may_be_ours, gone)
    ]


def _may_matter(resolver: Resolver, path: str) -> bool:
    return may_be_ours(path) or is_part_of_model(path) or resolver.settings(path).is_named
