"""Run foreign code in a child process, where an interrupt, a deadline and the memory limit all hold."""

from __future__ import annotations

import os
import pickle
import re
import resource
import signal
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from tempfile import TemporaryFile
from time import monotonic
from typing import TypeVar

from .limits import memory_limit, over_the_limit
from .processes import Child, Ending
from .progress import Progress, relay_to

T = TypeVar("T")

# Address space that threads and allocators reserve without using it.
RESERVED = 5 * 10**8

# What Singular, FLINT, GMP, PARI, C++ and the C library print as they give up for lack of memory.
OUT_OF_MEMORY = re.compile(
    "no more memory|out of memory|not enough memory|(unable to|cannot) (re)?alloc|bad_alloc", re.I
)

_is_child = False


def is_isolated() -> bool:
    """Return whether this process is such a child."""
    return _is_child


def isolated(compute: Callable[[], T], what: str, cheaper: str, seconds: float | None = None) -> T:
    """Return the result of ``compute``, which can be pickled; raise ``TimeoutError`` after ``seconds``."""
    if _is_child:
        return compute()
    with TemporaryFile() as output:
        child = Child.forked(partial(_serve, compute, output.fileno()))
        try:
            with Progress(what, cheaper=cheaper) as progress:
                result, error = _receive(child.connection, progress, seconds)
        except (EOFError, ConnectionError):
            ending = child.end()
            output.seek(max(output.seek(0, os.SEEK_END) - 1000, 0))
            result, error = None, _cause_of_death(what, ending, output.read().decode(errors="replace").strip())
        finally:
            child.end()
    if isinstance(error, MemoryError) or "bad_alloc" in str(error):
        raise over_the_limit(f"{what} ran out of memory at", cheaper)
    if error is not None:
        raise error
    return result  # type: ignore[return-value]


def _cause_of_death(what: str, ending: Ending | None, last_words: str) -> Exception:
    """Return the error for a child that ended with no answer. Some libraries use a failed allocation unchecked."""
    own_peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    if OUT_OF_MEMORY.search(last_words) or (ending and ending.peak - own_peak > 0.8 * memory_limit()):
        return MemoryError()
    if ending and ending.code == -signal.SIGKILL:
        return RuntimeError(f"{what} was killed from outside, as happens when the whole machine is out of memory")
    return RuntimeError(
        f"{what} crashed in its child process"
        + f", with {ending}" * bool(ending)
        + f": {last_words}" * bool(last_words)
    )


def _receive(connection: Connection, progress: Progress, seconds: float | None) -> tuple[object, Exception | None]:
    """The child sends texts about its progress, and then a result and an error."""
    start = monotonic()
    while seconds is None or monotonic() < start + seconds:
        message = connection.recv() if connection.poll(0.1) else None
        if isinstance(message, tuple):
            return message
        progress.advance(0, message)
    raise TimeoutError


def _serve(compute: Callable[[], object], output: int, connection: Connection) -> None:
    global _is_child
    _is_child = True
    relay_to(connection.send)
    os.dup2(output, 1)
    os.dup2(output, 2)
    for number in (signal.SIGABRT, signal.SIGSEGV, signal.SIGBUS, signal.SIGILL, signal.SIGFPE):
        signal.signal(number, signal.SIG_DFL)  # Sage's handler would write a crash log
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(OSError, ValueError), open("/proc/self/statm") as status:
        used = int(status.read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + RESERVED + memory_limit(),) * 2)
    try:
        data = pickle.dumps((compute(), None))
    except BaseException as error:
        data = _pickled_error(error)
    connection.send_bytes(data)


def _pickled_error(error: BaseException) -> bytes:
    """Return the answer for an error. That of a library may not survive a pickle, and then goes as text."""
    with suppress(Exception):
        pickle.loads(data := pickle.dumps((None, error)))
        return data
    return pickle.dumps((None, RuntimeError(f"{type(error).__name__}: {error}")))
