"""Child processes that share nothing fragile with their parent, and end with it."""

from __future__ import annotations

import ctypes
import os
import pickle
import re
import resource
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection, Pipe
from tempfile import TemporaryFile
from time import monotonic
from typing import NamedTuple, TypeVar

from cysignals.pysignals import setossignal
from sage.interfaces.expect import Expect
from sage.interfaces.quit import expect_objects, invalidate_all

from .limits import memory_limit, over_the_limit
from .progress import Progress, relay_to

PR_SET_PDEATHSIG = 1

_interfaces_belong_to = os.getpid()


def interfaces() -> list[Expect]:
    """Return Sage's interfaces to other programs, such as ``gp``, whether they run or not."""
    referents = [reference() for reference in expect_objects]
    return [interface for interface in referents if interface is not None]


def leave_inherited_interfaces() -> None:
    """After a fork, let go of the parent's ``gp``, ``gap`` and the like, as Sage's ``parallel`` does."""
    global _interfaces_belong_to
    if _interfaces_belong_to != os.getpid():
        _interfaces_belong_to = os.getpid()
        invalidate_all()
        for interface in interfaces():
            vars(interface).pop("_Expect__local_tmpfile", None)  # long commands pass through this file


def obey_parent() -> None:
    """Leave Ctrl-C to the parent, and end when it does. A thread could not see to that: libraries keep the GIL."""
    setossignal(signal.SIGINT, signal.SIG_IGN)  # Python's own handler stays: Sage's alarm is delivered through it
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)


def flush_output() -> None:
    """Write out what was printed, so that a fork does not repeat it and a kill does not lose it."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()


class Ending(NamedTuple):
    """The exit ``code`` of a process, or minus the signal that ended it; and the most bytes that it held."""

    code: int
    peak: int

    def __str__(self) -> str:
        if self.code >= 0:
            return f"exit code {self.code}"
        return f"signal {-self.code} ({signal.strsignal(-self.code)})"


class Child:
    """A child process and the connection to it. Unlike those of ``multiprocessing``, any process may have one."""

    def __init__(self, pid: int, connection: Connection) -> None:
        self._pid, self.connection = pid, connection

    @staticmethod
    def forked(serve: Callable[[Connection], None]) -> Child:
        """Run ``serve`` in a copy of this process."""
        ours, theirs = Pipe()
        flush_output()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about idle threads, which the child never meets
            pid = os.fork()
        if not pid:
            try:
                obey_parent()
                ours.close()
                leave_inherited_interfaces()
                serve(theirs)
            finally:
                os._exit(0)
        theirs.close()
        return Child(pid, ours)

    @staticmethod
    def spawned(serve: Callable[[Connection], None]) -> Child:
        """Run ``serve``, a function at the top of a module, in a new interpreter."""
        ours, theirs = Pipe()
        with theirs:
            # The spawn replaces standard input by the connection, and the script moves it out of the way.
            script = (
                f"import os, sys; sys.path[:] = {list(map(str, sys.path))!r}; number = os.dup(0); "
                "os.dup2(os.open(os.devnull, os.O_RDONLY), 0); from multiprocessing.connection import Connection; "
                f"from {__name__} import obey_parent; from {serve.__module__} import {serve.__name__} as serve; "
                "obey_parent(); serve(Connection(number))"
            )
            actions = [(os.POSIX_SPAWN_DUP2, theirs.fileno(), 0)]
            pid = os.posix_spawn(sys.executable, [sys.executable, "-c", script], os.environ, file_actions=actions)
        return Child(pid, ours)

    def end(self) -> Ending | None:
        """End the process at once, and return how it ended if that can still be known."""
        pid, self._pid = self._pid, 0
        ending = None
        if pid:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(pid, signal.SIGKILL)
                _, status, usage = os.wait4(pid, 0)
                unit = 1 if sys.platform == "darwin" else 1024
                ending = Ending(os.waitstatus_to_exitcode(status), usage.ru_maxrss * unit)
        self.connection.close()
        return ending


# Run foreign code in a child process, where an interrupt, a deadline and the memory limit all hold.


T = TypeVar("T")

# Address space that threads and allocators reserve without using it.
RESERVED = 5 * 10**8

# What Singular, FLINT, GMP, PARI, C++ and the C library print as they give up for lack of memory.
OUT_OF_MEMORY = re.compile(
    "no more memory|out of memory|not enough memory|(unable to|cannot) (re)?alloc|bad_alloc", re.I
)

_is_child = False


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
    parent_peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    if OUT_OF_MEMORY.search(last_words) or (ending and ending.peak - parent_peak > 0.8 * memory_limit()):
        return MemoryError()
    if ending and ending.code == -signal.SIGKILL:
        return RuntimeError(f"{what} was killed from outside, as happens when the whole machine is out of memory")
    message = f"{what} crashed in its child process"
    if ending:
        message += f", with {ending}"
    if last_words:
        message += f": {last_words}"
    return RuntimeError(message)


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
    """Be the child: limit the memory, compute, and send the result or the error."""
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
        data = pickle.dumps((None, error))
        pickle.loads(data)
        return data
    return pickle.dumps((None, RuntimeError(f"{type(error).__name__}: {error}")))
