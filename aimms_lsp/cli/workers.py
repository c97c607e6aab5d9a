"""Worker processes share out numbered tasks, and never outlive the command.

The pools of the standard library wait for running tasks when they are interrupted, and leave
their workers behind when they are killed. These can be ended at any moment, so no task may write.
"""

from __future__ import annotations

import signal
from collections.abc import Callable, Generator
from contextlib import suppress
from multiprocessing import Pipe, Process
from multiprocessing.connection import wait
from typing import Any, TypeVar

T = TypeVar("T")


def _serve(task: Callable[[int], object], pipe: Any, other_end: Any) -> None:
    # A forked worker has both ends. With one alone, it notices when the command has gone.
    other_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(EOFError, OSError, MemoryError):
        while True:
            pipe.send(task(pipe.recv()))


def in_workers(task: Callable[[int], T], count: int, workers: int) -> Generator[T, None, None]:
    """Gives `task(0)` to `task(count - 1)` in order. It raises OSError if a worker fails."""
    processes = []
    waiting, running, done = iter(range(count)), dict[Any, int](), dict[int, T]()

    def occupy(pipe: Any) -> None:
        if (number := next(waiting, None)) is not None:
            pipe.send(number)
            running[pipe] = number

    try:
        for _ in range(workers):
            ours, theirs = Pipe()
            process = Process(target=_serve, args=(task, theirs, ours), daemon=True)
            process.start()
            processes.append(process)
            theirs.close()
            occupy(ours)
        for number in range(count):
            while number not in done:
                ready: list[Any] = wait(list(running))
                for pipe in ready:
                    done[running.pop(pipe)] = pipe.recv()
                    occupy(pipe)
            yield done.pop(number)
    except EOFError as error:
        raise OSError("a worker has died") from error
    finally:
        for process in processes:
            process.kill()
        for process in processes:
            process.join()
