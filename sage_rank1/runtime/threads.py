"""Run step-wise jobs on several threads, so that an interrupt still stops them."""

from __future__ import annotations

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from .progress import Progress

T = TypeVar("T")

# A job yields after each short step, and returns its result.
Job = Generator[None, None, T]


def finish(job: Job[T]) -> T:
    """Run one job to its end."""
    return run_jobs([job], 1, "computing")[0]


def run_jobs(jobs: Sequence[Job[T]], threads: int, label: str, steps: int | None = None) -> list[T]:
    """Return the results of ``jobs``, which take ``steps`` steps in all."""
    with Progress(label, steps) as progress:
        if threads > 1 and len(jobs) > 1:
            return _run_in_pool(jobs, threads, progress)
        results = []
        for job in jobs:
            try:
                while True:
                    next(job)
                    progress.advance()
            except StopIteration as end:
                results.append(end.value)
        return results


def _run_in_pool(jobs: Sequence[Job[T]], threads: int, progress: Progress) -> list[T]:
    cancelled = threading.Event()
    taken = [0] * len(jobs)

    def drive(index: int) -> Any:
        try:
            while not cancelled.is_set():
                next(jobs[index])
                taken[index] += 1
        except StopIteration as end:
            return end.value

    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = [pool.submit(drive, index) for index in range(len(jobs))]
            shown, pending = 0, set(futures)
            while pending:
                done, pending = wait(pending, 0.1, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                total = sum(taken)
                progress.advance(total - shown)
                shown = total
            return [future.result() for future in futures]
        finally:
            cancelled.set()
