"""Run foreign code in a child process, where an interrupt, a deadline and the memory limit all hold."""

from __future__ import annotations

import os
import pickle
import resource
import select
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any, TypeVar

from .limits import TooLargeError, memory_limit, option, options
from .progress import Progress

T = TypeVar("T")

# Address space that threads and allocators reserve without using it.
RESERVED = 5 * 10**8

_is_child = False


def isolated(compute: Callable[[], T], what: str, cheaper: str, seconds: float | None = None) -> T:
    """Return the result of ``compute``, which can be pickled; raise ``TimeoutError`` after ``seconds``."""
    if _is_child:
        return compute()
    reader, writer = os.pipe()
    child = 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about idle threads, which the child never meets
            child = os.fork()
        if not child:
            os.close(reader)
            _serve(compute, writer)
        os.close(writer)
        data = _receive(reader, what, seconds)
    finally:
        os.close(reader)
        if child:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    try:
        result, error = pickle.loads(data)
    except (EOFError, pickle.UnpicklingError):
        result, error = None, MemoryError()  # Singular and FLINT end the process when an allocation fails
    if isinstance(error, MemoryError) or "bad_alloc" in str(error):
        raise TooLargeError(
            f"{what} stopped at the memory limit of {float(option('memory_limit')):g} GB; "
            f"raise it with sage_rank1.options.memory_limit = <GB>, or {cheaper}"
        )
    if error is not None:
        raise error
    return result


def _receive(reader: int, what: str, seconds: float | None) -> bytes:
    start, chunks = monotonic(), []
    with Progress(what) as progress:
        while seconds is None or monotonic() < start + seconds:
            if select.select([reader], [], [], 0.1)[0]:
                chunks.append(os.read(reader, 1 << 20))
                if not chunks[-1]:
                    return b"".join(chunks)
            progress.advance(0)
    raise TimeoutError


def _serve(compute: Callable[[], Any], writer: int) -> None:
    global _is_child
    try:
        _is_child = True
        settings: Any = options
        settings.progress = False
        silence = os.open(os.devnull, os.O_WRONLY)
        os.dup2(silence, 1)
        os.dup2(silence, 2)
        for number in (signal.SIGABRT, signal.SIGSEGV):
            signal.signal(number, signal.SIG_DFL)  # Sage's handler would write a crash log
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(OSError, ValueError), open("/proc/self/statm") as status:
            used = int(status.read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + RESERVED + memory_limit(),) * 2)
        try:
            data = pickle.dumps((compute(), None))
        except Exception as error:
            data = pickle.dumps((None, error if type(error).__module__ != "Normaliz_cpp" else RuntimeError(str(error))))
        with open(writer, "wb") as pipe:
            pipe.write(data)
    finally:
        os._exit(0)
