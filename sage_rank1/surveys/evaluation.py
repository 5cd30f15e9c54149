"""Apply a survey's function to one input, wherever that happens, so that nothing it does can end the survey."""

from __future__ import annotations

import ctypes
import random
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
from multiprocessing.connection import Connection
from time import perf_counter
from types import FunctionType
from typing import NamedTuple

import numpy as np
from cysignals.signals import AlarmInterrupt
from sage.libs.gap import util as gap_util
from sage.libs.pari import pari
from sage.misc.randstate import current_randstate
from sage.misc.randstate import seed as sage_seed

from ..runtime.processes import Child, flush_output, interfaces
from ..runtime.threads import has_pari
from .packing import Function, pack, unpacked
from .pickles import loaded, result_pickle
from .settings import IN_A_WORKER, keeping_options, set_options
from .store import Outcome, escaped

DIED = Outcome(None, "the worker process died, perhaps for lack of memory")
# SQLite holds no longer value.
LONGEST = 10**9 - 10**6

_thread = threading.local()


class Task(NamedTuple):
    """The pickle of an input, and the seed of the random numbers for it."""

    input: bytes
    seed: int


@cache
def _gap_library() -> ctypes.CDLL:
    return ctypes.CDLL(gap_util.__file__)


def _is_gap_running() -> bool:
    """Sage has no such test, but GAP's library fills in its constants as it starts."""
    try:
        return bool(ctypes.c_void_p.in_dll(_gap_library(), "GAP_True").value)
    except (OSError, ValueError):
        return True


@contextmanager
def _seeded(seed: int, function: Function) -> Iterator[None]:
    """Give each input random numbers of its own, whichever worker takes it."""
    python, numpy, own = random.getstate(), np.random.get_state(), pari.getrand()
    try:
        random.seed(seed + 1)
        np.random.seed([seed % 2**32, seed >> 32])
        with sage_seed(seed):
            # Sage seeds these only before its own functions call them. Starting GAP for nothing would be slow.
            current_randstate().set_seed_pari()
            if _is_gap_running() or isinstance(function, FunctionType) and "libgap" in function.__code__.co_names:
                current_randstate().set_seed_libgap()
            for interface in interfaces():
                vars(interface)["_seed"] = seed % 2**31
                if interface.is_running():
                    with suppress(NotImplementedError):
                        interface.set_seed(seed % 2**31)
            yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)
        pari.setrand(own)


def evaluate(function: Function, task: Task, hears_ctrl_c: bool = True) -> Outcome:
    """Return the outcome. Only Ctrl-C, and an alarm that was set before, get through."""
    start, had_alarm = perf_counter(), any(signal.getitimer(signal.ITIMER_REAL))
    try:
        try:
            with _seeded(task.seed, function), keeping_options():
                value = result_pickle(function(loaded(task.input)))
        finally:
            if not had_alarm:
                signal.setitimer(signal.ITIMER_REAL, 0)  # it would go off during the next input
    except BaseException as error:
        if isinstance(error, AlarmInterrupt) and not had_alarm:
            return Outcome(None, "AlarmInterrupt: the function's alarm went off")
        if isinstance(error, KeyboardInterrupt) and hears_ctrl_c:
            raise
        return Outcome(None, escaped(f"{type(error).__name__}: {error}"))
    if len(value) > LONGEST:
        return Outcome(None, f"the result takes {len(value)} bytes, more than a survey can store")
    return Outcome(value, None, perf_counter() - start)


def serve(function: Function | None, connection: Connection) -> None:
    """Answer tasks until the parent is done. Without ``function``, each comes with a packed one."""
    set_options(IN_A_WORKER)
    with suppress(EOFError, ConnectionError):
        while True:
            packed, task = connection.recv()
            try:
                answer: Outcome | Exception = evaluate(function or unpacked(packed), task, hears_ctrl_c=False)
            except Exception as error:
                answer = RuntimeError(f"a worker could not load the function: {type(error).__name__}: {error}")
            flush_output()
            connection.send(answer)


def serve_packed(connection: Connection) -> None:
    """Answer tasks that come with their function."""
    serve(None, connection)


def start_worker(function: Function, helpers: Sequence[object]) -> tuple[Child, bytes]:
    """Return a worker, and what to send it with each task. A fork is quicker, but keeps a thread's lack of PARI."""
    if has_pari():
        return Child.forked(partial(serve, function)), b""
    return Child.spawned(serve_packed), pack(function, helpers)


def receive(worker: Child) -> Outcome:
    """Wait for a worker's answer."""
    try:
        answer = worker.connection.recv()
    except (EOFError, OSError):
        return DIED
    if isinstance(answer, Exception):
        raise answer
    return answer


def evaluate_packed(packed: bytes, task: Task, nonce: str) -> Outcome:
    """
    Run on the user's executor. Each of its threads keeps a process for the work, whose death harms no other.

    The ``nonce`` makes each call distinct: Dask would answer equal calls with one outcome.
    """
    worker = vars(_thread).pop("worker", None) or (Child.forked if has_pari() else Child.spawned)(serve_packed)
    outcome = DIED
    try:
        with suppress(ConnectionError):
            worker.connection.send((packed, task))
            outcome = receive(worker)
    finally:
        if outcome is DIED:
            worker.end()
        else:
            _thread.worker = worker
    return outcome
