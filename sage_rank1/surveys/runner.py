"""Run a survey."""

from __future__ import annotations

import multiprocessing
import os
import pickle
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from functools import lru_cache, partial
from typing import Any

import cloudpickle

from ..runtime.isolation import isolated
from ..runtime.limits import TooLargeError, option, options, require, thread_count
from ..runtime.progress import Progress, steps
from .fingerprints import function_key, input_key
from .results import Survey
from .store import Row, Store

# The pickle of a value, or the text of an error.
Outcome = tuple[bytes | None, str | None]

PROTOCOL = 4
# An executor that we did not make may have a cluster behind it.
FOREIGN_WINDOW = 1000

_inherited: Any = None


def _evaluate(function: Callable[[Any], Any], data: bytes) -> Outcome:
    try:
        return pickle.dumps(function(pickle.loads(data)), PROTOCOL), None
    except Exception as error:
        return None, f"{type(error).__name__}: {error}"
    except KeyboardInterrupt as error:
        if type(error).__name__ != "AlarmInterrupt":
            raise
        return None, "AlarmInterrupt: the function's alarm went off"


def _evaluate_inherited(data: bytes) -> Outcome:
    return _evaluate(_inherited, data)


@lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> Any:
    function, settings = cloudpickle.loads(packed)
    for name, value in settings.items():
        setattr(options, name, value)
    return function


def _evaluate_packed(packed: bytes, data: bytes) -> Outcome:
    return _evaluate(_unpacked(packed), data)


def _start_worker(function: Callable[[Any], Any], parent: int) -> None:
    global _inherited
    _inherited = function
    settings: Any = options
    settings.threads, settings.progress = 1, False
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()


class _Run:
    """Feeds the rows that are left to an executor, and records each outcome as it arrives."""

    def __init__(self, store: Store, rows: Iterable[Row], progress: Progress) -> None:
        self._store, self._progress = store, progress
        self._waiting = deque(rows)
        self._running: dict[Future[Outcome], Row] = {}

    def _record_finished(self) -> None:
        finished = [f for f in self._running if f.done() and not f.cancelled() and f.exception() is None]
        if finished:
            self._store.record([(*future.result(), self._running[future].key) for future in finished])
        for future in finished:
            del self._running[future]
        self._progress.advance(len(finished))

    def on(self, executor: Any, task: Callable[[bytes], Outcome], window: int) -> None:
        """Run to the end. A failure of the executor itself is raised, and not held against any input."""
        try:
            while self._waiting or self._running:
                while self._waiting and len(self._running) < window:
                    self._running[executor.submit(task, self._waiting[0].input)] = self._waiting[0]
                    self._waiting.popleft()
                done, _ = wait(self._running, 0.1, FIRST_COMPLETED)
                self._record_finished()
                for future in done & self._running.keys():
                    if type(future.exception()).__name__ == "KilledWorker":  # Dask has tried it on several workers
                        self._record_death(self._running.pop(future))
                    else:
                        future.result()
        finally:
            self._record_finished()

    def on_foreign(self, executor: Any, task: Callable[[bytes], Outcome]) -> None:
        """Run on the user's executor, and leave none of our work queued in it."""
        try:
            self.on(executor, task, FOREIGN_WINDOW)
        finally:
            for future in self._running:
                future.cancel()

    def _record_death(self, row: Row) -> None:
        self._store.record([(None, "the worker process died, perhaps for lack of memory", row.key)])
        self._progress.advance()

    def on_all_cores(self, function: Callable[[Any], Any]) -> None:
        """Run in forked workers, which need no import and take any function."""
        while self._waiting:
            workers = min(thread_count(), len(self._waiting))
            others = set(multiprocessing.active_children())
            context = multiprocessing.get_context("fork")
            with ProcessPoolExecutor(workers, context, _start_worker, (function, os.getpid())) as pool:
                try:
                    with warnings.catch_warnings():
                        warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
                        self.on(pool, _evaluate_inherited, 4 * workers)
                except BrokenProcessPool:
                    pass
                except BaseException:
                    for worker in set(multiprocessing.active_children()) - others:
                        worker.kill()
                    raise
            # If a worker died, one of these inputs did it; each gets a process of its own.
            for row in self._running.values():
                try:
                    self._store.record([(*isolated(partial(_evaluate, function, row.input), "survey", ""), row.key)])
                    self._progress.advance()
                except TooLargeError:
                    self._record_death(row)
            self._running.clear()


def survey(
    representations: Iterable[Any],
    function: Callable[[Any], Any],
    store: Any = None,
    executor: Any = None,
    name: str | None = None,
    retry: bool = False,
) -> Survey:
    """
    Apply ``function`` to each representation, and return the :class:`Survey` of the results.

    An input that fails is recorded, and the others go on.

    INPUT:

    - ``store`` -- an SQLite file, to which each result goes as it arrives. The same call later does only what is
      left, and the list may have grown. The file of another survey is refused.
    - ``executor`` -- any ``concurrent.futures`` executor, or a Dask client; by default, a process for each core
    - ``name`` -- identifies the survey in place of its function and inputs, so that both may change
    - ``retry`` -- whether to try again the inputs that failed

    EXAMPLES::

        sage: from sage_rank1 import *
        sage: quotients = circle_representations(3, 5, faithful=True, up_to_signs=True, trivial=False)
        sage: gammas = survey(quotients, lambda V: V.onshell().laurent(0)); gammas
        Survey with 29 results
        sage: gammas[CircleRep([1, 2, 3])]
        11/60
    """
    if not callable(function):
        raise TypeError(f"the function must take a representation, as lambda V: V.laurent(0) does, unlike {function!r}")
    executor = executor.get_executor() if hasattr(executor, "get_executor") else executor
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"the executor must be one of concurrent.futures or a Dask client, not {executor!r}")
    if hasattr(representations, "summands"):
        raise TypeError("a survey takes a list of representations, not a single one")
    with closing(Store(store)) as file:
        rows: dict[str, Row] = {}
        for item in steps(representations, "listing the inputs"):
            if not isinstance(item, Hashable):
                raise TypeError(f"each input must be a representation, or a tuple of such things, not {item!r}")
            key = input_key(item)
            rows[key] = Row(key, str(item), pickle.dumps(item, PROTOCOL))
            require(2000 * len(rows), f"a survey of over {len(rows)} inputs", "split it into several")
        title = getattr(function, "__name__", "survey") if name is None else str(name)
        file.begin(title, name is not None, function_key(function), rows)
        left = [
            row for key, row in file.rows().items() if key in rows and row.value is None and (retry or not row.error)
        ]
        with Progress("survey", len(left)) as progress:
            run = _Run(file, left, progress)
            if executor is None:
                run.on_all_cores(function)
            elif isinstance(executor, ThreadPoolExecutor):
                run.on_foreign(executor, partial(_evaluate, function))
            else:
                packed = cloudpickle.dumps((function, {name: option(name) for name in ("memory_limit", "proof_time")}))
                run.on_foreign(executor, partial(_evaluate_packed, packed))
        stored = file.rows()
    return Survey._from_rows({key: stored[key] for key in rows})
