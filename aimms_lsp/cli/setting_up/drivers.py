"""The clone's own configuration says how git starts our diff and merge drivers."""

from __future__ import annotations

import os
from collections.abc import Iterator

from aimms_lsp.cli.setting_up.own_files import RUN_MODULE, EditedFile, program
from aimms_lsp.history.merging.driver_line import merge_driver_line
from aimms_lsp.workspace.repository import common_folder, git_settings

# If the program has gone, this gives the plain diff.
_DIFF = (
    'show() { aimms-lsp diff --git-driver -- "$@" ||'
    ' git --no-pager diff --no-index --no-ext-diff -- "$2" "$5" || true; }; show'
)


def configure_drivers(root: str) -> Iterator[str]:
    settings = git_settings(root)
    file = EditedFile(os.path.join(common_folder(root), "config"))
    ours = program()
    # Git fills in what follows a % in a merge driver.
    for kind, key, command in (
        ("diff", "command", _DIFF.replace("aimms-lsp ", ours)),
        ("merge", "driver", merge_driver_line(ours.rstrip().replace("%", "%%"))),
    ):
        present = settings.get(f"{kind}.aimms.{key}")
        if present == command:
            continue
        if present and RUN_MODULE not in present:
            yield f"Kept your own {kind}.aimms.{key}."
            continue
        if present and (old := _line(key, present)) in file.text:
            file.save(file.text.replace(old, _line(key, command)))
        else:
            file.append(f'[{kind} "aimms"]\n{_line(key, command)}')
        yield f"Set the {kind} driver in {file.name}."


def _line(key: str, value: str) -> str:
    escaped = value.replace("\\", "\\\\").replace('"', '\\"')
    return f'\t{key} = "{escaped}"\n'
