"""This module follows a project's paths, which have backslashes and any letter case."""

from __future__ import annotations

import os

from aimms_lsp.source.files import names_in
from aimms_lsp.source.patterns import lazy

_ON_A_DRIVE = lazy(r"[A-Za-z]:[\\/]|[\\/]{2}[^\\/]")
_DEVICE = lazy(r"[\\/]{2}(?:\.|\?(?![\\/][A-Za-z]:))")


def is_on_a_drive(path: str) -> bool:
    """Whether it starts with a drive letter or a server's name."""
    return _ON_A_DRIVE.match(path) is not None


def joined(folder: str, path: str) -> str | None:
    """Without asking the disk. None for a device, and for a drive where there are none."""
    if _DEVICE.match(path) or "\0" in path or (is_on_a_drive(path) and os.name != "nt"):
        return None
    return os.path.normpath(os.path.join(folder, path.replace("\\", "/")))


def as_on_disk(folder: str, path: str) -> list[str]:
    """The names along a relative path, in the letter case that they have on the disk."""
    names: list[str] = []
    for name in filter(None, path.replace("\\", "/").split("/")):
        if name not in (present := names_in(os.path.join(folder, *names))):
            name = next((each for each in present if each.lower() == name.lower()), name)
        names.append(name)
    return names


def windows_path(folder: str, path: str) -> str:
    """Follows a path as Windows would. One that leads nowhere here gives no file."""
    whole = joined(folder, path)
    if whole is None:
        return ""
    if os.name == "nt" or os.path.exists(whole) or path.startswith("/"):
        return whole
    return os.path.normpath(os.path.join(folder, *as_on_disk(folder, path)))
