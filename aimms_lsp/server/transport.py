"""This carries messages on standard input and output."""

import asyncio
import json
import os
import re
import sys
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import suppress

from pygls.io_ import StdoutWriter

_CONTENT_LENGTH = re.compile(rb"(?i)content-length: *(\d{1,12})")
_MAX_HEADERS = 64 * 1024

# Each is a JSON value, or the error that reading one gave.
MessageBatch = list[object]


class Output(StdoutWriter):
    """This writes messages to standard output."""

    def close(self) -> None:
        """Standard output stays open, for the interpreter to flush."""


def _take_whole_messages(buffer: bytearray) -> Iterator[object]:
    while (end := buffer.find(b"\r\n\r\n", 0, _MAX_HEADERS)) >= 0:
        length = _CONTENT_LENGTH.search(buffer, 0, end)
        stop = end + 4 + (int(length[1]) if length else 0)
        if stop > len(buffer):
            return
        body = buffer[end + 4 : stop]
        del buffer[:stop]
        try:
            yield json.loads(body)
        except (ValueError, RecursionError) as error:
            yield error
    if len(buffer) > _MAX_HEADERS:
        raise OSError("the input is not LSP")


def _pump(loop: asyncio.AbstractEventLoop, queue: "asyncio.Queue[MessageBatch | None]") -> None:
    buffer = bytearray()
    with suppress(RuntimeError):  # the loop has closed
        with suppress(OSError):
            while data := os.read(sys.stdin.fileno(), 2**20):
                buffer += data
                if batch := list(_take_whole_messages(buffer)):
                    loop.call_soon_threadsafe(queue.put_nowait, batch)
        loop.call_soon_threadsafe(queue.put_nowait, None)


async def batches() -> AsyncIterator[MessageBatch]:
    """All the messages that have come in, each time, until the input ends."""
    queue: asyncio.Queue[MessageBatch | None] = asyncio.Queue()
    threading.Thread(target=_pump, args=(asyncio.get_running_loop(), queue), daemon=True).start()
    while (batch := await queue.get()) is not None:
        while not queue.empty():
            if (more := queue.get_nowait()) is None:
                yield batch
                return
            batch += more
        yield batch
