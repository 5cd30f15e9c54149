"""The three places where a survey's function can run. Each yields batches of outcomes, an empty one while it waits."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor
from concurrent.futures import wait as wait_for_futures
from contextlib import suppress
from functools import partial
from multiprocessing.connection import wait
from typing import Any
from uuid import uuid4

from ..runtime.limits import thread_count
from ..runtime.processes import Child
from ..runtime.threads import has_pari
from .evaluation import DIED, Task, evaluate, evaluate_packed, receive, start_worker
from .packing import Function, pack
from .store import Outcome

Batches = Generator[dict[str, Outcome], None, None]
Runner = Callable[[Mapping[str, Task]], Batches]

# An executor that we did not make may have a cluster behind it.
FOREIGN_WINDOW = 1000


def in_processes(function: Function, helpers: Sequence[object], tasks: Mapping[str, Task]) -> Batches:
    """Run in a process for each core. Each has one input at a time, so a death is held against the right one."""
    waiting = deque(tasks)
    workers: dict[Child, bytes] = {}
    busy: dict[Child, str] = {}

    def hand_out() -> None:
        while waiting and len(busy) < thread_count():
            if len(workers) == len(busy):
                workers.update([start_worker(function, helpers)])
            worker = next(worker for worker in workers if worker not in busy)
            busy[worker] = waiting.popleft()
            with suppress(ConnectionError):  # its death is noticed below
                worker.connection.send((workers[worker], tasks[busy[worker]]))

    try:
        hand_out()
        while busy:
            ready, batch = wait([worker.connection for worker in busy], 0.1), {}
            for worker in [worker for worker in busy if worker.connection in ready]:
                batch[busy.pop(worker)] = outcome = receive(worker)
                if outcome is DIED:
                    worker.end()
                    del workers[worker]
            hand_out()
            yield batch
    finally:
        for worker in workers:
            worker.end()


def in_this_thread(function: Function, tasks: Mapping[str, Task]) -> Batches:
    """Run here, which shares the caller's variables as threads would. Sage is not safe on the threads themselves."""
    for key, task in tasks.items():
        yield {key: evaluate(function, task)}


def on_executor(
    executor: Executor, function: Function, helpers: Sequence[object], tasks: Mapping[str, Task]
) -> Batches:
    """Run on the user's executor. A failure of the executor itself is raised, and not held against any input."""
    waiting, packed = deque(tasks), pack(function, helpers)
    running: dict[Future[Outcome], str] = {}
    try:
        while waiting or running:
            while waiting and len(running) < FOREIGN_WINDOW:
                key = waiting.popleft()
                running[executor.submit(evaluate_packed, packed, tasks[key], uuid4().hex)] = key
            done, _ = wait_for_futures(running, 0.1, FIRST_COMPLETED)
            yield {running.pop(f): f.result() for f in done if not f.cancelled() and f.exception() is None}
            for future in done & running.keys():
                if type(future.exception()).__name__ != "KilledWorker":  # Dask has tried it on several workers
                    future.result()
                yield {running.pop(future): DIED}
    finally:
        for future in running:
            future.cancel()


def checked_executor(given: object) -> Executor | None:
    """Return the executor that the user means."""
    executor: Any = given.get_executor() if hasattr(given, "get_executor") else given
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"the executor must be one of concurrent.futures or a Dask client, not {executor!r}")
    return executor


def runners(executor: Executor | None, function: Function, helpers: Sequence[object]) -> tuple[Runner, Runner]:
    """Return how to run the survey, and how to repeat some of it without a trace in this process."""
    apart = partial(in_processes, function, helpers)
    if executor is None or isinstance(executor, ThreadPoolExecutor):
        return partial(in_this_thread, function) if executor is not None and has_pari() else apart, apart
    foreign = partial(on_executor, executor, function, helpers)
    return foreign, foreign
