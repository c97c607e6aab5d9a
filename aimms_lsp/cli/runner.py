"""Runs jobs, on all cores where that pays, and gives their results in order."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from typing import Any, TypeVar

from aimms_lsp.cli.jobs import Job, Plan
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.syntax.parser import CHUNK_SIZE

T = TypeVar("T")

# In bytes of table that take as long: the fixed cost of a file, and that of starting workers.
_FILE_COST = 30_000
_POOL_COST = 4_000_000 if sys.platform == "linux" else 20_000_000
_PROGRESS_DELAY = 1.0

_worker_jobs: list[Job] = []
_shown: list[Progress] = []


class Progress:
    """A bar on a terminal, once the run has taken a while."""

    def __init__(self, total: int) -> None:
        self._total, self._done, self._limit = total, 0, 0
        self._due = time.monotonic() + _PROGRESS_DELAY if sys.stderr.isatty() else None
        self._bar: Any = None

    def advance(self, amount: int) -> None:
        self._done = done = min(self._done + amount, self._limit)
        self._show(done)

    def reach(self, done: int, limit: int) -> None:
        """`limit` is where the file ends that is now being worked on."""
        self._done, self._limit = done, limit
        self._show(done)

    def _show(self, done: int) -> None:
        if self._bar is None and self._due and time.monotonic() > self._due:
            from tqdm import tqdm

            self._bar = tqdm(
                total=self._total, initial=done, unit="B", unit_scale=True, leave=False
            )
        if self._bar is not None:
            self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def note_progress() -> None:
    """Within a file, a piece of work is about one chunk."""
    for progress in _shown:
        progress.advance(CHUNK_SIZE)


def _attempt(work: Callable[[Job], T], job: Job) -> T | SourceError:
    try:
        return work(job)
    except SourceError as error:
        return error
    except MemoryError:
        return SourceError("needs more memory than there is")
    except Exception as error:
        return SourceError(
            f"{type(error).__name__}: {error}. This is a bug in aimms-lsp; please report it"
        )


def _start_worker(jobs: list[Job]) -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _worker_jobs[:] = jobs
    _shown.clear()


def _attempt_in_worker(work: Callable[[Job], T], index: int) -> T | SourceError:
    return _attempt(work, _worker_jobs[index])


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _outcomes(
    work: Callable[[Job], T], jobs: list[Job], sizes: list[int]
) -> Iterator[T | SourceError]:
    shareable = sum(sizes) - max(sizes, default=0) + _FILE_COST * len(jobs)
    workers = min(_cores(), len(jobs), 32)
    if workers < 2 or shareable < _POOL_COST:
        yield from map(partial(_attempt, work), jobs)
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    done = 0
    try:
        pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(jobs,))
        try:
            batch = min(max(len(jobs) // (workers * 16), 1), 32)
            for outcome in pool.map(
                partial(_attempt_in_worker, work), range(len(jobs)), chunksize=batch
            ):
                done += 1
                yield outcome
        finally:
            pool.shutdown(cancel_futures=True)
    except (BrokenExecutor, NotImplementedError, OSError):
        # Some sandboxes allow no workers.
        yield from map(partial(_attempt, work), jobs[done:])


def run_jobs(plan: Plan, work: Callable[[Job], T]) -> list[tuple[Job, T]]:
    """A job that fails is reported, and does not stop the others."""
    sizes = [job.size for job in plan.jobs]
    progress, ends = Progress(sum(sizes)), [*accumulate(sizes), sum(sizes)]
    _shown[:] = [progress]
    outcomes = []
    try:
        progress.reach(0, ends[0])
        for at, outcome in enumerate(_outcomes(work, plan.jobs, sizes)):
            outcomes.append(outcome)
            progress.reach(ends[at], ends[at + 1])
    finally:
        _shown.pop().close()
    results = []
    for job, outcome in zip(plan.jobs, outcomes, strict=True):
        if isinstance(outcome, SourceError):
            plan.fail(job.path, str(outcome))
        else:
            results.append((job, outcome))
    return results
