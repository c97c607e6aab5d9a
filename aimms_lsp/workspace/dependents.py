"""A change to a model, or to the list of a set, concerns the other files of its project."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable

from aimms_lsp.workspace.discovery import Discovery
from aimms_lsp.workspace.projects import project_root
from aimms_lsp.workspace.repository import repository_root
from aimms_lsp.workspace.settings import Resolver, is_model_file


def dependents_of(resolver: Resolver, changed: Iterable[str]) -> list[str]:
    """Gives the data files and models that depend on these files. All paths are absolute."""
    by_folder = defaultdict(list)
    for path in changed:
        folder = os.path.dirname(path)
        # Any project of the repository may use a library, or name a model in its configuration.
        is_shared = is_model_file(path) and repository_root(folder)
        by_folder[is_shared or project_root(resolver, folder)].append(path)
    found: dict[str, None] = {}
    for folder, causes in by_folder.items():
        for path in Discovery(resolver, force_exclude=True, only_data=True).files([folder]):
            if any(_depends(resolver, path, cause) for cause in causes):
                found[path] = None
    return list(found)


def _depends(resolver: Resolver, path: str, cause: str) -> bool:
    project = resolver.settings(path).project
    if is_model_file(cause):
        return bool(project and project.source_path(cause))
    return project is resolver.settings(cause).project
