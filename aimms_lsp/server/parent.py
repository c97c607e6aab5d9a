"""This notices that the editor has gone, where something else keeps our input open."""

import asyncio
import os
import sys

_POLL_SECONDS = 1.0

if sys.platform == "win32":

    def _is_alive(process: int) -> bool:
        """`os.kill` would end it."""
        import _winapi

        try:
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process)
        except (OSError, OverflowError):
            return False
        try:
            return _winapi.WaitForSingleObject(handle, 0) == _winapi.WAIT_TIMEOUT
        finally:
            _winapi.CloseHandle(handle)

else:

    def _is_alive(process: int) -> bool:
        try:
            os.kill(process, 0)
        except PermissionError:
            return True
        except (OSError, OverflowError):
            return False
        return True


def can_watch(process: int) -> bool:
    """From inside a container the editor cannot be seen, though it runs."""
    return process > 0 and _is_alive(process)


async def until_gone(process: int) -> None:
    while _is_alive(process):
        await asyncio.sleep(_POLL_SECONDS)
