"""This module reads paths as Windows users write them."""

from __future__ import annotations

import os
from collections.abc import Iterator


def expand_wildcards(path: str) -> list[str]:
    """No shell on Windows does this. Only `*` and `?` are wild: brackets are legal in names."""
    if os.name != "nt" or not ("*" in path or "?" in path):
        return [path]
    from glob import glob

    return sorted(glob(path.replace("[", "[[]"), recursive=True)) or [path]


def relative_within(path: str, folder: str) -> str | None:
    """The path from `folder`, with forward slashes, if it lies in there."""
    try:
        relative = os.path.relpath(path, folder).replace(os.sep, "/")
    except ValueError:  # on another drive
        return None
    return None if relative.partition("/")[0] == ".." else relative


def ancestors(folder: str) -> Iterator[str]:
    """Gives a folder and those above it, the nearest first."""
    yield folder
    while (parent := os.path.dirname(folder)) != folder:
        yield (folder := parent)


def from_here(path: str) -> str:
    """Gives the path from the working folder, unless it is on another drive."""
    try:
        return os.path.relpath(path)
    except ValueError:
        return path
