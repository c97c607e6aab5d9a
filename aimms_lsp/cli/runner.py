"""Jobs are run on all cores where that pays, and their results are given in order."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from functools import partial
from itertools import accumulate
from typing import TypeVar

from aimms_lsp.cli.console import NO_MEMORY
from aimms_lsp.cli.jobs import Job, Plan, Rewrite
from aimms_lsp.cli.progress import Progress
from aimms_lsp.source.encoding import SourceError
from aimms_lsp.source.files import replace_file
from aimms_lsp.workspace.git import GitError

T = TypeVar("T")

# In bytes of table that take as long: the fixed cost of a file, and that of starting workers.
_FILE_COST = 30_000
_POOL_COST = 4_000_000 if sys.platform == "linux" else 20_000_000


def _attempt(work: Callable[[Job], T], job: Job) -> T | SourceError:
    try:
        return work(job)
    except SourceError as error:
        return error
    except GitError as error:
        return SourceError(str(error))
    except MemoryError:
        return SourceError(NO_MEMORY)
    except Exception as error:
        return SourceError(
            f"{type(error).__name__}: {error}. This is a bug in aimms-lsp; please report it"
        )


def _attempt_in_worker(work: Callable[[Job], T], jobs: list[Job], at: int) -> T | SourceError:
    return _attempt(work, jobs[at])


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _outcomes(
    work: Callable[[Job], T], jobs: list[Job], sizes: list[int]
) -> Generator[T | SourceError, None, None]:
    shareable = sum(sizes) - max(sizes, default=0) + _FILE_COST * len(jobs)
    workers = min(_cores(), len(jobs), 32)
    done = 0
    if workers > 1 and shareable >= _POOL_COST:
        from aimms_lsp.cli.workers import in_workers

        shared = in_workers(partial(_attempt_in_worker, work, jobs), len(jobs), workers)
        # Some sandboxes allow no workers. What they have not done is done here.
        with suppress(OSError), closing(shared):
            for outcome in shared:
                done += 1
                yield outcome
    yield from map(partial(_attempt, work), jobs[done:])


def _written(outcome: tuple[T, Rewrite | None], job: Job) -> T:
    result, rewrite = outcome
    if rewrite:
        replace_file(job.path, *rewrite)
    return result


def run_rewrites(
    plan: Plan, work: Callable[[Job], tuple[T, Rewrite | None]], jobs: list[Job]
) -> list[tuple[Job, T]]:
    """A job that fails is reported, and does not stop the others. Only this process writes."""
    sizes = [job.size for job in jobs]
    ends = [*accumulate(sizes), sum(sizes)]
    outcomes: list[T | SourceError] = []
    with Progress(sum(sizes)) as progress, closing(_outcomes(work, jobs, sizes)) as coming:
        progress.reach(0, ends[0])
        for at, outcome in enumerate(coming):
            if isinstance(outcome, SourceError):
                outcomes.append(outcome)
            else:
                outcomes.append(_attempt(partial(_written, outcome), jobs[at]))
            progress.reach(ends[at], ends[at + 1])
    results = []
    for job, result in zip(jobs, outcomes, strict=True):
        if isinstance(result, SourceError):
            plan.fail(job.path, str(result))
        else:
            results.append((job, result))
    return results


def _without_rewrite(work: Callable[[Job], T], job: Job) -> tuple[T, None]:
    return work(job), None


def run_jobs(plan: Plan, work: Callable[[Job], T]) -> list[tuple[Job, T]]:
    """As `run_rewrites`, for work that changes no file."""
    return run_rewrites(plan, partial(_without_rewrite, work), plan.jobs)
