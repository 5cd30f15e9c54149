"""
Apply a survey's function to its inputs, so that nothing it does can end the survey.

It runs in our own processes, in this thread, or on the user's executor. Each way yields batches of outcomes, and an
empty one while it waits.

Inputs and results are ordinary pickles, which only name a class. So for an interpreter whose ``__main__`` is not ours,
the classes and functions of ours are packed with the function, and the worker binds them under the same names.
"""

from __future__ import annotations

import ctypes
import gc
import io
import pickle
import random
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor
from concurrent.futures import wait as wait_for_futures
from contextlib import contextmanager, suppress
from enum import Enum, EnumMeta
from functools import cache, cached_property, partial
from hashlib import sha256
from importlib import import_module
from multiprocessing.connection import Connection, wait
from operator import attrgetter, getitem
from pkgutil import resolve_name
from time import perf_counter
from types import FunctionType
from typing import Any, NamedTuple
from uuid import uuid4

import cloudpickle
import numpy as np
from cysignals.signals import AlarmInterrupt
from sage.all import libgap
from sage.libs.gap import util as gap_util
from sage.libs.pari import pari
from sage.misc.cachefunc import CachedFunction, CachedMethod, cached_method
from sage.misc.lazy_import import LazyImport
from sage.misc.randstate import current_randstate
from sage.misc.randstate import seed as sage_seed
from sage.structure.global_options import Option

from ..runtime.cache import cached
from ..runtime.limits import option, options, set_option, thread_count
from ..runtime.processes import Child, flush_output, interfaces
from ..runtime.threads import has_pari
from .pickles import SCRIPTS, loaded, result_pickle
from .store import Facts, Outcome, Row, escaped

# The object that ``options.threads`` gives, and so on, by name.
OPTIONS_BY_NAME: dict[str, Option] = {
    name: handle for name, handle in vars(options).items() if isinstance(handle, Option)
}
# A worker has these of its own, and the others from the caller.
IN_A_WORKER = {"threads": 1, "progress": False}

Function = Callable[[Any], object]

DIED = Outcome(None, "the worker process died, perhaps for lack of memory")
# SQLite holds no longer value.
MAX_VALUE_BYTES = 10**9 - 10**6

# Holds the worker of each thread of the user's executor.
_thread = threading.local()

Batches = Generator[dict[str, Outcome], None, None]
Runner = Callable[[Mapping[str, "Task"]], Batches]

# How many tasks the user's executor gets at once; it may have a cluster behind it.
FOREIGN_WINDOW = 1000


def option_name(value: object) -> str | None:
    """Return the name of the option for which ``value`` stands, or ``None`` if it is none of ours."""
    if not isinstance(value, Option):
        return None
    return next((name for name, handle in OPTIONS_BY_NAME.items() if handle is value), None)


def shared_options() -> dict[str, object]:
    """Return the values that a worker takes from the caller."""
    return {name: option(name) for name in OPTIONS_BY_NAME if name not in IN_A_WORKER}


def set_options(values: Mapping[str, object]) -> None:
    """Change several options."""
    for name, value in values.items():
        set_option(name, value)


@contextmanager
def keeping_options() -> Iterator[None]:
    """Undo any change of the options on the way out."""
    before = {name: option(name) for name in OPTIONS_BY_NAME}
    try:
        yield
    finally:
        set_options(before)


def undecorated(value: CachedFunction | CachedMethod) -> object:
    """Return the function whose values Sage caches."""
    # A method shows it only once it is looked up on a class.
    return (value.__get__(None, object) if isinstance(value, CachedMethod) else value).f


def _cache_key(method: CachedMethod) -> object:
    """Return the ``key`` of a cached method, or ``None``. Sage has no attribute for it, but holds a reference."""
    caller = method.__get__(None, object)
    held = [part for part in gc.get_referents(caller) if callable(part) and not isinstance(part, type)]
    return next((part for part in held if part is not method and part is not caller.f), None)


# A module, and a name in it.
Variable = tuple[str, str]


def _script_variable(value: object) -> Variable | None:
    """Return the variable of a script through which an ordinary pickle finds this class or function, if any."""
    if isinstance(value, (type, FunctionType)) and value.__module__ in SCRIPTS:
        with suppress(AttributeError):
            if attrgetter(value.__qualname__)(sys.modules[value.__module__]) is value:
                return value.__module__, value.__qualname__.partition(".")[0]
    return None


def _fill_enum(kind: type[Enum], state: tuple[Callable[..., object], object, dict[str, dict[str, object]]]) -> None:
    """Finish an enum as cloudpickle does, and give each member the attributes that its ``__init__`` had set."""
    fill, class_state, attributes = state
    fill(kind, class_state)
    for name, of_member in attributes.items():
        vars(kind[name]).update(of_member)


