"""Files are read within the size limit, and written without ever leaving half of one."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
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


@contextmanager
def _draft(target: str, data: bytes, mode: int) -> Iterator[str]:
    """Gives the path of a new file beside the target, with all of the data on disk."""
    draft = os.path.join(os.path.dirname(target), f".aimms-lsp-{os.urandom(6).hex()}.tmp")
    existed = os.path.exists(target)
    try:
        with open(draft, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        if os.path.exists(target) or not existed:  # else it is the only copy
            with suppress(OSError):
                os.unlink(draft)


def create_file(path: str, data: bytes, mode: int = 0o666) -> None:
    """The file appears whole or not at all."""
    target = os.path.realpath(path)
    try:
        with _draft(target, data, mode) as draft:
            if os.path.exists(target):
                raise SourceError("has been made meanwhile; nothing was written")
            os.rename(draft, target)
    except OSError as error:
        raise SourceError(f"cannot be written: {error.strerror or error}") from error


def replace_file(path: str, old: bytes, new: bytes) -> None:
    """Atomically replaces the file behind any symbolic link, provided that it still holds `old`."""
    target = os.path.realpath(path)
    try:
        status = os.stat(target)
        if not stat.S_ISREG(status.st_mode):
            raise SourceError("is not a regular file; nothing was written")
        if not status.st_mode & stat.S_IWUSR or not os.access(target, os.W_OK):
            raise SourceError("is read-only; nothing was written")
        with _draft(target, new, 0o600) as draft:
            _copy_access(target, status, draft)
            if read_bytes(target) != old:
                raise SourceError("has changed since it was read; nothing was written")
            _take_place(draft, target)
    except OSError as error:
        reason = error.strerror or error
        raise SourceError(f"cannot be written: {reason}; it is left as it was") from error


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
