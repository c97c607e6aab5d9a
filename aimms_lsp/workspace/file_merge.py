"""This merges three versions of a file: by entry if it is data, and else as git does."""

from __future__ import annotations

import os
import tempfile
from contextlib import suppress
from typing import NamedTuple

from aimms_lsp.history.merging.markers import MarkerStyle
from aimms_lsp.history.merging.three_way import Three
from aimms_lsp.history.merging.whole_file import UnparsedError, merge_texts
from aimms_lsp.source.encoding import UTF8, Encoding, SourceError
from aimms_lsp.source.files import read_bytes
from aimms_lsp.workspace.git import GitError, run_git
from aimms_lsp.workspace.reading import read_source
from aimms_lsp.workspace.recognition import is_data
from aimms_lsp.workspace.settings import Settings

_UTF8_WITH_MARK = Encoding(UTF8, b"\xef\xbb\xbf")


class MergedFile(NamedTuple):
    """This is the result of a merge. `note` says why a data file was merged by lines."""

    data: bytes
    conflicts: list[str]
    note: str = ""


def merge_versions(versions: Three[bytes], settings: Settings, style: MarkerStyle) -> MergedFile:
    """Raises `GitError` if git is needed and fails."""
    if not versions.is_disputed:
        return MergedFile(versions.changed, [])
    if settings.is_model:
        return merge_lines(versions, style)
    try:
        sources = Three(*(read_source(data, settings) for data in versions))
        texts = Three(*(source.text for source in sources))
        if not any(map(is_data, texts)):
            return merge_lines(versions, style)
        setup = settings.setup()
        merged = merge_texts(texts, setup.options, setup.model, style)
    except (SourceError, UnparsedError) as error:
        return merge_lines(versions, style)._replace(note=f"merged by lines, as git does: {error}")
    encodings = Three(*(source.encoding._replace(expected=None) for source in sources))
    for encoding in (encodings.changed, *encodings[1:]):
        with suppress(SourceError):
            return MergedFile(encoding.encode(merged.text), merged.conflicts)
    return MergedFile(_UTF8_WITH_MARK.encode(merged.text), merged.conflicts)


def merge_lines(versions: Three[bytes], style: MarkerStyle) -> MergedFile:
    """This is git's own merge."""
    with tempfile.TemporaryDirectory(prefix="aimms-lsp-") as folder:
        base, ours, theirs = paths = [os.path.join(folder, name) for name in Three._fields]
        for path, data in zip(paths, versions, strict=True):
            with open(path, "wb") as file:
                file.write(data)
        labels = "-L", style.ours, "-L", style.base, "-L", style.theirs
        try:
            run_git(".", "merge-file", f"--marker-size={style.size}", *labels, ours, base, theirs)
        except GitError:
            # It fails on a conflict too, but has then written the markers.
            if read_bytes(ours) == versions.ours:
                raise
            return MergedFile(read_bytes(ours), ["both sides have changed the same lines"])
        return MergedFile(read_bytes(ours), [])