def _completed_recipe(kind: type, recipe: tuple[Any, ...]) -> tuple[object, ...]:
    """Add to cloudpickle's recipe for a class what it leaves out, so that both classes pickle their instances alike."""
    make, arguments, state, _, _, fill = recipe
    if isinstance(kind, EnumMeta):
        members: dict[str, Enum] = dict(kind.__members__)
        attributes = {
            name: {key: item for key, item in vars(member).items() if not (key.startswith("_") and key.endswith("_"))}
            for name, member in members.items()
        }
        return make, arguments, (fill, state, attributes), None, None, _fill_enum
    metaclass, name, bases, body, *rest = arguments
    body = body | {"__qualname__": kind.__qualname__}
    if vars(kind).get("__slots__"):
        body["__slots__"] = vars(kind)["__slots__"]
    return make, (metaclass, name, bases, body, *rest), state, None, None, fill


class _Pickler(cloudpickle.Pickler):
    """Also pickles what cloudpickle refuses of Sage's, and notes the variables of scripts that it meets."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.variables: set[Variable] = set()

    def dump(self, value: object) -> None:
        cloudpickle.register_pickle_by_value(sys.modules["sage.all"])  # as it does for __main__ unasked
        try:
            super().dump(value)
        finally:
            with suppress(ValueError):  # another thread was quicker
                cloudpickle.unregister_pickle_by_value(sys.modules["sage.all"])

    def reducer_override(self, value: object) -> object:
        if isinstance(value, LazyImport):
            return getitem, ((value._get_object(),), 0)
        if value is options:
            return resolve_name, ("sage_rank1:options",)
        if name := option_name(value):
            return getattr, (options, name)
        if isinstance(value, CachedMethod):
            return partial(cached_method, key=_cache_key(value)), (undecorated(value),)
        if type(value) is cached_property:  # it may hold a lock
            return cached_property, (value.func,), {"attrname": value.attrname}
        if value is sys.modules["sage.all"]:
            return import_module, ("sage.all",)
        if variable := _script_variable(value):
            self.variables.add(variable)
        recipe = super().reducer_override(value)
        is_class_by_value = isinstance(value, type) and value.__module__ in SCRIPTS and recipe is not NotImplemented
        return _completed_recipe(value, recipe) if is_class_by_value else recipe  # type: ignore[arg-type]


def _variables_reached(value: object) -> set[Variable]:
    """Return the variables of scripts whose classes and functions travel with a value."""
    pickler = _Pickler(io.BytesIO())
    pickler.dump(value)
    return pickler.variables


def pack(function: Function, helpers: Sequence[object]) -> bytes:
    """Return a function, the user's code in its inputs and the options, in a form that another interpreter can run."""
    waiting = _variables_reached(function) | set(filter(None, map(_script_variable, helpers)))
    carried: dict[Variable, object] = {}
    while waiting:
        module, name = waiting.pop()
        value = getattr(sys.modules[module], name)
        # What cannot travel is left to its name, which a forked worker knows.
        with suppress(pickle.PicklingError, TypeError):
            reached = _variables_reached(value)
            carried[module, name] = value
            waiting |= reached - carried.keys()
    data = io.BytesIO()
    _Pickler(data).dump((function, carried, shared_options()))
    return data.getvalue()


@cached(1)
def unpacked(packed: bytes) -> Function:
    """Return the function, and make this process ready for it. Only for our own workers: it rebinds their names."""
    function, carried, settings = pickle.loads(packed)
    for (module, name), value in carried.items():
        setattr(sys.modules[module], name, value)
    set_options(settings)
    return function


class Task(NamedTuple):
    """The pickle of an input, and the seed of the random numbers for it."""

    input: bytes
    seed: int


def task_of(row: Row, facts: Facts) -> Task:
    """Return the task of a row; its seed depends on the survey and on the input alone."""
    digest = sha256(f"{facts.get('seed')!s} {row.key}".encode()).digest()
    return Task(row.input, int.from_bytes(digest[:8], "big"))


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
    python_state, numpy_state, pari_state = random.getstate(), np.random.get_state(), pari.getrand()
    try:
        random.seed(seed + 1)
        np.random.seed([seed % 2**32, seed >> 32])
        with sage_seed(seed):
            # Sage seeds these only before its own functions call them. Starting GAP for nothing would be slow.
            current_randstate().set_seed_pari()
            if _is_gap_running() or isinstance(function, FunctionType) and "libgap" in function.__code__.co_names:
                libgap.set_seed(seed % 2**31)
            for interface in interfaces():
                vars(interface)["_seed"] = seed % 2**31
                if interface.is_running():
                    with suppress(NotImplementedError):
                        interface.set_seed(seed % 2**31)
            yield
    finally:
        random.setstate(python_state)
        np.random.set_state(numpy_state)
        pari.setrand(pari_state)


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
    if len(value) > MAX_VALUE_BYTES:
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
    start = Child.forked if has_pari() else Child.spawned
    worker = vars(_thread).pop("worker", None) or start(serve_packed)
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
            succeeded = [future for future in done if not future.cancelled() and future.exception() is None]
            yield {running.pop(future): future.result() for future in succeeded}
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
    in_workers = partial(in_processes, function, helpers)
    if executor is None:
        return in_workers, in_workers
    if isinstance(executor, ThreadPoolExecutor):
        return (partial(in_this_thread, function) if has_pari() else in_workers), in_workers
    on_users = partial(on_executor, executor, function, helpers)
    return on_users, on_users
