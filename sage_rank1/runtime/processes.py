"""Child processes that share nothing fragile with their parent, and end with it."""

from __future__ import annotations

import ctypes
import os
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import NamedTuple

from cysignals.pysignals import setossignal
from sage.interfaces.expect import Expect
from sage.interfaces.quit import expect_objects, invalidate_all

PR_SET_PDEATHSIG = 1

_interfaces_belong_to = os.getpid()


def interfaces() -> list[Expect]:
    """Return Sage's interfaces to other programs, such as ``gp``, whether they run or not."""
    return [found for reference in expect_objects if (found := reference()) is not None]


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
