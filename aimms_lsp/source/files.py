"""Reading files within the size limit, and replacing them without ever leaving half of one."""

from __future__ import annotations

import os
import stat
import sys
from contextlib import suppress
from typing import BinaryIO

from aimms_lsp.source.encoding import SourceError

MAX_FILE_SIZE = 512 * 1024 * 1024
_TOO_LARGE = f"is larger than the limit of {MAX_FILE_SIZE // 2**20} MB"


def read_stream(stream: BinaryIO) -> bytes:
    data = bytearray()
    while piece := stream.read(2**20):
        data += piece
        if len(data) > MAX_FILE_SIZE:
            raise SourceError(_TOO_LARGE)
    return bytes(data)


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            status = os.fstat(file.fileno())
            if status.st_size > MAX_FILE_SIZE:
                raise SourceError(_TOO_LARGE)
            return file.read() if stat.S_ISREG(status.st_mode) else read_stream(file)
    except OSError as error:
        raise SourceError(f"cannot be read: {error.strerror or error}") from error


def stamp(path: str) -> tuple[int, int] | None:
    """Changes whenever the file does; None while there is none."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


def replace_file(path: str, old: bytes, new: bytes) -> None:
    """Atomically replaces the file behind any symbolic link, provided that it still holds `old`."""
    import tempfile

    target = os.path.realpath(path)
    temporary = None
    try:
        status = os.stat(target)
        if not stat.S_ISREG(status.st_mode):
            raise SourceError("is not a regular file; nothing was written")
        if not status.st_mode & stat.S_IWUSR or not os.access(target, os.W_OK):
            raise SourceError("is read-only; nothing was written")
        handle, temporary = tempfile.mkstemp(".tmp", ".aimms-lsp-", os.path.dirname(target))
        with open(handle, "wb") as file:
            file.write(new)
            file.flush()
            os.fsync(file.fileno())
        _copy_access(target, status, temporary)
        if read_bytes(target) != old:
            raise SourceError("has changed since it was read; nothing was written")
        _take_place(temporary, target)
        temporary = None
    except OSError as error:
        reason = error.strerror or error
        raise SourceError(f"cannot be written: {reason}; it is left as it was") from error
    finally:
        if temporary and os.path.exists(target):  # else it is the only copy
            with suppress(OSError):
                os.unlink(temporary)


def _copy_access(source: str, status: os.stat_result, copy: str) -> None:
    if sys.platform != "win32":
        with suppress(PermissionError):
            os.chown(copy, status.st_uid, status.st_gid)
    os.chmod(copy, stat.S_IMODE(status.st_mode))
    if sys.platform == "linux":
        with suppress(OSError):
            for name in os.listxattr(source):  # the access list is one of them
                with suppress(OSError):
                    os.setxattr(copy, name, os.getxattr(source, name))


def _take_place(new: str, old: str) -> None:
    if sys.platform == "win32":
        import ctypes

        # Unlike a rename, this keeps the access list and attributes. Not every share has it.
        if ctypes.windll.kernel32.ReplaceFileW(old, new, None, 0, None, None):
            return
    os.replace(new, old)


def names_in(folder: str) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except (OSError, ValueError):
        return []


def files_in(folder: str, extension: str) -> list[str]:
    paths = (os.path.join(folder, n) for n in names_in(folder) if n.lower().endswith(extension))
    return [path for path in paths if os.path.isfile(path)]
