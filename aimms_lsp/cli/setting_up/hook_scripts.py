"""Each of three hooks of git gets one line that runs `check`."""

from __future__ import annotations

import os
from collections.abc import Iterator

from aimms_lsp.cli.setting_up.own_files import RUN_MODULE, EditedFile, program, python
from aimms_lsp.cli.setting_up.pre_commit_config import is_its_script, use_pre_commit
from aimms_lsp.source.paths import relative_within
from aimms_lsp.source.patterns import lazy
from aimms_lsp.workspace.config import ConfigError
from aimms_lsp.workspace.repository import common_folder, configured_path, git_settings

_SHELL = lazy(r"#!.*\b(?:ba|da|z|k)?sh\b")
_GONE = "Nothing was checked: aimms-lsp has moved. Run aimms-lsp init again."


def install_hooks(root: str) -> Iterator[str]:
    """Gives what it did. A hook that cannot be added raises `ConfigError`, after the others."""
    own = common_folder(root)
    named = git_settings(root).get("core.hookspath")
    folder = os.path.normpath(configured_path(root, named) if named else os.path.join(own, "hooks"))
    if named and not (relative_within(folder, root) or relative_within(folder, own)):
        raise ConfigError(
            f"core.hooksPath is {named}, which other repositories may share: no hook was added"
        )
    has_script = RUN_MODULE in _script(folder, "pre-commit").text
    # Were pre-commit to run the last two, it would run the user's other hooks at them too.
    hooks = ["pre-commit", "pre-merge-commit", "prepare-commit-msg"]
    if not (named or has_script) and (said := use_pre_commit(root, folder)) is not None:
        yield from said
        hooks.remove("pre-commit")
    problems = []
    for hook in hooks:
        try:
            yield from _add_line(folder, hook)
        except ConfigError as error:
            problems.append(str(error))
    if problems:
        raise ConfigError("; ".join(problems))


def _script(folder: str, hook: str) -> EditedFile:
    """Where pre-commit has the hook, it runs the script with the ending `.legacy` first."""
    file = EditedFile(os.path.join(folder, hook))
    return EditedFile(file.path + ".legacy") if is_its_script(file.text) else file


def _add_line(folder: str, hook: str) -> Iterator[str]:
    call = f"check --git-hook {hook} --only-new"
    line = f"if test -f {python()}; then {program()}{call} || exit; "
    line += f"else echo '{_GONE}' >&2; fi"
    file = _script(folder, hook)
    first, *others = (file.text or "#!/bin/sh\n").split("\n")
    ours = next((at for at, each in enumerate(others) if RUN_MODULE in each), None)
    if ours is not None:
        # The user may have added options. Only a line for another Python is replaced.
        if program() in others[ours]:
            return
        others[ours] = line
    elif "--git-hook" in file.text:
        return
    elif _SHELL.match(first) and file.is_text:
        others.insert(0, line)
    else:
        raise ConfigError(
            f"{file.name} is no shell script, and is left as it is: have it run aimms-lsp {call}"
        )
    if file.text and not os.access(file.path, os.X_OK):
        raise ConfigError(f"{file.name} is switched off: make it executable, or remove it")
    file.save("\n".join([first, *others]), mode=0o777)
    yield f"Added the check to the hook {file.name}."
