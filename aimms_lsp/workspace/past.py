"""A file is analysed as it was at a commit: with the model and the other files of that time."""

from __future__ import annotations

import os
from functools import cached_property, partial

from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.discovery import may_be_ours
from aimms_lsp.workspace.git import GitError
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.revision import Snapshot, Version
from aimms_lsp.workspace.settings import Overrides
from aimms_lsp.workspace.siblings import ProjectResolver


def is_part_of_model(path: str) -> bool:
    name = os.path.basename(path).lower()
    return name.endswith((".ams", ".aimms")) or name in ("project.xml", "options.txt")


def _text(version: Version | None) -> str:
    try:
        return decode(version.read())[0] if version else ""
    except (GitError, SourceError):
        return ""


class Past:
    """The past is today's folder, with the old text of each changed file standing in for it.

    Today's configuration holds there too, so that a new setting makes no old finding new.
    """

    def __init__(self, snapshot: Snapshot, overrides: Overrides) -> None:
        self.snapshot, self._overrides = snapshot, overrides

    @cached_property
    def _resolver(self) -> ProjectResolver:
        from aimms_lsp.model.project import Buffer

        resolver = ProjectResolver(self._overrides)
        for path, version in self.snapshot.changed().items():
            if may_be_ours(path) or is_part_of_model(path):
                resolver.buffers[path] = Buffer(self.snapshot.commit, partial(_text, version))
        return resolver

    def analysis(self, path: str, data: bytes) -> Analysis:
        """The path is real and absolute."""
        return read_source(data, self._resolver.settings(path)).analysis()
