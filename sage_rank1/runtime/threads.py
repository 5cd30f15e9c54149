"""
Run jobs on several threads, so that an interrupt still stops them.

The pools of ``concurrent.futures`` refuse all work once the main thread has ended, so these are plain threads.
"""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from threading import Event, RLock, Thread
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from .progress import Progress

T = TypeVar("T")

# A job reports its finished work to a pulse every few milliseconds, and lets through whatever that raises.
Pulse = Callable[[int], None]
Job = Callable[[Pulse], T]

# Progress is shown in these units of work.
UNIT = 10**6

# BLAS has one setting for the whole process. So the first caller changes it, and the last to leave restores it.
_blas_lock, _blas_limit = RLock(), ExitStack()
_blas_callers: set[object] = set()
os.register_at_fork(before=_blas_lock.acquire, after_in_parent=_blas_lock.release, after_in_child=_blas_lock.release)


class _Cancelled(Exception):
    """Another job has failed, or the caller was interrupted."""


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS to one thread. Its threads spin while they wait, which makes a busy machine ten times slower."""
    caller = object()
    try:
        with _blas_lock:
            _blas_callers.add(caller)
            if len(_blas_callers) == 1:
                _blas_limit.enter_context(_libraries().limit(limits=1, user_api="blas"))
        yield
    finally:
        with _blas_lock:
            _blas_callers.discard(caller)
            if not _blas_callers:
                _blas_limit.close()


def run_jobs(jobs: Sequence[Job[T]], threads: int, label: str, work: int) -> list[T]:
    """Return the results of ``jobs``, which report about ``work`` in all."""
    with Progress(label, work // UNIT) as progress:
        if threads > 1 and len(jobs) > 1:
            return on_new_threads(jobs, threads, progress.advance)
        return [job(lambda amount: progress.advance(amount // UNIT)) for job in jobs]


def on_new_threads(jobs: Sequence[Job[T]], threads: int, advance: Callable[[int], None] | None = None) -> list[T]:
    """Return the results of ``jobs``. The calling thread only waits, and reports their work to ``advance``."""
    waiting, cancelled = deque(enumerate(jobs)), Event()
    results: dict[int, T] = {}
    errors: list[BaseException] = []
    reports: list[int] = []

    def pulse(amount: int) -> None:
        if cancelled.is_set():
            raise _Cancelled
        reports.append(amount // UNIT)

    def work() -> None:
        while not cancelled.is_set():
            try:
                place, job = waiting.popleft()
            except IndexError:
                return
            try:
                results[place] = job(pulse)
            except BaseException as error:
                errors.append(error)
                cancelled.set()

    started: list[Thread] = []
    try:
        with suppress(RuntimeError):  # the system, or an interpreter that is ending, may have no thread to give
            for thread in [Thread(target=work) for _ in jobs[:threads]]:
                thread.start()
                started.append(thread)
        if not started:
            work()
        for thread in started:
            while thread.is_alive():
                thread.join(0.1)
                if advance is not None:
                    advance(sum([reports.pop() for _ in range(len(reports))]))
    finally:
        cancelled.set()
        for thread in started:
            thread.join()
    if errors:
        raise errors[0]
    return [results[place] for place in range(len(jobs))]
