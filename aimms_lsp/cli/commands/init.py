"""Set up this repository: git's diff and merge drivers, and the hooks."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from aimms_lsp.cli.console import EXIT_FAILURE, complain, harmless
from aimms_lsp.source.paths import relative_within
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.discovery import Discovery
from aimms_lsp.workspace.repository import git_folder, repository_root
from aimms_lsp.workspace.settings import Resolver, is_model_file


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--git", action="store_true", help="only the diff and merge drivers")
    add("--pre-commit", action="store_true", help="only the hooks")


def run(options: Namespace) -> int:
    from aimms_lsp.cli.setting_up.hook_scripts import install_hooks

    root = repository_root(os.path.realpath("."))
    if not root or not os.path.isfile(os.path.join(git_folder(root), "HEAD")):
        raise ConfigError("this is not in a git repository: run git init first")
    steps = []
    if options.git or not options.pre_commit:
        steps.append(_set_up_drivers(root))
    if options.pre_commit or not options.git:
        steps.append(install_hooks(root))
    status, said = 0, []
    for step in steps:
        try:
            for line in step:
                said.append(line)
                print(harmless(line), flush=True)
        except ConfigError as error:
            complain(f"error: {error}")
            status = EXIT_FAILURE
    if not (said or status):
        print("All is set up already; nothing was changed.")
    return status


def _set_up_drivers(root: str) -> Iterator[str]:
    from aimms_lsp.cli.setting_up.attributes import name_drivers
    from aimms_lsp.cli.setting_up.drivers import configure_drivers

    discovery = Discovery(Resolver(), force_exclude=True, only_data=True)
    # A model gets git's own diff and merge, and a submodule has attributes of its own.
    found = (p for p in discovery.files([root]) if not is_model_file(p))
    names = [relative_within(p, root) or "" for p in found if repository_root(p) == root]
    for path, problem in discovery.problems:
        complain(f"warning: {path}: {problem}")
    yield from configure_drivers(root)
    if names:
        yield from name_drivers(root, names)
    else:
        yield "Found no data file to name in .gitattributes. Run init again when there is one."
