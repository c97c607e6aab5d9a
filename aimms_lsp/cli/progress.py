"""A terminal shows how far a command has come, once it has taken a while."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from typing import Any

from aimms_lsp.syntax.parser import CHUNK_SIZE

_DELAY = 1.0
_INTERVAL = 0.2
_CLOCK = "working: {elapsed}"

_shown: list[Progress] = []


class Progress:
    """This shows a clock until some of the `total` bytes are done, and then a bar.

    A thread of its own draws it, so the work need not pause. Nothing else should print meanwhile.
    """

    def __init__(self, total: int = 0) -> None:
        self._total, self._done, self._limit = total, 0, 0
        self._painter: Any = None

    def __enter__(self) -> Progress:
        _shown.append(self)
        if sys.stderr.isatty():
            from threading import Event, Thread

            self._due, self._ended = time.monotonic() + _DELAY, Event()
            painter = Thread(target=self._paint, daemon=True)
            # Without the memory for a thread, the work may still succeed.
            with suppress(RuntimeError):
                painter.start()
                self._painter = painter
        return self

    def __exit__(self, *_: object) -> None:
        _shown.pop()
        if self._painter:
            self._ended.set()
            self._painter.join()

    def advance(self, amount: int) -> None:
        self._done = min(self._done + amount, self._limit)

    def reach(self, done: int, limit: int) -> None:
        """`limit` is where the file ends that is now being worked on."""
        self._done, self._limit = done, limit

    def _paint(self) -> None:
        if self._ended.wait(_DELAY) and time.monotonic() < self._due:
            return
        with suppress(MemoryError, ImportError, OSError):
            from tqdm import tqdm

            tqdm.monitor_interval = 0
            # A terminal that tells no size would get no bar.
            columns, rows = os.get_terminal_size(sys.stderr.fileno())
            with tqdm(
                total=self._total,
                unit="B",
                unit_scale=True,
                leave=False,
                bar_format=_CLOCK,
                ncols=(columns or 80) - 1,
                nrows=rows or 24,
            ) as bar:
                has_ended = False
                while not has_ended:
                    has_ended = self._ended.wait(_INTERVAL)
                    bar.n, bar.bar_format = self._done, None if self._done else _CLOCK
                    bar.refresh()


def note_progress() -> None:
    """Within a file, a piece of work is about one chunk."""
    for progress in _shown:
        progress.advance(CHUNK_SIZE)
