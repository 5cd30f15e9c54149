"""
Run jobs on several threads, so that an interrupt still stops them; and keep PARI to its own thread.

The pools of ``concurrent.futures`` refuse all work once the main thread has ended, so these are plain threads.
"""

from __future__ import annotations

import ctypes
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import cache, wraps
from threading import Event, Thread
from typing import TypeVar

from cypari2 import pari_instance
from threadpoolctl import ThreadpoolController

from .progress import Progress

T = TypeVar("T")

# A job reports its finished work to a pulse every few milliseconds, and lets through whatever that raises.
Pulse = Callable[[int], None]
Job = Callable[[Pulse], T]

# Progress is shown in these units of work.
UNIT = 10**6
FEW_ENTRIES = 8000


class _Cancelled(Exception):
    """Another job has failed, or the caller was interrupted."""


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def serial_blas(entries: int | None = None) -> Iterator[None]:
    """
    Keep BLAS to one thread. Its threads spin while they wait, which makes a busy machine ten times slower.

    Work on a matrix with few ``entries`` starts no threads, and takes less time than finding the library does.
    """
    # The setting is that of the whole process. If another thread changes it, the next fork crashes in Sage's BLAS.
    is_left_alone = (entries is not None and entries < FEW_ENTRIES) or not has_pari()
    with nullcontext() if is_left_alone else _libraries().limit(limits=1, user_api="blas"):
        yield


def run_jobs(jobs: Sequence[Job[T]], threads: int, label: str, work: int) -> list[T]:
    """Return the results of ``jobs``, which report about ``work`` in all."""
    done = 0

    def advance(amount: int) -> None:
        nonlocal done
        before, done = done, done + amount
        progress.advance(done // UNIT - before // UNIT)

    with Progress(label, work // UNIT) as progress:
        if threads > 1 and len(jobs) > 1:
            return on_new_threads(jobs, threads, advance)
        return [job(advance) for job in jobs]


def on_new_threads(jobs: Sequence[Job[T]], threads: int, advance: Callable[[int], None] | None = None) -> list[T]:
    """Return the results of ``jobs``. The calling thread only waits, and reports their work to ``advance``."""
    waiting, cancelled = deque(enumerate(jobs)), Event()
    results: dict[int, T] = {}
    errors: list[BaseException] = []
    reports: list[int] = []

    def pulse(amount: int) -> None:
        if cancelled.is_set():
            raise _Cancelled
        reports.append(amount)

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


# PARI keeps its stack with the thread that imported Sage. On any other thread, a call of it ends the process.


# Sage builds a cyclotomic field in each of these methods of a finite group.
CHARACTER_METHODS = ("irreducible_characters", "character_table", "trivial_character", "character")


@cache
def _library() -> ctypes.CDLL:
    return ctypes.CDLL(pari_instance.__file__)


def has_pari() -> bool:
    """Return whether PARI works on this thread."""
    try:
        # The loader resolves a thread-local symbol for the thread that asks.
        return bool(ctypes.c_void_p.in_dll(_library(), "pari_mainstack").value)
    except (OSError, ValueError):
        return threading.current_thread() is threading.main_thread()


def require_pari(what: str) -> None:
    """Refuse work that would crash on this thread."""
    if not has_pari():
        raise RuntimeError(
            f"{what} needs PARI, which works only on the thread that imported Sage; "
            "call it there, or use processes, as survey() does"
        )


def guard_characters(group: object) -> None:
    """On a thread without PARI, make the methods of Sage's group that would crash there raise an error instead."""
    for name in () if has_pari() else CHARACTER_METHODS:
        owner = next((kind for kind in type(group).__mro__ if name in vars(kind)), None)
        if owner is not None and not hasattr(vars(owner)[name], "is_guarded"):
            setattr(owner, name, _guarded(vars(owner)[name], name))


def _guarded(method: Callable[..., object], name: str) -> Callable[..., object]:
    """Return a method of Sage's that first checks that PARI works on this thread."""

    @wraps(method)
    def checked(group: object, *arguments: object, **named: object) -> object:
        require_pari(f"{name}()")
        return method.__get__(group, type(group))(*arguments, **named)

    vars(checked)["is_guarded"] = True
    return checked
